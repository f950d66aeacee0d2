// SPDX-License-Identifier: GPL-2.0-only
/* Between an axis's settings and a file; cia402ctl export and import. */

#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"
#include "parameters.h"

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
	static struct text_file file;
	struct parameters parameters;

	if (text_file_read(&file, path, "parameter file"))
		return errno == ENOENT ? LOAD_NO_FILE : LOAD_BAD_FILE;
	if (parameters_parse(axis, &file, &parameters))
		return LOAD_BAD_FILE;
	return restore(axis, path, &parameters);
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

int command_export(const struct call *call)
{
	struct cia402 *axis;
	int result;

	axis = open_axis(call->device, CIA402_OPEN_READ_ONLY);
	result = parameters_save(axis, call->argc ? call->argv[0] : "-");
	cia402_close(axis);
	return result ? EXIT_FAILURE : EXIT_SUCCESS;
}

int command_import(const struct call *call)
{
	enum load_result result;
	struct cia402 *axis;

	axis = open_axis(call->device, 0);
	result = parameters_load(axis, call->argv[0]);
	cia402_close(axis);

	if (result == LOAD_NO_FILE)
		warnx("%s: no such file", call->argv[0]);
	if (result == LOAD_ENABLED)
		warnx("the drive is enabled; disable it first");
	return result == LOAD_DONE ? EXIT_SUCCESS : EXIT_FAILURE;
}
