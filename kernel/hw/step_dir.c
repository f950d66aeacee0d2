// SPDX-License-Identifier: GPL-2.0-only
/*
 * The step/dir stage: pulses for an external stepper driver, from a hard hrtimer.
 *
 * The driver's width, gap, setup and hold times count from the clock as read
 * after the previous edge, never from when that edge was due. A late timer
 * therefore delays pulses but cannot shorten one, and none is ever left out.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/spinlock.h>

#include "compat.h"
#include "core/pulse_train.h"
#include "current_ref.h"
#include "property.h"
#include "stage.h"

/* A wait up to this long costs less spun than slept. */
#define SPIN_NS		3000
/*
 * The timer works for at most BURST_NS and then sleeps for at least SLEEP_NS, so
 * no rate can take the CPU away altogether. Pulses that fall due during the
 * sleep go out together after it.
 */
#define BURST_NS	32000
#define SLEEP_NS	5000
/* The share of the rate that the pulse times alone would allow, leaving room to catch up. */
#define RATE_PERCENT	80

#define DEFAULT_TIME_NS	5000
#define MAX_TIME_NS	100000
#define DEFAULT_PULSES_PER_REV	12800

struct step_dir {
	struct cia402_stage stage;
	struct gpio_desc *step;
	struct gpio_desc *dir;
	struct gpio_desc *enable;
	struct gpio_desc *fault;
	struct cia402_current_ref *current_ref;
	u32 pulse_ns;
	u32 gap_ns;
	u32 setup_ns;
	u32 hold_ns;
	u32 pulses_per_rev;

	/* Under the axis's lock. */
	bool powered;
	u32 steps_per_rev;

	/* Protects the rest, and the step and dir lines. Nests inside the axis's lock. */
	raw_spinlock_t lock;
	struct hrtimer timer;
	struct cia402_pulse_train train;
	bool running;		/* the timer is armed or in its callback, and will see new pulses */
	bool high;		/* the step line */
	bool dir_low;
	bool reversed;
	bool panicked;		/* set without the lock */
	u64 step_free_ns;	/* the earliest time for the step line's next edge */
	u64 dir_free_ns;
	struct cia402_lateness lateness;
};

static struct step_dir *to_step_dir(struct cia402_stage *stage)
{
	return container_of(stage, struct step_dir, stage);
}

/* These three make an edge and return the time just after it. */
static u64 end_pulse(struct step_dir *sd)
{
	u64 now;

	gpiod_set_value(sd->step, 0);
	now = ktime_get_ns();
	sd->high = false;
	sd->step_free_ns = now + sd->gap_ns;
	sd->dir_free_ns = now + sd->hold_ns;
	return now;
}

static u64 begin_pulse(struct step_dir *sd, u64 late_ns)
{
	u64 now;

	gpiod_set_value(sd->step, 1);
	cia402_pulse_train_pop(&sd->train);
	cia402_lateness_count(&sd->lateness, late_ns);
	if (sd->pulse_ns <= SPIN_NS) {
		ndelay(sd->pulse_ns);
		return end_pulse(sd);
	}

	now = ktime_get_ns();
	sd->high = true;
	sd->step_free_ns = now + sd->pulse_ns;
	return now;
}

static u64 turn_round(struct step_dir *sd)
{
	u64 now;

	sd->dir_low = !sd->dir_low;
	gpiod_set_value(sd->dir, !sd->dir_low);
	now = ktime_get_ns();
	sd->step_free_ns = max(sd->step_free_ns, now + sd->setup_ns);
	return now;
}

static bool must_turn(const struct step_dir *sd, const struct cia402_pulse_segment *next)
{
	return next->negative ^ sd->reversed ^ sd->dir_low;
}

