// SPDX-License-Identifier: GPL-2.0-only
/* Seeded property tests, over the whole range of each register. */

#include <linux/math64.h>

#include "bench.h"

#define MOVES		3000
#define MAX_TICKS	4000000

/* Watches a trajectory from outside, keeping a position of its own. */
struct witness {
	struct kunit *test;
	struct cia402_trajectory t;
	struct cia402_ramp ramp;
	s64 position;	/* millionths of a step */
	s64 acceleration;
	s64 ticks;
	s64 target;
	u32 speed;
	bool smooth;
	int move;
};

static void choose_target(struct witness *w, struct rnd_state *rng)
{
	s64 distance = bench_random(rng, 0, 1U << 31);

	w->target = w->t.position + (prandom_u32_state(rng) & 1 ? -distance : distance);
	w->speed = bench_random(rng, 1, 800000);
}

static void begin(struct witness *w, struct rnd_state *rng)
{
	w->t = (struct cia402_trajectory){ .position = (s32)prandom_u32_state(rng) };
	w->position = w->t.position * FINE;
	w->acceleration = 0;
	w->ticks = 0;
	w->ramp.acceleration = bench_random(rng, 2000, 10000000);
	w->ramp.deceleration = bench_random(rng, 2000, 10000000);
	w->ramp.jerk = w->smooth ? bench_random(rng, 10, 4000000) * 1000 : 0;
	choose_target(w, rng);
}

/* A cruise can last for years. Skip it up to well before the braking point, v^2 / 2d + vd / 2j. */
static void skip_cruise(struct witness *w)
{
	s64 v = abs(w->t.velocity);
	s64 left = (w->target * FINE - w->position) * (w->t.velocity < 0 ? -1 : 1);
	s64 ticks;

	if (v != w->speed * 1000LL || w->acceleration)
		return;
	ticks = div64_s64(left - div64_s64(v * v, 2LL * w->ramp.deceleration), v) - 10;
	if (w->smooth)
		ticks -= div_u64(w->ramp.deceleration * 500ULL, w->ramp.jerk);
	if (ticks > 0) {
		cia402_trajectory_shift(&w->t, ticks * w->t.velocity);
		w->position += ticks * w->t.velocity;
		w->ticks += ticks;
	}
}

static void tick(struct witness *w)
{
	s64 before = w->t.velocity, after;
	bool lawful;

	cia402_trajectory_seek(&w->t, w->target, w->speed, &w->ramp);
	after = w->t.velocity;
	w->position += after;
	w->ticks++;

	lawful = before * after >= 0 &&
		 abs(after) - abs(before) <= w->ramp.acceleration &&
		 abs(before) - abs(after) <= w->ramp.deceleration;
	if (w->smooth)
		lawful &= abs(after - before - w->acceleration) * 1000 <= w->ramp.jerk;
	else	/* Above a speed that was just lowered, it must be braking in full. */
		lawful &= abs(after) <= max(w->speed * 1000LL, abs(before) - w->ramp.deceleration);
	w->acceleration = after - before;
	if (!lawful)
		KUNIT_ASSERT_TRUE_MSG(w->test, lawful, "move %d: velocity %lld, then %lld",
				      w->move, before, after);
}

/* Returns whether it ever went beyond the target or the speed. */
static bool finish(struct witness *w)
{
	bool from_below = w->position < w->target * FINE, passed = false;
	int i;

	for (i = 0; i < MAX_TICKS && (w->t.velocity || w->position != w->target * FINE); i++) {
		skip_cruise(w);
		tick(w);
		passed |= from_below ? w->position > w->target * FINE :
				       w->position < w->target * FINE;
		passed |= abs(w->t.velocity) > w->speed * 1000LL;
	}
	KUNIT_ASSERT_EQ_MSG(w->test, w->position, w->target * FINE, "move %d", w->move);
	KUNIT_ASSERT_TRUE_MSG(w->test, cia402_trajectory_rests_at(&w->t, w->target), "move %d",
			      w->move);
	return passed;
}

/* From the equations of motion: a trapezoid if there is room to reach the speed. */
static s64 ideal_ms(u64 steps, u64 v, u64 a, u64 d)
{
	u64 ramps_us = div64_u64(v * 500000, a) + div64_u64(v * 500000, d);

	if (div64_u64(steps * 1000000, v) >= ramps_us)
		return div_u64(div64_u64(steps * 1000000, v) + ramps_us, 1000);
	return int_sqrt64(div64_u64(steps * 2000000, a) + div64_u64(steps * 2000000, d));
}

/* To or from @v thousandths of a step/s. The acceleration @a is reached only if v >= a^2 / j. */
static u64 s_ramp_us(u64 v, u64 a, u64 j)
{
	if (v * j >= a * a * 1000)
		return div64_u64(v * 1000, a) + div64_u64(a * 1000000, j);
	return 2 * int_sqrt64(div64_u64(v * 1000000000, j));
}

