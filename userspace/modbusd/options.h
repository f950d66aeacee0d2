/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_OPTIONS_H
#define MODBUSD_OPTIONS_H

#include "server.h"
#include "text_file.h"

#define MAX_AXES	64

struct options {
	struct server_config server;
	const char *axes[MAX_AXES];
	unsigned int axis_count;
	bool await_parameters;
};

/* The command line, and the file that it may name. Exits on a mistake. */
void options_parse(struct options *options, int argc, char **argv);
/* Only the file, into which the options then point. Returns -1 after saying what is wrong. */
int options_read(struct options *options, struct text_file *file);

#endif
