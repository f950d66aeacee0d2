// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl get and set. */

#include <err.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"

int command_get(const struct call *call)
{
	struct cia402 *axis = open_axis(call->device, CIA402_OPEN_READ_ONLY);
	const char *numbers[CIA402_MAX_ENTRIES];
	int64_t values[CIA402_MAX_ENTRIES];
	json_t *all = json_object();

	/* Strings never change, so they need not be in the snapshot. */
	for (int i = 0; i < call->argc; i++)
		numbers[i] = find_object(axis, call->argv[i])->type == CIA402_TYPE_STRING ?
				     "device_type" : call->argv[i];
	read_objects(axis, numbers, call->argc, values);

	for (int i = 0; i < call->argc; i++) {
		const struct cia402_object_info *object = find_object(axis, call->argv[i]);
		bool is_string = object->type == CIA402_TYPE_STRING;
		char text[CIA402_STRING_SIZE];

		if (is_string)
			read_string(axis, object, text);
		else
			snprintf(text, sizeof(text), "%lld", (long long)values[i]);
		json_object_set_new(all, object->name,
				    is_string ? json_text(text) : json_integer(values[i]));
		if (!call->options[OPTION_JSON])
			puts(text);
	}
	if (call->options[OPTION_JSON])
		print_json(json_incref(all));
	json_decref(all);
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

int command_set(const struct call *call)
{
	const struct cia402_object_info *objects[CIA402_MAX_ENTRIES];
	struct cia402_entry entries[CIA402_MAX_ENTRIES];
	struct cia402 *axis;
	int count = 0;
	bool refused;

	axis = open_axis(call->device, 0);
	for (int i = 0; i < call->argc; i++) {
		objects[count] = parse_assignment(axis, call->argv[i], &entries[count]);
		if (objects[count])
			count++;
	}

	/* A typing mistake next to a stop must not keep the motor running. */
	refused = cia402_transfer(axis, entries, count,
				  count < call->argc ? CIA402_TRANSFER_STOP_ONLY : 0);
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
