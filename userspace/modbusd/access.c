// SPDX-License-Identifier: GPL-2.0-only
/* From the registers of one request to one transaction, and back. */

#include <errno.h>

#include "job.h"
#include "log.h"

static const struct word unchanged = { .keep = UINT16_MAX };

int access_refuse(const struct access *access, int exception, unsigned int address,
		  const char *cause)
{
	log_limited("%s: axis %s: register %u: %s", access->peer->name, access->axis->name, address,
		    cause);
	return exception;
}

/* Of several causes the lowest code is reported: address, then value, then state. */
void job_refuse(struct job *job, int exception, unsigned int address, const char *cause)
{
	if (!job->exception || job->exception > exception)
		job->exception = access_refuse(job->access, exception, address, cause);
}

/* NULL for a hole, and for an address outside the map, which is refused. */
static const struct cell *cell_at(struct job *job, unsigned int address)
{
	const struct cell *cell;

	if (address - MAP_FIRST >= MAP_SIZE) {
		job_refuse(job, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, address, "outside the map");
		return NULL;
	}
	cell = &job->axis->cells[address - MAP_FIRST];
	return cell->row ? cell : NULL;
}

struct cia402_entry *job_add_entry(struct job *job, const struct cia402_object_info *object,
				   const struct cell *cell)
{
	job->cells[job->count] = cell;
	job->entries[job->count] = (struct cia402_entry){
		.index = object->index,
		.subindex = object->subindex,
	};
	return &job->entries[job->count++];
}

static int64_t extend(const struct cell *cell, uint32_t bits)
{
	if (cell->object->type > CIA402_TYPE_S32)
		return bits;
	return cell->row->words == 1 ? (int16_t)bits : (int32_t)bits;
}

static void add_write(struct job *job, const struct cell *cell, struct word low, struct word high)
{
	struct cia402_entry *entry = job_add_entry(job, cell->object, cell);

	entry->op = job->access->block ? CIA402_OP_BLOCK_WRITE : CIA402_OP_WRITE;
	entry->value = extend(cell, (uint32_t)high.value << 16 | low.value);
	entry->keep = extend(cell, (uint32_t)high.keep << 16 | low.keep);
}

static const struct word *written_at(const struct access *access, unsigned int address)
{
	unsigned int offset = address - access->write_address;

	return offset < access->write_count ? &access->written[offset] : NULL;
}

static void plan_long_write(struct job *job, const struct cell *cell)
{
	unsigned int address = cell->row->address;
	const struct word *first = written_at(job->access, address);
	const struct word *second = written_at(job->access, address + 1);
	struct first_words *waiting = &job->axis->first_words;

	if (!second && cell->object->flags & CIA402_OBJECT_WRITABLE) {
		job->slot = first_words_slot(waiting, job->peer, address);
		if (!job->slot)
			job_refuse(job, MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY, address,
				   "too many first words are waiting for their second");
		return;
	}

	if (!first) {
		const struct first_word *earlier = first_words_find(waiting, job->peer, address);

		first = earlier ? &earlier->word : &unchanged;
	}
	if (!second)
		second = &unchanged;

	if (job->axis->low_word_first)
		add_write(job, cell, *first, *second);
	else
		add_write(job, cell, *second, *first);
}

static void plan_writes(struct job *job)
{
	const struct access *access = job->access;
	unsigned int address = access->write_address, end = address + access->write_count;

	for (; address < end; address++) {
		const struct cell *cell = cell_at(job, address);

		if (!cell) {
			if (!access->block)
				job_refuse(job, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, address,
					   "no such register");
		} else if (cell->row->kind != REGISTER_OBJECT) {
			service_plan_write(job, cell, *written_at(access, address));
		} else if (cell->row->words == 1) {
			add_write(job, cell, *written_at(access, address), (struct word){ 0 });
		} else {
			plan_long_write(job, cell);
			address = cell->row->address + 1;
		}
	}
}

