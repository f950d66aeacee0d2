/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The drive: everything between a sample of the hardware and an output for it.
 *
 * Nothing in core/ locks, sleeps, allocates or reads a clock. The caller holds
 * one lock around all calls for a drive, from any context.
 */
#ifndef CIA402_DRIVE_H
#define CIA402_DRIVE_H

#include "board.h"
#include "events.h"
#include "faults.h"
#include "feedback.h"
#include "motion.h"
#include "od.h"
#include "profile_position.h"
#include "profile_velocity.h"
#include "state.h"
#include "trajectory.h"
#include "words.h"

/* Each part is written only by the file that it is named after. */
struct cia402_drive {
	struct cia402_board board;
	struct cia402_sample in;	/* the caller's */
	struct cia402_od od;
	struct cia402_trajectory trajectory;	/* moved by the mode in charge */

	struct cia402_state_machine state;
	struct cia402_motion motion;
	struct cia402_pp pp;
	struct cia402_pv pv;
	struct cia402_feedback feedback;
	struct cia402_faults faults;
	struct cia402_events events;

	u64 active_ns;	/* when the motor last needed its full current */
};

/* The caller fills in d->in before each of these. */
void cia402_drive_init(struct cia402_drive *d, const struct cia402_board *board);
void cia402_drive_update(struct cia402_drive *d);
s32 cia402_drive_tick(struct cia402_drive *d, u64 tick_ns);
void cia402_drive_switch_off(struct cia402_drive *d);

void cia402_drive_rewind(struct cia402_drive *d, s64 distance);
struct cia402_output cia402_drive_output(const struct cia402_drive *d);
bool cia402_drive_idle(const struct cia402_drive *d);

static inline bool cia402_elapsed(const struct cia402_drive *d, u64 since_ns, u32 ms)
{
	return d->in.now_ns - since_ns >= (u64)ms * NSEC_PER_MSEC;
}

/* The trajectory has ended and so have the pulses. */
static inline bool cia402_at_rest(const struct cia402_drive *d)
{
	return !d->trajectory.velocity && !d->in.stage_busy;
}

static inline bool cia402_rta(const struct cia402_drive *d)
{
	return d->od.dialect == CIA402_DIALECT_RTA;
}

static inline void cia402_event(struct cia402_drive *d, enum cia402_event_type type, s64 value)
{
	cia402_events_add(&d->events, d->in.now_ns, type, value);
}

#endif
