// SPDX-License-Identifier: GPL-2.0-only
/* What trips the drive, how it is reported, and when it may be reset. */

#include <linux/bitmap.h>
#include <linux/kernel.h>

#include "drive.h"

#define ERROR_CODE_HOLD_MS	200

/* Bits of the error register. */
#define GROUP_GENERIC		BIT(0)
#define GROUP_CURRENT		BIT(1)
#define GROUP_COMMUNICATION	BIT(4)

enum cause {
	CAUSE_COMMUNICATION,
	CAUSE_STAGE_FAILED,
	CAUSE_SHORT_CIRCUIT,
};

static const struct {
	u16 code;
	u8 group;
	bool cuts_power;	/* whatever fault_reaction_option_code says */
} causes[] = {
	[CAUSE_COMMUNICATION]	= { 0x8100, GROUP_COMMUNICATION, false },
	[CAUSE_STAGE_FAILED]	= { 0x5400, GROUP_GENERIC, true },
	[CAUSE_SHORT_CIRCUIT]	= { 0x2130, GROUP_CURRENT, true },
};

/* Values of 0x6007. */
enum abort_option {
	ABORT_IGNORE,
	ABORT_FAULT,
	ABORT_DISABLE_VOLTAGE,
	ABORT_QUICK_STOP,
};

static void trip(struct cia402_drive *d, enum cause cause)
{
	struct cia402_od *od = &d->od;

	od->error_code = causes[cause].code;
	od->last_error_code = od->error_code;
	od->error_register |= cia402_rta(d) ? GROUP_GENERIC : causes[cause].group;
	d->faults.cause_ns = d->in.now_ns;
	cia402_event(d, CIA402_EVENT_EMERGENCY, od->error_code);

	cia402_motion_forget_targets(d);
	cia402_state_fault(d, causes[cause].cuts_power);
}

static void clear_error(struct cia402_drive *d)
{
	if (!d->od.error_code)
		return;

	d->od.error_code = 0;
	d->od.error_register = 0;
	cia402_event(d, CIA402_EVENT_EMERGENCY, 0);
}

void cia402_faults_feed_watchdog(struct cia402_drive *d)
{
	d->faults.fed_ns = d->in.now_ns;
}

static bool watchdog_expired(struct cia402_drive *d)
{
	struct cia402_faults *f = &d->faults;

	if (f->watchdog_ms != d->od.watchdog_time) {
		f->watchdog_ms = d->od.watchdog_time;
		cia402_faults_feed_watchdog(d);
	}
	return f->watchdog_ms && cia402_elapsed(d, f->fed_ns, f->watchdog_ms);
}

void cia402_faults_supervise(struct cia402_drive *d)
{
	struct cia402_faults *f = &d->faults;
	unsigned long present = 0, fresh;
	unsigned int cause;

	if (watchdog_expired(d))
		present |= BIT(CAUSE_COMMUNICATION);
	if (d->in.stage_failed)
		present |= BIT(CAUSE_STAGE_FAILED);
	if (d->in.stage_fault)
		present |= BIT(CAUSE_SHORT_CIRCUIT);

	fresh = present & ~f->causes;
	f->causes = present;
	for_each_set_bit(cause, &fresh, ARRAY_SIZE(causes))
		trip(d, cause);

	if (present)
		f->cause_ns = d->in.now_ns;
	else if (cia402_rta(d) && d->state.now == CIA402_STATE_FAULT &&
		 cia402_elapsed(d, f->cause_ns, ERROR_CODE_HOLD_MS))
		clear_error(d);
}

/* For a rising edge of the fault reset bit. */
void cia402_faults_reset(struct cia402_drive *d)
{
	if (d->state.now != CIA402_STATE_FAULT || d->faults.causes)
		return;

	clear_error(d);
	cia402_state_reset(d);
}

/* A supervisor has gone without releasing the axis. */
void cia402_faults_abort_connection(struct cia402_drive *d)
{
	s16 option = d->od.abort_connection_option_code;

	if (!d->state.powered || option == ABORT_IGNORE)
		return;

	if (option == ABORT_FAULT) {
		trip(d, CAUSE_COMMUNICATION);
		return;
	}
	cia402_motion_forget_targets(d);
	cia402_state_lower(d, option == ABORT_QUICK_STOP ? CW_ENABLE_VOLTAGE : 0);
}
