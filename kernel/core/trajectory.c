// SPDX-License-Identifier: GPL-2.0-only
/*
 * Trapezoidal motion, one tick at a time.
 *
 * There is no plan to keep: each tick takes the highest velocity from which the
 * target can still be hit. So target and limits may change at any moment.
 */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "trajectory.h"

/* Further than any braking distance, and small enough not to overflow below. */
#define FAR_STEPS	0x100000000LL

/* Moves the position by @distance fine units. */
void cia402_trajectory_shift(struct cia402_trajectory *t, s64 distance)
{
	s32 rest;

	t->position += div_s64_rem(distance + t->fraction + CIA402_FINE_PER_STEP / 2,
				   CIA402_FINE_PER_STEP, &rest);
	if (rest < 0) {
		t->position--;
		rest += CIA402_FINE_PER_STEP;
	}
	t->fraction = rest - CIA402_FINE_PER_STEP / 2;
}

/* Takes the velocity as near to @wanted as @ramp allows. A reversal passes through rest. */
static void advance(struct cia402_trajectory *t, s32 wanted, const struct cia402_ramp *ramp)
{
	int sign = (t->velocity ?: wanted) < 0 ? -1 : 1;
	s64 speed = abs(t->velocity);

	t->velocity = sign * clamp_t(s64, max(sign * wanted, 0),
				     speed - ramp->deceleration, speed + ramp->acceleration);
	cia402_trajectory_shift(t, t->velocity);
}

/*
 * The highest speed for this tick that can come to rest within @distance.
 *
 * Braking by d a tick from the speed n * d + r, with r < d, covers
 * (n + 1) * r + d * n * (n + 1) / 2. Solve for n with r = 0, then for r.
 */
u64 cia402_stoppable_speed(u64 distance, u32 d)
{
	u32 n = (int_sqrt64(8 * div_u64(distance, d) + 1) - 1) / 2;
	u64 covered = (u64)n * (n + 1) / 2 * d;

	return (u64)n * d + div_u64(distance - covered, n + 1);
}

void cia402_trajectory_run(struct cia402_trajectory *t, s32 velocity,
			   const struct cia402_ramp *ramp)
{
	advance(t, velocity * CIA402_TICK_HZ, ramp);
}

/* A target too near to stop at is passed on the ramp and then approached from beyond. */
void cia402_trajectory_seek(struct cia402_trajectory *t, s64 target, u32 speed,
			    const struct cia402_ramp *ramp)
{
	s64 steps = clamp(target - t->position, -FAR_STEPS, FAR_STEPS);
	s64 distance = steps * CIA402_FINE_PER_STEP - t->fraction;
	s32 wanted = min_t(u64, speed * CIA402_TICK_HZ,
			   cia402_stoppable_speed(abs(distance), ramp->deceleration));

	advance(t, distance < 0 ? -wanted : wanted, ramp);
}
