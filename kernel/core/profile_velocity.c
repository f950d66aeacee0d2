// SPDX-License-Identifier: GPL-2.0-only
/* Profile velocity mode. */

#include <linux/kernel.h>

#include "drive.h"

static void dwell_update(const struct cia402_drive *d, struct cia402_dwell *dwell, bool holds)
{
	if (!dwell->holds)
		dwell->since_ns = d->in.now_ns;
	dwell->holds = holds;
}

static bool dwell_over(const struct cia402_drive *d, const struct cia402_dwell *dwell, u16 ms)
{
	return dwell->holds && cia402_elapsed(d, dwell->since_ns, ms);
}

static s32 target(const struct cia402_od *od)
{
	s32 limit = od->max_motor_speed ?: S32_MAX;

	return od->controlword & CW_HALT ? 0 : clamp(od->target_velocity, -limit, limit);
}

static void pv_update(struct cia402_drive *d)
{
	s64 actual = cia402_feedback_velocity(d);
	const struct cia402_od *od = &d->od;

	dwell_update(d, &d->pv.in_window, abs(actual - target(od)) <= od->velocity_window);
	dwell_update(d, &d->pv.below_threshold, abs(actual) <= od->velocity_threshold);
}

static void pv_tick(struct cia402_drive *d)
{
	const struct cia402_od *od = &d->od;
	struct cia402_ramp ramp = { od->profile_acceleration, od->profile_deceleration };
	s32 speed, velocity = target(od);

	if (od->controlword & CW_HALT) {
		cia402_motion_halt(d);
		return;
	}

	speed = cia402_motion_limit(d, abs(velocity));
	cia402_trajectory_run(&d->trajectory, velocity < 0 ? -speed : speed, &ramp);
}

static u32 pv_deceleration(const struct cia402_drive *d)
{
	return d->od.profile_deceleration;
}

static u16 pv_status(const struct cia402_drive *d)
{
	const struct cia402_od *od = &d->od;
	u16 status = 0;

	/* The window is wide by default, and a halted motor must not be called stopped early. */
	if (dwell_over(d, &d->pv.in_window, od->velocity_window_time) &&
	    (!(od->controlword & CW_HALT) || cia402_at_rest(d)))
		status |= SW_TARGET_REACHED;
	if (dwell_over(d, &d->pv.below_threshold, od->velocity_threshold_time))
		status |= SW_ZERO_SPEED;
	return status;
}

const struct cia402_mode cia402_profile_velocity = {
	.number = 3,
	.update = pv_update,
	.tick = pv_tick,
	.deceleration = pv_deceleration,
	.status = pv_status,
};
