// SPDX-License-Identifier: GPL-2.0-only
/* Reads and writes of objects: all or nothing, but a stop is never refused. */

#include <linux/kernel.h>

#include "drive.h"
#include "transaction.h"

void cia402_transaction_resolve(struct cia402_transaction *t)
{
	unsigned int i;

	for (i = 0; i < t->count; i++) {
		struct cia402_entry *entry = &t->entries[i];

		t->objects[i] = cia402_object_find(entry->index, entry->subindex,
						   &entry->abort_code);
	}
}

static u32 check_write(const struct cia402_drive *d, const struct cia402_object *object,
		       struct cia402_entry *entry)
{
	s64 present = cia402_od_get(&d->od, object);
	u32 abort_code;

	entry->value = (entry->value & ~entry->keep) | (present & entry->keep);

	if (!(object->flags & CIA402_OBJECT_WRITABLE))
		return entry->op == CIA402_OP_BLOCK_WRITE && entry->value == present ?
			0 : CIA402_ABORT_READ_ONLY;

	abort_code = cia402_object_check(object, entry->value);
	if (abort_code || entry->value == present)
		return abort_code;

	if (object->flags & CIA402_OBJECT_NOT_WHILE_ENABLED && d->state.powered)
		return CIA402_ABORT_DEVICE_STATE;
	return 0;
}

static void write_controlword(struct cia402_drive *d, u16 word)
{
	u16 rose = word & ~d->od.controlword;

	d->od.controlword = word;
	if (rose & CW_FAULT_RESET)
		cia402_faults_reset(d);

	/* CiA 402 has no commands with the reset bit set. A stop is one all the same. */
	if (word & CW_FAULT_RESET)
		cia402_state_lower(d, word);
	else
		cia402_state_command(d, word);

	cia402_motion_update(d);
	cia402_motion_control(d, rose);
}

/* Takes from a refused word only what stops. */
static void salvage_stop(struct cia402_drive *d, u16 word)
{
	if (cia402_state_lower(d, word))
		d->od.controlword = (d->od.controlword & ~CW_COMMAND) | (word & CW_COMMAND);
	d->od.controlword |= word & CW_HALT;
	cia402_motion_control(d, 0);
}

static bool is_valid_write(const struct cia402_entry *entry)
{
	return entry->op != CIA402_OP_READ && !entry->abort_code;
}

static void apply_settings(struct cia402_drive *d, const struct cia402_transaction *t)
{
	unsigned int i;

	for (i = 0; i < t->count; i++) {
		const struct cia402_entry *entry = &t->entries[i];

		if (is_valid_write(entry) && entry->index != CIA402_CONTROLWORD_INDEX)
			cia402_od_set(&d->od, t->objects[i], entry->value);
	}
}

/* Checks and applies the writes. Returns false if the transaction is refused. */
bool cia402_transaction_write(struct cia402_drive *d, struct cia402_transaction *t)
{
	bool refused = t->flags & CIA402_TRANSFER_STOP_ONLY;
	bool writes = false;
	unsigned int i;

	if (t->flags & CIA402_TRANSFER_FEED_WATCHDOG)
		cia402_faults_feed_watchdog(d);
	cia402_drive_update(d);

	for (i = 0; i < t->count; i++) {
		struct cia402_entry *entry = &t->entries[i];

		if (is_valid_write(entry)) {
			entry->abort_code = check_write(d, t->objects[i], entry);
			writes = true;
		}
		if (entry->abort_code)
			refused = true;
	}
	if (!writes)
		return !refused;

	if (!refused) {
		apply_settings(d, t);
		cia402_drive_update(d);
	}

	for (i = 0; i < t->count; i++) {
		const struct cia402_entry *entry = &t->entries[i];

		if (!is_valid_write(entry) || entry->index != CIA402_CONTROLWORD_INDEX)
			continue;
		if (refused)
			salvage_stop(d, entry->value);
		else
			write_controlword(d, entry->value);
		cia402_drive_update(d);
	}
	return !refused;
}

void cia402_transaction_read(const struct cia402_drive *d, struct cia402_transaction *t)
{
	unsigned int i;

	for (i = 0; i < t->count; i++)
		if (t->entries[i].op == CIA402_OP_READ && t->objects[i])
			t->entries[i].value = cia402_od_get(&d->od, t->objects[i]);
}
