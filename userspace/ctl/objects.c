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

static struct cia402_entry entry_for(const struct cia402_object_info *object, enum cia402_op op)
{
	return (struct cia402_entry){ .index = object->index,
				      .subindex = object->subindex,
				      .op = op };
}

void read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values)
{
	struct cia402_entry entries[CIA402_MAX_ENTRIES];

	for (size_t i = 0; i < count; i++) {
		const struct cia402_object_info *object = cia402_find_object(axis, names[i]);

		if (!object)
			errx(EXIT_FAILURE, "%s: no such object", names[i]);
		entries[i] = entry_for(object, CIA402_OP_READ);
	}
	if (cia402_transfer(axis, entries, count, 0))
		err(EXIT_FAILURE, "cannot read");
	for (size_t i = 0; i < count; i++)
		values[i] = entries[i].value;
}

int command_get(const char *device, int argc, char **argv)
{
	int64_t values[CIA402_MAX_ENTRIES];
	struct cia402 *axis;

	check_count(argc, "get OBJECT...");
	axis = open_axis(device, CIA402_OPEN_READ_ONLY);
	read_objects(axis, (const char *const *)argv, argc, values);
	for (int i = 0; i < argc; i++)
		printf("%lld\n", (long long)values[i]);
	cia402_close(axis);
	return EXIT_SUCCESS;
}

static void explain(const struct cia402_object_info *object, const char *value, const char *cause)
{
	char valid[256];

	if (object->flags & CIA402_OBJECT_WRITABLE)
		warnx("%s (%04x:%02x) = %s: %s; valid values: %s", object->name, object->index,
		      object->subindex, value, cause,
		      cia402_valid_values(object, valid, sizeof(valid)));
	else
		warnx("%s (%04x:%02x): %s", object->name, object->index, object->subindex,
		      cia402_abort_text(CIA402_ABORT_READ_ONLY));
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
		explain(object, text,
			errno == ERANGE ? "out of range" : "not a whole decimal or 0x hex number");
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
		char value[24];

		if (!entries[i].abort_code)
			continue;
		snprintf(value, sizeof(value), "%lld", (long long)entries[i].value);
		explain(objects[i], value, cia402_abort_text(entries[i].abort_code));
	}
	cia402_close(axis);
	return refused ? EXIT_FAILURE : EXIT_SUCCESS;
}