/* Makes the edges that are due. Returns when the next one is, or 0 if there is none. */
static u64 make_edges(struct step_dir *sd)
{
	u64 start = ktime_get_ns(), now = start;

	for (;;) {
		struct cia402_pulse_segment *next = cia402_pulse_train_peek(&sd->train);
		bool turn = !sd->high && next && must_turn(sd, next);
		u64 free = turn ? sd->dir_free_ns : sd->step_free_ns;
		u64 due = sd->high || turn || !next ? 0 : next->due_ns;

		if (!sd->high && (!next || READ_ONCE(sd->panicked)))
			return 0;
		if (due > now || free > now + SPIN_NS || now - start > BURST_NS)
			return max3(due, free, now + SLEEP_NS);

		if (free > now)
			ndelay((unsigned long)(free - now));

		if (sd->high)
			now = end_pulse(sd);
		else if (turn)
			now = turn_round(sd);
		else
			now = begin_pulse(sd, now - due);
	}
}

static enum hrtimer_restart step_timer(struct hrtimer *timer)
{
	struct step_dir *sd = container_of(timer, struct step_dir, timer);
	u64 next_ns;

	raw_spin_lock(&sd->lock);
	next_ns = make_edges(sd);
	sd->running = next_ns;
	if (next_ns)
		hrtimer_set_expires(timer, ns_to_ktime(next_ns));
	raw_spin_unlock(&sd->lock);

	return next_ns ? HRTIMER_RESTART : HRTIMER_NORESTART;
}

static void step_dir_move(struct cia402_stage *stage, s32 distance, u64 start_ns)
{
	struct step_dir *sd = to_step_dir(stage);
	struct cia402_pulse_segment *next;

	raw_spin_lock(&sd->lock);
	cia402_pulse_train_add(&sd->train, distance, start_ns);
	next = cia402_pulse_train_peek(&sd->train);
	if (next && !sd->running) {
		u64 wake_ns = next->due_ns;

		if (must_turn(sd, next))
			wake_ns -= sd->setup_ns;
		sd->running = true;
		hrtimer_start(&sd->timer, ns_to_ktime(wake_ns), HRTIMER_MODE_ABS_HARD);
	}
	raw_spin_unlock(&sd->lock);
}

static void step_dir_sample(struct cia402_stage *stage, struct cia402_sample *sample)
{
	struct step_dir *sd = to_step_dir(stage);

	sample->stage_fault = gpiod_get_value(sd->fault);
	sample->stage_failed = cia402_current_ref_failed(sd->current_ref, sample->now_ns);

	raw_spin_lock(&sd->lock);
	sample->stage_backlog = cia402_pulse_train_backlog(&sd->train);
	sample->stage_busy = sd->high || cia402_pulse_train_peek(&sd->train);
	sample->stage_full = cia402_pulse_train_full(&sd->train);
	raw_spin_unlock(&sd->lock);
}

static s64 step_dir_apply(struct cia402_stage *stage, const struct cia402_output *out)
{
	struct step_dir *sd = to_step_dir(stage);
	s64 lost = 0;

	cia402_current_ref_set(sd->current_ref, out->current_ma);
	if (out->powered == sd->powered && out->steps_per_rev == sd->steps_per_rev &&
	    out->reversed == sd->reversed)
		return 0;

	raw_spin_lock(&sd->lock);
	sd->reversed = out->reversed;
	if (out->steps_per_rev != sd->steps_per_rev)
		cia402_pulse_train_init(&sd->train, sd->pulses_per_rev, out->steps_per_rev);
	else if (!out->powered)
		lost = cia402_pulse_train_cancel(&sd->train);
	raw_spin_unlock(&sd->lock);

	gpiod_set_value(sd->enable, out->powered);
	sd->powered = out->powered;
	sd->steps_per_rev = out->steps_per_rev;
	return lost;
}

static void step_dir_take_lateness(struct cia402_stage *stage, struct cia402_lateness *lateness)
{
	struct step_dir *sd = to_step_dir(stage);

	raw_spin_lock(&sd->lock);
	*lateness = sd->lateness;
	sd->lateness = (struct cia402_lateness){ };
	raw_spin_unlock(&sd->lock);
}

static void step_dir_flush(struct cia402_stage *stage)
{
	struct step_dir *sd = to_step_dir(stage);

	/* With the power off the train is empty, but a wide pulse may be half done. */
	hrtimer_cancel(&sd->timer);
	sd->running = false;
	if (sd->high) {
		fsleep(DIV_ROUND_UP(sd->pulse_ns, NSEC_PER_USEC));
		end_pulse(sd);
	}
	cia402_current_ref_flush(sd->current_ref);
}

