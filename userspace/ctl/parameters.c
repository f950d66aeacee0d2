// SPDX-License-Identifier: GPL-2.0-only
/* Between an axis's settings and a file; cia402ctl export and import. */

#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"
#include "parameters.h"

/* Returns the size, or -1. */
static long read_file(const char *path, char text[MAX_FILE_SIZE + 1])
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	long size;
	int error;

	if (!file)
		return -1;
	size = (long)fread(text, 1, MAX_FILE_SIZE + 1, file);
	error = ferror(file) ? errno : 0;
	fclose(file);
	errno = error;
	return error ? -1 : size;
}

static enum load_result restore(struct cia402 *axis, const char *path, struct parameters *p)
{
	if (!cia402_transfer(axis, p->entries, p->count, CIA402_TRANSFER_RESTORE))
		return LOAD_DONE;
	if (errno == EBUSY)
		return LOAD_ENABLED;
	if (errno != ECANCELED) {
		warn("cannot write to the axis");
		return LOAD_FAILED;
	}

	for (size_t i = 0; i < p->count; i++) {
		char text[REFUSAL_SIZE];

		if (p->entries[i].abort_code)
			warnx("%s:%u: %s", path, p->lines[i],
			      cia402_describe_refusal(p->objects[i], &p->entries[i], text,
						      sizeof(text)));
	}
	return LOAD_BAD_FILE;
}

enum load_result parameters_load(struct cia402 *axis, const char *path)
{
	static char text[MAX_FILE_SIZE + 1];
	struct parameters parameters;
	long size = read_file(path, text);

	if (size < 0 && errno == ENOENT)
		return LOAD_NO_FILE;
	if (size < 0)
		warn("%s", path);
	else if (size > MAX_FILE_SIZE)
		warnx("%s: a parameter file has at most %d bytes", path, MAX_FILE_SIZE);
	else if (!parameters_parse(axis, path, text, size, &parameters))
		return restore(axis, path, &parameters);
	return LOAD_BAD_FILE;
}

static int read_settings(struct cia402 *axis, struct parameters *p)
{
	const struct cia402_object_info *object;

	p->count = 0;
	for (unsigned int i = 0; (object = cia402_object_at(axis, i)); i++) {
		if (!(object->flags & CIA402_OBJECT_STORABLE))
			continue;
		if (p->count == CIA402_MAX_ENTRIES) {
			errno = E2BIG;
			return -1;
		}
		p->objects[p->count] = object;
		p->entries[p->count++] = entry_for(object, CIA402_OP_READ);
	}
	return cia402_transfer(axis, p->entries, p->count, 0);
}

static void print_settings(FILE *out, void *data)
{
	const struct parameters *p = data;

	fputs("# Settings of a cia402 axis. One that is left out gets its default.\n"
	      "format = 1\n\n", out);
	for (size_t i = 0; i < p->count; i++) {
		const struct cia402_object_info *object = p->objects[i];
		char value[CIA402_VALUE_SIZE];
		int width = fprintf(out, "%s = %s", object->name,
				    cia402_format_value(object, p->entries[i].value, value));

		fprintf(out, "%*s # %04x:%02x%s%s\n", width < 44 ? 44 - width : 0, "",
			object->index, object->subindex, *object->unit ? ", " : "", object->unit);
	}
	fputs("\nend\n", out);
}

int parameters_save(struct cia402 *axis, const char *path)
{
	struct parameters parameters;

	if (read_settings(axis, &parameters)) {
		warn("cannot read the settings");
		return -1;
	}
	return print_to_file(path, print_settings, &parameters);
}

int command_export(const char *device, int argc, char **argv)
{
	struct cia402 *axis;
	int result;

	if (argc > 1)
		errx(EXIT_USAGE, "usage: cia402ctl [-d AXIS] export [FILE]");

	axis = open_axis(device, CIA402_OPEN_READ_ONLY);
	result = parameters_save(axis, argc ? argv[0] : "-");
	cia402_close(axis);
	return result ? EXIT_FAILURE : EXIT_SUCCESS;
}

int command_import(const char *device, int argc, char **argv)
{
	enum load_result result;
	struct cia402 *axis;

	if (argc != 1)
		errx(EXIT_USAGE, "usage: cia402ctl [-d AXIS] import FILE");

	axis = open_axis(device, 0);
	result = parameters_load(axis, argv[0]);
	cia402_close(axis);

	if (result == LOAD_NO_FILE)
		warnx("%s: no such file", argv[0]);
	if (result == LOAD_ENABLED)
		warnx("the drive is enabled; disable it first");
	return result == LOAD_DONE ? EXIT_SUCCESS : EXIT_FAILURE;
}
