/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_H
#define CIA402CTL_H

#include <libcia402.h>

#define EXIT_USAGE	2

/* A command gets the arguments after its name, and returns the exit status. */
int command_get(const char *device, int argc, char **argv);
int command_set(const char *device, int argc, char **argv);
int command_status(const char *device, int argc, char **argv);

/* These exit with a message if they fail. */
struct cia402 *open_axis(const char *device, unsigned int flags);
void read_objects(struct cia402 *axis, const char *const *names, size_t count, int64_t *values);

#endif
