/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_UNITS_H
#define CIA402CTL_UNITS_H

#include "snapshot.h"

#define UNIT_NAME_SIZE	5
#define QUANTITY_SIZE	64

enum quantity { QUANTITY_POSITION, QUANTITY_SPEED, QUANTITY_ACCELERATION };

/* These exit on a mistake. @unit may be NULL, and in @number instead. The result is in steps. */
int64_t parse_quantity(const struct snapshot *s, enum quantity kind, const char *number,
		       const char *unit);
/* The option's time in ms, or @otherwise. */
int64_t parse_seconds(const struct call *call, enum option_id option, int64_t otherwise);

/* "12800 steps = 8.000 mm" */
char *format_quantity(const struct snapshot *s, enum quantity kind, int64_t steps,
		      char text[QUANTITY_SIZE]);

#endif
