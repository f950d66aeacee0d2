// SPDX-License-Identifier: GPL-2.0-only
/* The mailbox: any object by its index, with the abort code as the answer. */

#include <errno.h>
#include <string.h>

#include "access.h"
#include "clock.h"

/* Another client may then have it. */
#define IDLE_NS	(60 * SECONDS)

enum { COMMAND, INDEX, SUBINDEX, LENGTH, VALUE, ABORT_CODE = VALUE + 2, TEXT = ABORT_CODE + 2 };
enum { COMMAND_NONE, COMMAND_READ, COMMAND_WRITE };

static struct mailbox *find_mailbox(const struct access *access)
{
	struct mailbox *box = access->axis->mailboxes, *idle = NULL;
	uint64_t now = now_ns();

	for (; box < access->axis->mailboxes + MAX_MAILBOXES; box++) {
		if (box->used_ns && IN6_ARE_ADDR_EQUAL(&box->client, &access->peer->address))
			return box;
		if (!box->used_ns || (!idle && now - box->used_ns > IDLE_NS))
			idle = box;
	}
	if (idle && access->write_count)
		*idle = (struct mailbox){ .client = access->peer->address };
	return access->write_count ? idle : NULL;
}

static void put_long(uint16_t *words, uint32_t value, bool low_word_first)
{
	words[!low_word_first] = value;
	words[low_word_first] = value >> 16;
}

static unsigned int size_of(const struct cia402_object_info *object)
{
	return 1U << (object->type - CIA402_TYPE_S8) % 3;
}

/* A negative value fills all 32 bits, or only as many as the object has. */
static int64_t to_value(const struct cia402_object_info *object, uint32_t bits)
{
	uint64_t span = 1ULL << 8 * size_of(object);

	if (object->type > CIA402_TYPE_S32)
		return bits;
	return bits >= span / 2 && bits < span ? (int64_t)bits - (int64_t)span : (int32_t)bits;
}

static int read_text(const struct access *access, uint16_t *box)
{
	char text[CIA402_STRING_SIZE] = "";

	if (cia402_get_string(access->axis->device, box[INDEX], box[SUBINDEX], text))
		return -1;
	for (size_t i = 0; i < sizeof(text) / 2; i++)
		box[TEXT + i] = get_be16((uint8_t *)text + 2 * i);
	put_long(&box[VALUE], strlen(text), access->axis->low_word_first);
	return 0;
}

/* Leaves the answer in @box. Returns -1 if the axis has gone. */
static int carry_out(const struct access *access, uint16_t *box)
{
	const struct cia402_object_info *object =
		cia402_object_by_index(access->axis->device, box[INDEX], box[SUBINDEX]);
	bool low_word_first = access->axis->low_word_first, reads = box[COMMAND] == COMMAND_READ;
	bool is_text = object && object->type == CIA402_TYPE_STRING, is_number = object && !is_text;
	struct cia402_entry entry = {
		.index = box[INDEX],
		.subindex = box[SUBINDEX],
		.op = reads ? CIA402_OP_READ : CIA402_OP_WRITE,
	};
	unsigned int flags = access->exception ? CIA402_TRANSFER_STOP_ONLY : 0;

	if (is_number && !reads)
		entry.value = to_value(object, (uint32_t)box[VALUE + low_word_first] << 16 |
						       box[VALUE + !low_word_first]);
	if (is_number && box[LENGTH] && box[LENGTH] != size_of(object))
		flags = CIA402_TRANSFER_STOP_ONLY;

	memset(&box[ABORT_CODE], 0, (MAILBOX_REGISTERS - ABORT_CODE) * sizeof(*box));
	if (is_text && reads)
		return read_text(access, box);
	if (cia402_transfer(access->axis->device, &entry, 1, flags) && errno != ECANCELED)
		return -1;

	if (flags)
		entry.abort_code = CIA402_ABORT_WRONG_TYPE;
	if (reads)
		put_long(&box[VALUE], entry.abort_code ? 0 : entry.value, low_word_first);
	put_long(&box[ABORT_CODE], entry.abort_code, low_word_first);
	return 0;
}

/* Makes the write in @box, a copy. Returns 0 or an exception. */
static int post(const struct access *access, uint16_t *box)
{
	unsigned int first = access->write_address - MAILBOX;

	/* A PLC may write the whole block back, with the last answer in it. */
	if (first >= ABORT_CODE || first + access->write_count > MAILBOX_REGISTERS)
		return access_refuse(access, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS,
				     access->write_address, "only 2200 to 2205 can be written");

	for (unsigned int i = 0; i < access->write_count && first + i < ABORT_CODE; i++) {
		const struct word *word = &access->written[i];

		box[first + i] = word->value | (box[first + i] & word->keep);
	}
	if (box[COMMAND] > COMMAND_WRITE || box[SUBINDEX] > UINT8_MAX)
		return access_refuse(access, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE,
				     access->write_address,
				     "the command is 0, 1 or 2, and the sub-index at most 255");

	if (first == COMMAND && box[COMMAND] != COMMAND_NONE && carry_out(access, box))
		return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
	return 0;
}

int mailbox_execute(const struct access *request, uint16_t *map)
{
	struct mailbox *mailbox = find_mailbox(request);
	uint16_t *box = map + MAILBOX - MAP_FIRST;
	struct access access = *request;
	int exception;

	if (access.read_count &&
	    (access.read_address < MAILBOX ||
	     access.read_address + access.read_count > MAILBOX + MAILBOX_REGISTERS))
		access.exception = access_refuse(&access, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS,
						 access.read_address,
						 "the read is not within the mailbox");
	if (axis_read_word_order(access.axis, access.peer->commands))
		return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;

	memset(box, 0, sizeof(mailbox->registers));
	if (mailbox)
		memcpy(box, mailbox->registers, sizeof(mailbox->registers));
	if (!access.write_count)
		return access.exception;
	if (!mailbox)
		access.exception = access_refuse(&access, MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY,
						 MAILBOX, "all mailboxes are in use");

	exception = post(&access, box) ?: access.exception;
	if (mailbox && !exception) {
		memcpy(mailbox->registers, box, sizeof(mailbox->registers));
		mailbox->used_ns = now_ns();
	}
	return exception;
}