static void plan_reads(struct job *job)
{
	unsigned int address = job->access->read_address, end = address + job->access->read_count;

	for (; address < end; address++) {
		const struct cell *cell = cell_at(job, address);

		if (cell && cell->row->kind == REGISTER_OBJECT) {
			job_add_entry(job, cell->object, cell);
			address = cell->row->address + cell->row->words - 1;
		}
	}
}

int exception_for(uint32_t abort_code)
{
	switch (abort_code) {
	case CIA402_ABORT_READ_ONLY:
		return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
	case CIA402_ABORT_INCOMPATIBLE:
	case CIA402_ABORT_NO_HARDWARE:
	case CIA402_ABORT_INVALID_VALUE:
	case CIA402_ABORT_TOO_HIGH:
	case CIA402_ABORT_TOO_LOW:
		return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
	default:
		return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
	}
}

static void explain_refusals(struct job *job)
{
	for (size_t i = 0; i < job->count; i++) {
		const struct cia402_entry *entry = &job->entries[i];
		const struct cell *cell = job->cells[i];
		char cause[400];

		if (entry->abort_code && cell)
			job_refuse(job, exception_for(entry->abort_code), cell->row->address,
				   cia402_describe_refusal(cell->object, entry, cause,
							   sizeof(cause)));
	}
}

static void settle_first_words(struct job *job)
{
	const struct access *access = job->access;
	unsigned int last = access->write_address + access->write_count - 1;

	for (size_t i = 0; i < job->count; i++) {
		const struct cell *cell = job->cells[i];
		bool whole;

		if (job->entries[i].op == CIA402_OP_READ || cell->row->words == 1 ||
		    !(cell->object->flags & CIA402_OBJECT_WRITABLE))
			continue;
		whole = written_at(access, cell->row->address);
		first_words_forget(&job->axis->first_words, whole ? NULL : job->peer,
				   cell->row->address);
	}
	if (job->slot)
		first_word_store(job->slot, job->peer, last, *written_at(access, last));
}

static void fill_map(struct job *job, uint16_t *map)
{
	for (unsigned int i = 0; i < job->access->read_count; i++) {
		unsigned int offset = job->access->read_address - MAP_FIRST + i;
		const struct cell *cell = &job->axis->cells[offset];

		map[offset] = cell->row && !cell->object ? service_read(job, cell) : 0;
	}

	for (size_t i = 0; i < job->count; i++) {
		const struct cell *cell = job->cells[i];
		uint32_t value = job->entries[i].value;
		uint16_t *words;

		if (!cell || job->entries[i].op != CIA402_OP_READ)
			continue;
		words = &map[cell->row->address - MAP_FIRST];
		if (cell->row->words == 1) {
			words[0] = value;
		} else {
			words[!job->axis->low_word_first] = value;
			words[job->axis->low_word_first] = value >> 16;
		}
	}
}

int access_execute(const struct access *access, uint16_t *map)
{
	const struct peer *peer = access->peer;
	struct axis *axis = access->axis;
	const struct cia402_entry *order_after;
	unsigned int flags = peer->commands ? CIA402_TRANSFER_FEED_WATCHDOG : 0;
	struct job job;

	/* Field by field: an initializer would clear 10 kB of entries for every request. */
	job.axis = axis;
	job.peer = peer;
	job.access = access;
	job.exception = access->exception;
	job.count = 0;
	job.slot = NULL;
	job.has_interface = false;
	job.proposes = false;
	job.stores = false;

	if (access->write_count) {
		if (axis_read_word_order(axis, false))
			return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
		plan_writes(&job);
	}
	plan_reads(&job);
	order_after = job_add_entry(&job, axis->word_order, NULL);

	/* A request that we refuse still goes to the kernel, which picks out a stop. */
	if (job.exception)
		flags |= CIA402_TRANSFER_STOP_ONLY;
	if (cia402_transfer(axis->device, job.entries, job.count, flags)) {
		if (errno == ECANCELED)
			explain_refusals(&job);
		return job.exception ?: MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
	}

	settle_first_words(&job);
	axis_note_word_order(axis, order_after->value);
	fill_map(&job, map);
	return service_commit(&job);
}
