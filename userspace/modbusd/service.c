// SPDX-License-Identifier: GPL-2.0-only
/* The service registers: save and restore, which take signatures, and the host's network. */

#include "job.h"

#define FIRST_NETWORK_REGISTER	1130
#define FIRST_MAC_REGISTER	1250

#define STORE_NETWORK		0x1111

static struct interface *interface(struct job *job)
{
	if (!job->has_interface)
		job->interface = host_interface(job->peer);
	job->has_interface = true;
	return &job->interface;
}

uint16_t service_read(struct job *job, const struct cell *cell)
{
	size_t address = cell->row->address;

	switch (cell->row->kind) {
	case REGISTER_NETWORK:
		return interface(job)->network[address - FIRST_NETWORK_REGISTER];
	case REGISTER_MAC:
		return get_be16(interface(job)->mac + 2 * (address - FIRST_MAC_REGISTER));
	default:
		return 0;
	}
}

/* A register takes the low half of its object's signature. */
static void plan_signature(struct job *job, const struct cell *cell, uint16_t value)
{
	bool save = cell->row->kind == REGISTER_SAVE;
	uint32_t signature = save ? CIA402_SAVE_SIGNATURE : CIA402_LOAD_SIGNATURE;
	unsigned int address = cell->row->address;

	if (value == (uint16_t)signature) {
		struct cia402_entry *entry = job_add_entry(job, cell->object, cell);

		entry->op = CIA402_OP_WRITE;
		entry->value = signature;
	} else if (save && value == STORE_NETWORK) {
		int exception;
		const char *cause = host_check_store(interface(job), &exception);

		if (cause)
			job_refuse(job, exception, address, cause);
		job->stores = true;
	} else {
		job_refuse(job, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, address,
			   save ? "takes only 0x6173 or 0x1111" : "takes only 0x6f6c");
	}
}

void service_plan_write(struct job *job, const struct cell *cell, struct word word)
{
	uint16_t present = service_read(job, cell), value = word.value | (present & word.keep);
	unsigned int address = cell->row->address;

	if (cell->row->kind == REGISTER_MAC && (value != present || !job->access->block)) {
		job_refuse(job, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, address, "it is read-only");
	} else if (value == present) {
		return;
	} else if (cell->row->kind != REGISTER_NETWORK) {
		plan_signature(job, cell, value);
	} else if (value > UINT8_MAX) {
		job_refuse(job, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, address, "takes 0 to 255");
	} else {
		interface(job)->network[address - FIRST_NETWORK_REGISTER] = value;
		job->proposes = true;
	}
}

/* Once the transaction has been accepted. Returns 0 or an exception. */
int service_commit(struct job *job)
{
	if (job->proposes)
		host_propose(&job->interface);
	return job->stores && host_store(&job->interface) ?
		       MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE :
		       0;
}