/* An S-ramp is symmetric, so it costs half its time. The peak is the highest speed with room. */
static s64 ideal_s_curve_ms(u64 steps, u32 speed, const struct cia402_ramp *ramp)
{
	u64 peak = 0, best_us = 0;
	u32 bit;

	for (bit = BIT(30); bit; bit /= 2) {
		u64 v = peak + bit, cruise_us, lost_us;

		if (v > speed * 1000ULL)
			continue;
		cruise_us = div64_u64(steps * 1000000000, v);
		lost_us = (s_ramp_us(v, ramp->acceleration, ramp->jerk) +
			   s_ramp_us(v, ramp->deceleration, ramp->jerk)) / 2;
		if (lost_us <= cruise_us) {
			peak = v;
			best_us = cruise_us + lost_us;
		}
	}
	return div_u64(best_us, 1000);
}

static void every_move_ends_on_target_in_the_ideal_time(struct kunit *test)
{
	struct witness w = { .test = test };
	struct rnd_state rng;

	bench_seed(test, &rng);
	for (w.move = 0; w.move < MOVES; w.move++) {
		s64 expected;

		begin(&w, &rng);
		expected = ideal_ms(abs(w.target - w.t.position), w.speed, w.ramp.acceleration,
				    w.ramp.deceleration);
		KUNIT_ASSERT_FALSE_MSG(test, finish(&w), "move %d overshot", w.move);
		KUNIT_ASSERT_LE_MSG(test, abs(w.ticks - expected), 3, "move %d", w.move);
	}
}

static void every_s_curve_ends_on_target_close_to_the_ideal_time(struct kunit *test)
{
	struct witness w = { .test = test, .smooth = true };
	struct rnd_state rng;

	bench_seed(test, &rng);
	for (w.move = 0; w.move < MOVES; w.move++) {
		s64 expected;

		begin(&w, &rng);
		expected = ideal_s_curve_ms(abs(w.target - w.t.position), w.speed, &w.ramp);
		KUNIT_ASSERT_FALSE_MSG(test, finish(&w), "move %d overshot", w.move);
		KUNIT_ASSERT_GE_MSG(test, w.ticks, expected - 3, "move %d", w.move);
		KUNIT_ASSERT_LE_MSG(test, w.ticks, expected + 30 + div_s64(expected, 1000),
				    "move %d", w.move);
	}
}

static void retarget(struct kunit *test, bool smooth)
{
	struct witness w = { .test = test, .smooth = smooth };
	struct rnd_state rng;

	bench_seed(test, &rng);
	for (w.move = 0; w.move < MOVES; w.move++) {
		u32 changes = bench_random(&rng, 1, 8);

		begin(&w, &rng);
		while (changes--) {
			u32 ticks = bench_random(&rng, 0, 5000);

			while (ticks--)
				tick(&w);
			choose_target(&w, &rng);
		}
		finish(&w);
	}
}

static void moves_retargeted_at_random_moments_end_on_the_last_target(struct kunit *test)
{
	retarget(test, false);
}

static void s_curves_retargeted_at_random_moments_end_on_the_last_target(struct kunit *test)
{
	retarget(test, true);
}

static void start_stop_moves_run_at_full_speed_from_the_first_tick(struct kunit *test)
{
	struct witness w = { .test = test };
	struct rnd_state rng;

	bench_seed(test, &rng);
	for (w.move = 0; w.move < MOVES; w.move++) {
		s64 ticks;

		begin(&w, &rng);
		w.speed = bench_random(&rng, 1, 16000);
		w.ramp = (struct cia402_ramp){ CIA402_NO_RAMP, CIA402_NO_RAMP };
		ticks = DIV_ROUND_UP_ULL(abs(w.target - w.t.position) * 1000, w.speed);
		KUNIT_ASSERT_FALSE(test, finish(&w));
		/* One more tick, at velocity 0, ends it. */
		KUNIT_ASSERT_EQ_MSG(test, w.ticks, ticks ? ticks + 1 : 0, "move %d", w.move);
	}
}

static void a_velocity_is_reached_on_its_ramps_and_held_without_drift(struct kunit *test)
{
	const struct cia402_ramp ramp = { .acceleration = 80000, .deceleration = 20000 };
	struct cia402_trajectory t = { };
	s64 start;
	int ms;

	for (ms = 0; t.velocity != 140000 * 1000 && ms < 10000; ms++)
		cia402_trajectory_run(&t, 140000, &ramp);
	KUNIT_EXPECT_EQ(test, ms, 1750);

	/* 7 s down to rest, then 1 s up the other way. */
	for (ms = 0; t.velocity != -80000 * 1000 && ms < 10000; ms++)
		cia402_trajectory_run(&t, -80000, &ramp);
	KUNIT_EXPECT_EQ(test, ms, 8000);

	t.velocity = -7 * 1000;
	start = t.position;
	for (ms = 0; ms < 3600 * 1000; ms++)
		cia402_trajectory_run(&t, -7, &ramp);
	KUNIT_EXPECT_EQ(test, t.position - start, -7 * 3600);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_move_ends_on_target_in_the_ideal_time),
	KUNIT_CASE(moves_retargeted_at_random_moments_end_on_the_last_target),
	KUNIT_CASE(every_s_curve_ends_on_target_close_to_the_ideal_time),
	KUNIT_CASE(s_curves_retargeted_at_random_moments_end_on_the_last_target),
	KUNIT_CASE(start_stop_moves_run_at_full_speed_from_the_first_tick),
	KUNIT_CASE(a_velocity_is_reached_on_its_ramps_and_held_without_drift),
	{ }
};

static struct kunit_suite trajectory_suite = { .name = "cia402-trajectory", .test_cases = cases };

kunit_test_suite(trajectory_suite);
