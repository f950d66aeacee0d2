/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PROFILE_RUN_H
#define PROFILE_RUN_H

#include "machine.h"
#include "serial.h"

/* For a machine that has its program, axis and options. Returns the exit status. */
int run_program(struct machine *m, struct serial *serial, bool once);

#endif