static void step_dir_panic(struct cia402_stage *stage)
{
	struct step_dir *sd = to_step_dir(stage);

	WRITE_ONCE(sd->panicked, true);
	gpiod_set_value(sd->enable, 0);
}

static const struct cia402_stage_ops step_dir_ops = {
	.sample = step_dir_sample,
	.apply = step_dir_apply,
	.move = step_dir_move,
	.take_lateness = step_dir_take_lateness,
	.flush = step_dir_flush,
	.panic = step_dir_panic,
};

static u32 time_taken_ns(u32 wait_ns)
{
	return wait_ns <= SPIN_NS ? wait_ns : max_t(u32, wait_ns, SLEEP_NS);
}

static int read_timing(struct device *dev, struct step_dir *sd, struct cia402_board *board)
{
	u32 limit = U32_MAX, rate;
	int err;

	sd->pulse_ns = DEFAULT_TIME_NS;
	err = cia402_property_u32(dev, "step-pulse-ns", 1, MAX_TIME_NS, &sd->pulse_ns);
	if (err)
		return err;

	sd->gap_ns = sd->pulse_ns;
	sd->setup_ns = DEFAULT_TIME_NS;
	sd->hold_ns = DEFAULT_TIME_NS;
	sd->pulses_per_rev = DEFAULT_PULSES_PER_REV;
	err = cia402_property_u32(dev, "step-gap-ns", 1, MAX_TIME_NS, &sd->gap_ns) ?:
	      cia402_property_u32(dev, "dir-setup-ns", 0, MAX_TIME_NS, &sd->setup_ns) ?:
	      cia402_property_u32(dev, "dir-hold-ns", 0, MAX_TIME_NS, &sd->hold_ns) ?:
	      cia402_property_u32(dev, "max-pulse-rate-hz", 1, U32_MAX, &limit) ?:
	      cia402_property_u32(dev, "pulses-per-revolution", 1, CIA402_MAX_PULSES_PER_REV,
				  &sd->pulses_per_rev);
	if (err)
		return err;

	rate = NSEC_PER_SEC / 100 * RATE_PERCENT /
	       (time_taken_ns(sd->pulse_ns) + time_taken_ns(sd->gap_ns));
	board->max_pulse_rate = min(rate, limit);
	board->pulses_per_rev = sd->pulses_per_rev;
	return 0;
}

struct cia402_stage *devm_cia402_step_dir_create(struct device *dev, struct cia402_board *board)
{
	struct step_dir *sd;
	int err;

	sd = devm_kzalloc(dev, sizeof(*sd), GFP_KERNEL);
	if (!sd)
		return ERR_PTR(-ENOMEM);

	/* Enable first: the driver is to be off while the other lines take their levels. */
	err = cia402_property_gpio(dev, "enable", GPIOD_OUT_LOW, &sd->enable) ?:
	      cia402_property_gpio(dev, "step", GPIOD_OUT_LOW, &sd->step) ?:
	      cia402_property_gpio(dev, "dir", GPIOD_OUT_HIGH, &sd->dir) ?:
	      cia402_property_gpio(dev, "fault", GPIOD_IN, &sd->fault) ?:
	      read_timing(dev, sd, board);
	if (err)
		return ERR_PTR(err);
	if (!sd->step || !sd->dir)
		return ERR_PTR(dev_err_probe(dev, -EINVAL,
					     "a step-dir stage needs step-gpios and dir-gpios\n"));

	sd->current_ref = devm_cia402_current_ref_create(dev, board);
	if (IS_ERR(sd->current_ref))
		return ERR_CAST(sd->current_ref);

	sd->stage.ops = &step_dir_ops;
	sd->train.pulses_per_rev = sd->pulses_per_rev;
	sd->step_free_ns = ktime_get_ns() + sd->setup_ns;
	raw_spin_lock_init(&sd->lock);
	hrtimer_setup(&sd->timer, step_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	return &sd->stage;
}
