// SPDX-License-Identifier: GPL-2.0-only
/* An axis and its objects by name, for commands that give up at the first error. */

#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

/* Why cia402_open() has just failed. */
const char *open_problem(const char *device)
{
	static char text[REFUSAL_SIZE];

	if (errno == ENOENT)
		snprintf(text, sizeof(text),
			 "no axis %s: is cia402.ko loaded, and a board described? dmesg says why a probe failed",
			 device);
	else if (errno == ENOTUNIQ)
		snprintf(text, sizeof(text), "several axes have the label %s", device);
	else if (errno == ENOTTY)
		snprintf(text, sizeof(text), "%s is not a cia402 axis", device);
	else
		snprintf(text, sizeof(text), "cannot open axis %s: %s%s", device, strerror(errno),
			 errno == EACCES ? "; join the group cia402, and log in again" : "");
	return text;
}

struct cia402 *open_axis(const char *device, unsigned int flags)
{
	struct cia402 *axis = cia402_open(device, flags);

	if (!axis)
		errx(EXIT_FAILURE, "%s", open_problem(device));
	return axis;
}

const struct cia402_object_info *find_object(struct cia402 *axis, const char *name)
{
	const struct cia402_object_info *object = cia402_find_object(axis, name);

	if (!object)
		errx(EXIT_FAILURE, "%s: no such object", name);
	return object;
}

int try_read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values)
{
	struct cia402_entry entries[CIA402_MAX_ENTRIES];

	for (size_t i = 0; i < count; i++)
		entries[i] = entry_for(find_object(axis, names[i]), CIA402_OP_READ);
	if (cia402_transfer(axis, entries, count, 0))
		return -1;
	for (size_t i = 0; i < count; i++)
		values[i] = entries[i].value;
	return 0;
}

void read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values)
{
	if (try_read_objects(axis, names, count, values))
		err(EXIT_FAILURE, "cannot read");
}

int64_t read_object(struct cia402 *axis, const char *name)
{
	int64_t value;

	read_objects(axis, &name, 1, &value);
	return value;
}

char *read_string(struct cia402 *axis, const struct cia402_object_info *object,
		  char text[CIA402_STRING_SIZE])
{
	if (cia402_get_string(axis, object->index, object->subindex, text))
		err(EXIT_FAILURE, "cannot read");
	return text;
}

/* One transaction. Returns the value of the object @name after it. */
int64_t write_and_read(struct cia402 *axis, const struct write *writes, const char *name)
{
	struct cia402_entry entries[CIA402_MAX_ENTRIES];
	char text[REFUSAL_SIZE];
	size_t count;

	for (count = 0; writes[count].name; count++) {
		entries[count] = entry_for(find_object(axis, writes[count].name), CIA402_OP_WRITE);
		entries[count].value = writes[count].value;
		entries[count].keep = writes[count].keep;
	}
	entries[count] = entry_for(find_object(axis, name), CIA402_OP_READ);
	if (!cia402_transfer(axis, entries, count + 1, 0))
		return entries[count].value;

	for (size_t i = 0; errno == ECANCELED && i < count; i++)
		if (entries[i].abort_code)
			errx(EXIT_FAILURE, "%s",
			     cia402_describe_refusal(find_object(axis, writes[i].name), &entries[i],
						     text, sizeof(text)));
	err(EXIT_FAILURE, "cannot write");
}

void write_objects(struct cia402 *axis, const struct write *writes)
{
	write_and_read(axis, writes, "statusword");
}
