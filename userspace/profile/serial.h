/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PROFILE_SERIAL_H
#define PROFILE_SERIAL_H

#include "frames.h"

struct machine;

struct serial {
	const char *path;	/* or NULL */
	unsigned int address;
	int fd;
	int64_t heard_ms;
	struct receiver receiver;
};

/* Ends the process if it cannot. */
void serial_open(struct serial *s);
/* Answers what has come in, and never waits. Returns -1 after saying that the line has gone. */
int serial_serve(struct serial *s, struct machine *m);

#endif
