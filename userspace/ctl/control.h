/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_CONTROL_H
#define CIA402CTL_CONTROL_H

#include <signal.h>

#include "snapshot.h"

/* control.c. Each leaves the outcome in @s, and those that can fail return whether they worked. */
bool enable(struct cia402 *axis, struct snapshot *s);
bool disable(struct cia402 *axis, struct snapshot *s);
bool stop(struct cia402 *axis, struct snapshot *s);

/* attend.c */
struct progress {
	int64_t from;		/* the demand at the start */
	int64_t distance;	/* or 0 if it is not known */
	int64_t ms;		/* after which to stop */
};

/* The signal that has asked for a stop, or 0. */
extern volatile sig_atomic_t interrupted;

void attend(struct cia402 *axis);
void leave(struct cia402 *axis);
bool follow_motion(struct cia402 *axis, struct snapshot *s, const struct progress *progress,
		   bool (*over)(const struct snapshot *s));
int64_t fold(const struct snapshot *s, int64_t position);

/* moves.c. For an axis that is attended, enabled and at rest. @speed and @rate may be 0. */
bool move(struct cia402 *axis, struct snapshot *s, int64_t steps, bool relative, int64_t speed,
	  int64_t rate);

#endif
