/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_H
#define CIA402CTL_H

#include <jansson.h>
#include <libcia402.h>
#include <stdbool.h>
#include <stdio.h>

#define EXIT_USAGE	2
#define REFUSAL_SIZE	400

#define COUNT(array)	(sizeof(array) / sizeof(*(array)))

enum option_id {
	OPTION_JSON, OPTION_YES, OPTION_SPEED, OPTION_ACCELERATION, OPTION_FOR, OPTION_TRIGGER,
	OPTION_BEFORE, OPTION_CSV, OPTION_SVG, OPTION_COUNT
};

/* The command line, checked against what the command takes. */
struct call {
	const char *device;
	const char *options[OPTION_COUNT];	/* NULL if not given */
	int argc;				/* after the command's name */
	char **argv;
};

/* Each returns the exit status. */
int command_get(const struct call *call);
int command_set(const struct call *call);
int command_describe(const struct call *call);
int command_status(const struct call *call);
int command_watch(const struct call *call);
int command_alarms(const struct call *call);
int command_enable(const struct call *call);
int command_disable(const struct call *call);
int command_stop(const struct call *call);
int command_reset(const struct call *call);
int command_move(const struct call *call);
int command_jog(const struct call *call);
int command_home(const struct call *call);
int command_unit(const struct call *call);
int command_scope(const struct call *call);
int command_doctor(const struct call *call);
int command_export(const struct call *call);
int command_import(const struct call *call);
int command_persist(const struct call *call);
int command_save(const struct call *call);
int command_defaults(const struct call *call);
int command_eds(const struct call *call);

/* A write of the bits that are not in @keep. A list of them ends with a NULL name. */
struct write {
	const char *name;
	int64_t value;
	uint64_t keep;
};

/* device.c. These exit with a message if they fail. */
struct cia402 *open_axis(const char *device, unsigned int flags);
const struct cia402_object_info *find_object(struct cia402 *axis, const char *name);
void read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values);
int64_t read_object(struct cia402 *axis, const char *name);
char *read_string(struct cia402 *axis, const struct cia402_object_info *object,
		  char text[CIA402_STRING_SIZE]);
int64_t write_and_read(struct cia402 *axis, const struct write *writes, const char *name);
void write_objects(struct cia402 *axis, const struct write *writes);

int try_read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values);
const char *open_problem(const char *device);

/* output.c */
json_t *json_text(const char *text);
void print_json(json_t *value);

/* replace.c. The file is replaced whole or not at all; "-" is standard output. Warns on failure. */
int print_to_file(const char *path, void (*print)(FILE *out, void *data), void *data);

static inline struct cia402_entry entry_for(const struct cia402_object_info *object,
					    enum cia402_op op)
{
	return (struct cia402_entry){ .index = object->index, .subindex = object->subindex,
				      .op = op };
}

#endif
