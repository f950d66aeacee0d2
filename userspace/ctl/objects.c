// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl get and set. */

#include <err.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

static void check_count(int argc, const char *form)
{
	if (!argc)
		errx(EXIT_USAGE, "usage: cia402ctl [-d AXIS] %s", form);
	if (argc > CIA402_MAX_ENTRIES)
		errx(EXIT_USAGE, "at most %d objects at a time", CIA402_MAX_ENTRIES);
}

struct cia402_entry entry_for(const struct cia402_object_info *object, enum cia402_op op)
{
	return (struct cia402_entry){ .index = object->index,
				      .subindex = object->subindex,
				      .op = op };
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

int command_get(const char *device, int argc, char **argv)
{
	const char *numbers[CIA402_MAX_ENTRIES];
	int64_t values[CIA402_MAX_ENTRIES];
	struct cia402 *axis;
	size_t count = 0;

	check_count(argc, "get OBJECT...");
	axis = open_axis(device, CIA402_OPEN_READ_ONLY);
	/* Strings never change, so they need not be in the snapshot. */
	for (int i = 0; i < argc; i++)
		numbers[count++] = find_object(axis, argv[i])->type == CIA402_TYPE_STRING ?
					   "device_type" : argv[i];
	read_objects(axis, numbers, count, values);

	for (size_t i = 0; i < count; i++) {
		char text[CIA402_STRING_SIZE];

		if (numbers[i] == argv[i])
			printf("%lld\n", (long long)values[i]);
		else
			puts(read_string(axis, find_object(axis, argv[i]), text));
	}
	cia402_close(axis);
	return EXIT_SUCCESS;
}

/* Returns the object, or NULL after saying what is wrong with @argument. */
static const struct cia402_object_info *parse_assignment(struct cia402 *axis, char *argument,
							 struct cia402_entry *entry)
{
	const struct cia402_object_info *object;
	char *text = strchr(argument, '=');
	int64_t value;

	if (!text) {
		warnx("%s: expected OBJECT=VALUE", argument);
		return NULL;
	}
	*text++ = '\0';

	object = cia402_find_object(axis, argument);
	if (!object) {
		warnx("%s: no such object", argument);
		return NULL;
	}
	if (cia402_parse_value(text, &value)) {
		char valid[REFUSAL_SIZE];

		warnx("%s = %s: %s; valid values: %s", object->name, text,
		      errno == ERANGE ? "out of range" : "not a whole decimal or 0x hex number",
		      cia402_valid_values(object, valid, sizeof(valid)));
		return NULL;
	}
	*entry = entry_for(object, CIA402_OP_WRITE);
	entry->value = value;
	return object;
}

int command_set(const char *device, int argc, char **argv)
{
	const struct cia402_object_info *objects[CIA402_MAX_ENTRIES];
	struct cia402_entry entries[CIA402_MAX_ENTRIES];
	struct cia402 *axis;
	int count = 0;
	bool refused;

	check_count(argc, "set OBJECT=VALUE...");
	axis = open_axis(device, 0);
	for (int i = 0; i < argc; i++) {
		objects[count] = parse_assignment(axis, argv[i], &entries[count]);
		if (objects[count])
			count++;
	}

	/* A typing mistake next to a stop must not keep the motor running. */
	refused =
		cia402_transfer(axis, entries, count, count < argc ? CIA402_TRANSFER_STOP_ONLY : 0);
	if (refused && errno != ECANCELED)
		err(EXIT_FAILURE, "cannot write");

	for (int i = 0; i < count; i++) {
		char text[REFUSAL_SIZE];

		if (entries[i].abort_code)
			warnx("%s",
			      cia402_describe_refusal(objects[i], &entries[i], text, sizeof(text)));
	}
	cia402_close(axis);
	return refused ? EXIT_FAILURE : EXIT_SUCCESS;
}
