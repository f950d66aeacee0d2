/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_H
#define CIA402CTL_H

#include <libcia402.h>
#include <stdio.h>

#define EXIT_USAGE	2
#define REFUSAL_SIZE	400

/* A command gets the arguments after its name, and returns the exit status. */
int command_get(const char *device, int argc, char **argv);
int command_set(const char *device, int argc, char **argv);
int command_status(const char *device, int argc, char **argv);
int command_export(const char *device, int argc, char **argv);
int command_import(const char *device, int argc, char **argv);
int command_persist(const char *device, int argc, char **argv);
int command_save(const char *device, int argc, char **argv);
int command_defaults(const char *device, int argc, char **argv);
int command_eds(const char *device, int argc, char **argv);

/* These exit with a message if they fail. */
struct cia402 *open_axis(const char *device, unsigned int flags);
const struct cia402_object_info *find_object(struct cia402 *axis, const char *name);
void read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values);
int64_t read_object(struct cia402 *axis, const char *name);
char *read_string(struct cia402 *axis, const struct cia402_object_info *object,
		  char text[CIA402_STRING_SIZE]);

/* replace.c. The file is replaced whole or not at all; "-" is standard output. Warns on failure. */
int print_to_file(const char *path, void (*print)(FILE *out, void *data), void *data);

int try_read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values);
struct cia402_entry entry_for(const struct cia402_object_info *object, enum cia402_op op);

#endif
