// SPDX-License-Identifier: GPL-2.0-only
/* Reading a parameter file; see Documentation/parameters.rst. */

#include <err.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "ctl.h"
#include "parameters.h"

#define FORMAT		1
#define MAX_QUOTED	40

struct parser {
	struct cia402 *axis;
	struct text_file *file;
	struct parameters *out;
	bool has_format;
	bool has_end;
};

static int refuse(const struct parser *p, const char *subject, const char *cause)
{
	return text_file_refuse(p->file, subject, cause);
}

static int take_format(struct parser *p, const char *text)
{
	int64_t format;

	if (cia402_parse_value(text, &format) || format != FORMAT)
		return refuse(p, text, "not a format that this release knows");
	p->has_format = true;
	return 0;
}

static int take_setting(struct parser *p, const char *name, const char *text)
{
	const struct cia402_object_info *object = cia402_find_object(p->axis, name);
	struct parameters *out = p->out;
	int64_t value;

	if (!object)
		return refuse(p, name, "no such object");
	if (!(object->flags & CIA402_OBJECT_STORABLE))
		return refuse(p, name, "not a setting, so it cannot be stored");
	if (cia402_parse_value(text, &value)) {
		warnx("%s:%u: %s = %.*s: not a whole decimal or 0x hex number", p->file->path,
		      p->file->line, object->name, MAX_QUOTED, text);
		return -1;
	}

	for (size_t i = 0; i < out->count; i++) {
		if (out->objects[i] != object)
			continue;
		if (out->entries[i].value == value)
			return 0;
		warnx("%s:%u: %s: line %u gives it another value", p->file->path, p->file->line,
		      object->name, out->lines[i]);
		return -1;
	}

	if (out->count == CIA402_MAX_ENTRIES)
		return refuse(p, name, "too many settings for one transfer");
	out->entries[out->count] = entry_for(object, CIA402_OP_WRITE);
	out->entries[out->count].value = value;
	out->objects[out->count] = object;
	out->lines[out->count++] = p->file->line;
	return 0;
}

static int take_line(struct parser *p, char *line)
{
	char *name, *value;

	value = strchr(line, '=');
	if (value)
		*value++ = '\0';
	name = trim(line);

	if (!*name && !value)
		return 0;
	if (value && !strcasecmp(name, "format"))
		return take_format(p, trim(value));
	if (!p->has_format)
		return refuse(p, name, "a parameter file begins with \"format = 1\"");
	if (value)
		return take_setting(p, name, trim(value));
	if (strcasecmp(name, "end") != 0)
		return refuse(p, name, "expected NAME = VALUE");
	p->has_end = true;
	return 0;
}

int parameters_parse(struct cia402 *axis, struct text_file *file, struct parameters *parameters)
{
	struct parser p = { .axis = axis, .file = file, .out = parameters };
	char *line;

	parameters->count = 0;
	while ((line = text_file_line(file)))
		if (take_line(&p, line))
			return -1;

	file->line += !file->line;
	if (!p.has_format)
		return refuse(&p, "format", "missing; the file is empty");
	/* Without this, a file that was cut short would pass for one with fewer settings. */
	return p.has_end ? 0 :
			   refuse(&p, "end", "this last line is missing; is the file cut short?");
}
