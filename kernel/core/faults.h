/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_FAULTS_H
#define CIA402_FAULTS_H

#include <linux/types.h>

struct cia402_drive;

struct cia402_faults {
	unsigned long causes;	/* present now, a bit each */
	u64 cause_ns;		/* when one was last present */
	u16 watchdog_ms;	/* the time that the watchdog was started with */
	u64 fed_ns;
};

void cia402_faults_supervise(struct cia402_drive *d);
void cia402_faults_reset(struct cia402_drive *d);
void cia402_faults_feed_watchdog(struct cia402_drive *d);
void cia402_faults_abort_connection(struct cia402_drive *d);

#endif
