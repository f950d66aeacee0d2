// SPDX-License-Identifier: GPL-2.0-only
/* Reading a parameter file, as any editor may have saved it; see Documentation/parameters.rst. */

#include <ctype.h>
#include <err.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "ctl.h"
#include "parameters.h"

#define FORMAT		1
#define NO_BREAK_SPACE	0xa0
#define MAX_QUOTED	40

struct parser {
	struct cia402 *axis;
	const char *path;
	struct parameters *out;
	unsigned int line;
	bool has_format;
	bool has_end;
};

/* Only comments may hold more than ASCII, so all else becomes '?', which is safe to print. */
static char plain(unsigned int c)
{
	if (c == NO_BREAK_SPACE || c == '\t')
		return ' ';
	return (char)(c == '\n' || c == '\r' || c == '\0' || (c >= ' ' && c <= '~') ? c : '?');
}

/* Turns UTF-8, a code page or UTF-16 with its mark into ASCII, in place. Returns the new size. */
static size_t decode(char *text, size_t size)
{
	const unsigned char *in = (unsigned char *)text;
	bool little = size >= 2 && !memcmp(in, "\xff\xfe", 2);
	size_t i, used = 0;

	if (little || (size >= 2 && !memcmp(in, "\xfe\xff", 2))) {
		for (i = 2; i + 1 < size; i += 2)
			text[used++] = plain(in[i + little] << 8 | in[i + !little]);
		return used;
	}

	for (i = size >= 3 && !memcmp(in, "\xef\xbb\xbf", 3) ? 3 : 0; i < size; i++)
		if (in[i] != 0xc2 || i + 1 == size || in[i + 1] != NO_BREAK_SPACE)
			text[used++] = plain(in[i]);
	return used;
}

static char *trim(char *text)
{
	size_t length;

	text += strspn(text, " ");
	for (length = strlen(text); length && text[length - 1] == ' '; length--)
		text[length - 1] = '\0';
	return text;
}

static int refuse(const struct parser *p, const char *subject, const char *cause)
{
	warnx("%s:%u: %.*s: %s", p->path, p->line, MAX_QUOTED, subject, cause);
	return -1;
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
		warnx("%s:%u: %s = %.*s: not a whole decimal or 0x hex number", p->path, p->line,
		      object->name, MAX_QUOTED, text);
		return -1;
	}

	for (size_t i = 0; i < out->count; i++) {
		if (out->objects[i] != object)
			continue;
		if (out->entries[i].value == value)
			return 0;
		warnx("%s:%u: %s: line %u gives it another value", p->path, p->line, object->name,
		      out->lines[i]);
		return -1;
	}

	if (out->count == CIA402_MAX_ENTRIES)
		return refuse(p, name, "too many settings for one transfer");
	out->entries[out->count] = entry_for(object, CIA402_OP_WRITE);
	out->entries[out->count].value = value;
	out->objects[out->count] = object;
	out->lines[out->count++] = p->line;
	return 0;
}

static int take_line(struct parser *p, char *line)
{
	char *name, *value;

	line[strcspn(line, "#")] = '\0';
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

int parameters_parse(struct cia402 *axis, const char *path, char *text, size_t size,
		     struct parameters *parameters)
{
	struct parser p = { .axis = axis, .path = path, .out = parameters };
	char *end = text + decode(text, size);

	*end = '\0';
	parameters->count = 0;
	do {
		char *stop = text + strcspn(text, "\r\n");
		char *next = stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1);

		p.line++;
		if (!*stop && stop < end)
			return refuse(&p, "NUL byte",
				      "this is not text, or UTF-16 without its mark");
		*stop = '\0';
		if (take_line(&p, text))
			return -1;
		text = next;
	} while (text < end);

	if (!p.has_format)
		return refuse(&p, "format", "missing; the file is empty");
	/* Without this, a file that was cut short would pass for one with fewer settings. */
	return p.has_end ? 0 :
			   refuse(&p, "end", "this last line is missing; is the file cut short?");
}
