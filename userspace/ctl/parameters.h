/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_PARAMETERS_H
#define CIA402CTL_PARAMETERS_H

#include <libcia402.h>

#include "text_file.h"

/* The settings in a file, ready for a transfer. */
struct parameters {
	size_t count;
	struct cia402_entry entries[CIA402_MAX_ENTRIES];
	const struct cia402_object_info *objects[CIA402_MAX_ENTRIES];
	unsigned int lines[CIA402_MAX_ENTRIES];
};

enum load_result {
	LOAD_DONE,
	LOAD_NO_FILE,	/* nothing is printed for this and the next */
	LOAD_ENABLED,
	LOAD_BAD_FILE,
	LOAD_FAILED,	/* no fault of the file */
};

/* parse.c. Prints what is wrong and returns -1. */
int parameters_parse(struct cia402 *axis, struct text_file *file, struct parameters *parameters);

/* parameters.c. These print what goes wrong. The path "-" is standard input or output. */
enum load_result parameters_load(struct cia402 *axis, const char *path);
int parameters_save(struct cia402 *axis, const char *path);

#endif
