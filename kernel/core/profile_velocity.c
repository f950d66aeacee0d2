// SPDX-License-Identifier: GPL-2.0-only
/* Profile velocity mode. */

#include <linux/kernel.h>

#include "drive.h"

/* Beyond any software limit. */
#define FAR	0x200000000LL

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

/* The velocity that has been asked for. */
static s32 target(const struct cia402_drive *d)
{
	s32 limit = d->od.max_motor_speed ?: S32_MAX;
	int gate = cia402_inputs_start_line(&d->od);

	if (cia402_motion_halted(d) || (gate >= 0 && !cia402_line_high(d->inputs.levels, gate)))
		return 0;
	return clamp(d->od.target_velocity, -limit, limit);
}

/* As far as the software limits let the motor go in the direction of @velocity. */
static s64 end_of_travel(const struct cia402_drive *d, s32 velocity)
{
	return cia402_travel_clamp(d, d->trajectory.position + (velocity < 0 ? -FAR : FAR));
}

static bool at_end(const struct cia402_drive *d, s32 velocity)
{
	return velocity && end_of_travel(d, velocity) == d->trajectory.position;
}

static bool stopping(const struct cia402_drive *d)
{
	return cia402_motion_halted(d) || d->pv.blocked;
}

static void pv_update(struct cia402_drive *d)
{
	s64 actual = cia402_feedback_velocity(d);
	const struct cia402_od *od = &d->od;
	struct cia402_pv *pv = &d->pv;
	s32 velocity = target(d);

	/* A switch that closes again, or a limit that is moved, is no command to go on. */
	if (!cia402_motion_in_charge(d) || velocity != pv->blocked)
		pv->blocked = 0;
	if (cia402_inputs_block(d, velocity) || (!d->trajectory.velocity && at_end(d, velocity)))
		pv->blocked = velocity;

	dwell_update(d, &pv->in_window,
		     abs(actual - (pv->blocked ? 0 : velocity)) <= od->velocity_window);
	dwell_update(d, &pv->below_threshold, abs(actual) <= od->velocity_threshold);
}

static void pv_tick(struct cia402_drive *d)
{
	struct cia402_ramp ramp = {
		.acceleration = d->od.profile_acceleration,
		.deceleration = d->od.profile_deceleration,
		.jerk = cia402_motion_jerk(d),
	};
	s32 speed, velocity = target(d);
	s64 end;

	if (stopping(d)) {
		cia402_motion_halt(d);
		return;
	}

	speed = cia402_motion_limit(d, abs(velocity));
	end = end_of_travel(d, velocity);
	if (abs(end - d->trajectory.position) < FAR)
		cia402_trajectory_seek(&d->trajectory, end, speed, &ramp);
	else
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
	    (!stopping(d) || cia402_at_rest(d)))
		status |= SW_TARGET_REACHED;
	if (dwell_over(d, &d->pv.below_threshold, od->velocity_threshold_time))
		status |= SW_ZERO_SPEED;
	if (at_end(d, target(d)))
		status |= SW_INTERNAL_LIMIT;
	return status;
}

const struct cia402_mode cia402_profile_velocity = {
	.number = 3,
	.commands_velocity = true,
	.update = pv_update,
	.tick = pv_tick,
	.deceleration = pv_deceleration,
	.status = pv_status,
};
