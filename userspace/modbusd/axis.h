/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_AXIS_H
#define MODBUSD_AXIS_H

#include <libcia402.h>
#include <stdbool.h>

#include "first_words.h"
#include "mailbox.h"
#include "registers.h"

/* What is at one address of the map. A hole has no row, and a register of the host no object. */
struct cell {
	const struct register_row *row;
	const struct cia402_object_info *object;
};

struct axis {
	const char *name;
	struct cia402 *device;	/* NULL while it is not there */
	int last_error;		/* why not, so that it is logged once */

	struct cell cells[MAP_SIZE];
	const struct cia402_object_info *word_order;
	bool low_word_first;	/* as last seen */
	struct first_words first_words;
	struct mailbox mailboxes[MAX_MAILBOXES];
};

struct axes {
	struct axis *list;
	unsigned int count;
	bool await_parameters;	/* an axis that waits for them counts as not there */
	int hangup_fd;		/* readable when a device has gone */
};

void axis_note_word_order(struct axis *axis, bool low_word_first);
int axis_read_word_order(struct axis *axis, bool feed_watchdog);

void axes_init(struct axes *axes, const char *const *names, unsigned int count);
bool axes_refresh(struct axes *axes);
struct axis *axes_for_unit(struct axes *axes, uint8_t unit);
void axes_release(struct axes *axes);

#endif
