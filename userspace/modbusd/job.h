/* SPDX-License-Identifier: GPL-2.0-only */
/* One request on its way to becoming a transaction; shared by access.c and service.c. */
#ifndef MODBUSD_JOB_H
#define MODBUSD_JOB_H

#include "access.h"
#include "host.h"

/* The largest request, FC23, and the word order. */
#define MAX_ENTRIES	(MODBUS_MAX_WR_WRITE_REGISTERS + MODBUS_MAX_WR_READ_REGISTERS + 1)

struct job {
	struct axis *axis;
	const struct peer *peer;
	const struct access *access;
	int exception;

	size_t count;
	struct cia402_entry entries[MAX_ENTRIES];
	const struct cell *cells[MAX_ENTRIES];

	/* For a write that ends on the first word of a 32-bit value. */
	struct first_word *slot;

	/* The host's interface as the writes leave it, once a register has needed it. */
	bool has_interface;
	bool proposes;
	bool stores;
	struct interface interface;
};

void job_refuse(struct job *job, int exception, unsigned int address, const char *cause);
struct cia402_entry *job_add_entry(struct job *job, const struct cia402_object_info *object,
				   const struct cell *cell);

/* service.c, for the registers that are not simply an object. */
void service_plan_write(struct job *job, const struct cell *cell, struct word word);
int service_commit(struct job *job);
uint16_t service_read(struct job *job, const struct cell *cell);

#endif
