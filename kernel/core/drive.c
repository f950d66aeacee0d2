// SPDX-License-Identifier: GPL-2.0-only
/* The order in which the parts of the drive run, and what comes out. */

#include <linux/kernel.h>

#include "drive.h"

#define STANDSTILL_DELAY_MS	80

static void publish_position(struct cia402_drive *d)
{
	d->od.position_demand_value = d->trajectory.position;
	d->od.velocity_demand_value = d->trajectory.velocity / CIA402_TICK_HZ;
	cia402_feedback_publish(d);
}

static void publish(struct cia402_drive *d)
{
	u16 old = d->od.statusword;
	u16 status = cia402_state_status(d);

	if (status & SW_OPERATION_ENABLED && !(status & SW_FAULT))
		status |= cia402_motion_status(d);
	d->od.statusword = status;
	publish_position(d);

	if (old & SW_OPERATION_ENABLED && status & ~old & SW_TARGET_REACHED)
		cia402_event(d, CIA402_EVENT_TARGET_REACHED, d->od.position_demand_value);
}

static void react(struct cia402_drive *d)
{
	cia402_faults_supervise(d);
	cia402_state_update(d);
	if (!d->state.powered && !d->in.stage_busy)
		cia402_feedback_rescale(d);
	cia402_motion_update(d);

	if (!cia402_at_rest(d) || d->state.now < CIA402_STATE_OPERATION_ENABLED)
		d->active_ns = d->in.now_ns;
}

/* Brings state and reports in line with the sample and the objects, without moving. */
void cia402_drive_update(struct cia402_drive *d)
{
	react(d);
	publish(d);
}

/* Runs the tick that was due at @tick_ns. Returns the fine units for the stage to cover. */
s32 cia402_drive_tick(struct cia402_drive *d, u64 tick_ns)
{
	s32 distance;

	cia402_feedback_tick(d, tick_ns);
	react(d);
	distance = cia402_motion_tick(d);
	if (distance)
		d->active_ns = d->in.now_ns;
	publish(d);
	return distance;
}

/* Cuts the power at once, from any state, because the machine is going down. */
void cia402_drive_switch_off(struct cia402_drive *d)
{
	cia402_motion_forget_targets(d);
	cia402_state_lower(d, 0);
}

/* The power was cut with @distance fine units handed out but not put out. */
void cia402_drive_rewind(struct cia402_drive *d, s64 distance)
{
	cia402_trajectory_shift(&d->trajectory, -distance);
	publish_position(d);
}

struct cia402_output cia402_drive_output(const struct cia402_drive *d)
{
	const struct cia402_od *od = &d->od;
	struct cia402_output out = {
		.powered = d->state.powered,
		.steps_per_rev = d->feedback.steps_per_rev,
	};

	if (out.powered)
		out.current_ma = od->motor_current_limit * 1000 * od->current_ratio / 100;
	if (od->current_reduction && cia402_elapsed(d, d->active_ns, STANDSTILL_DELAY_MS))
		out.current_ma = out.current_ma * od->current_reduction_ratio / 100;
	return out;
}

/* An idle drive may be ticked less often. */
bool cia402_drive_idle(const struct cia402_drive *d)
{
	return !d->state.powered && cia402_feedback_quiet(d);
}

/* @d is zeroed, apart from its first sample. */
void cia402_drive_init(struct cia402_drive *d, const struct cia402_board *board)
{
	d->board = *board;
	cia402_od_init(&d->od);
	cia402_feedback_init(d);
	cia402_motion_init(d);
	cia402_state_init(d);
	cia402_drive_update(d);
}
