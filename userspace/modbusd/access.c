// SPDX-License-Identifier: GPL-2.0-only
/* From the registers of one request to one transaction, and back. */

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "access.h"
#include "log.h"

/* The largest request, FC23, and the word order. */
#define MAX_ENTRIES	(MODBUS_MAX_WR_WRITE_REGISTERS + MODBUS_MAX_WR_READ_REGISTERS + 1)

static const struct word unchanged = { .keep = UINT16_MAX };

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
};

/* Of several causes the lowest code is reported: address, then value, then state. */
static void refuse(struct job *job, int exception, unsigned int address, const char *cause)
{
	if (job->exception && job->exception <= exception)
		return;
	job->exception = exception;
	log_limited("%s: axis %s: register %u: %s", job->peer->name, job->axis->name, address,
		    cause);
}

/* NULL for a hole, and for an address outside the map, which is refused. */
static const struct cell *cell_at(struct job *job, unsigned int address)
{
	const struct cell *cell;

	if (address - MAP_FIRST >= MAP_SIZE) {
		refuse(job, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, address, "outside the map");
		return NULL;
	}
	cell = &job->axis->cells[address - MAP_FIRST];
	return cell->row ? cell : NULL;
}

static struct cia402_entry *add_entry(struct job *job, const struct cia402_object_info *object,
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
	struct cia402_entry *entry = add_entry(job, cell->object, cell);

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
			refuse(job, MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY, address,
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
				refuse(job, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, address,
				       "no such register");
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

		if (cell) {
			add_entry(job, cell->object, cell);
			address = cell->row->address + cell->row->words - 1;
		}
	}
}

static int exception_for(uint32_t abort_code)
{
	switch (abort_code) {
	case CIA402_ABORT_READ_ONLY:
		return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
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
		char cause[320], valid[160];

		if (!entry->abort_code || !cell)
			continue;
		snprintf(cause, sizeof(cause), "%s = %lld: %s; valid values: %s",
			 cell->object->name, (long long)entry->value,
			 cia402_abort_text(entry->abort_code),
			 cell->object->flags & CIA402_OBJECT_WRITABLE ?
				 cia402_valid_values(cell->object, valid, sizeof(valid)) :
				 "none");
		refuse(job, exception_for(entry->abort_code), cell->row->address, cause);
	}
}

static void note_word_order(struct axis *axis, bool low_word_first)
{
	if (axis->low_word_first != low_word_first)
		first_words_clear(&axis->first_words);
	axis->low_word_first = low_word_first;
}

static void settle_first_words(struct job *job)
{
	const struct access *access = job->access;
	unsigned int last = access->write_address + access->write_count - 1;

	for (size_t i = 0; i < job->count; i++)
		if (job->entries[i].op != CIA402_OP_READ && job->cells[i]->row->words == 2)
			first_words_forget(&job->axis->first_words, job->peer,
					   job->cells[i]->row->address);
	if (job->slot)
		first_word_store(job->slot, job->peer, last, *written_at(access, last));
}

static void fill_map(const struct job *job, uint16_t *map)
{
	memset(map, 0, MAP_SIZE * sizeof(*map));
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

/* Returns 0 with the registers that were read in @map, or a Modbus exception. */
int access_execute(struct axis *axis, const struct peer *peer, const struct access *access,
		   uint16_t map[MAP_SIZE])
{
	const struct cia402_object_info *order = axis->word_order;
	const struct cia402_entry *order_after;
	unsigned int flags = CIA402_TRANSFER_FEED_WATCHDOG;
	struct job job;
	int64_t value;

	job.axis = axis;
	job.peer = peer;
	job.access = access;
	job.exception = access->exception;
	job.count = 0;
	job.slot = NULL;

	if (access->write_count) {
		if (cia402_get(axis->device, order->index, order->subindex, &value))
			return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
		note_word_order(axis, value);
		plan_writes(&job);
	}
	plan_reads(&job);
	order_after = add_entry(&job, order, NULL);

	/* A request that we refuse still goes to the kernel, which picks out a stop. */
	if (job.exception)
		flags |= CIA402_TRANSFER_STOP_ONLY;
	if (cia402_transfer(axis->device, job.entries, job.count, flags)) {
		if (errno == ECANCELED)
			explain_refusals(&job);
		return job.exception ?: MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
	}

	settle_first_words(&job);
	note_word_order(axis, order_after->value);
	fill_map(&job, map);
	return 0;
}
