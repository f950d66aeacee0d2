// SPDX-License-Identifier: GPL-2.0-only
/* Reads and writes of objects: all or nothing, but a stop is never refused. */

#include <linux/errno.h>
#include <linux/kernel.h>

#include "drive.h"
#include "rules.h"
#include "transaction.h"

void cia402_transaction_resolve(struct cia402_transaction *t, u32 capabilities)
{
	unsigned int i;

	for (i = 0; i < t->count; i++) {
		struct cia402_entry *entry = &t->entries[i];
		const struct cia402_object *object;

		object = cia402_object_find(entry->index, entry->subindex, &entry->abort_code);
		t->objects[i] = object ? cia402_object_on(object, capabilities) : NULL;
		if (object && object->type == CIA402_TYPE_STRING)
			entry->abort_code = entry->op == CIA402_OP_READ ? CIA402_ABORT_WRONG_TYPE :
									  CIA402_ABORT_READ_ONLY;
	}
}

static bool is_valid_write(const struct cia402_entry *entry)
{
	return entry->op != CIA402_OP_READ && !entry->abort_code;
}

static u32 check_value(const struct cia402_drive *d, const struct cia402_object *object,
		       struct cia402_entry *entry)
{
	s64 present = cia402_od_get(&d->od, object);

	entry->value = cia402_rules_canonical(object, (entry->value & ~entry->keep) |
						      (present & entry->keep));
	if (object->flags & CIA402_OBJECT_WRITABLE)
		return cia402_rules_check_value(object, entry->value);
	return entry->op == CIA402_OP_BLOCK_WRITE && entry->value == present ?
		0 : CIA402_ABORT_READ_ONLY;
}

/* Writing an object's present value has no effect, and so is allowed in any state. */
static bool changes(const struct cia402_drive *d, const struct cia402_transaction *t,
		    unsigned int i)
{
	return is_valid_write(&t->entries[i]) &&
	       t->entries[i].value != cia402_od_get(&d->od, t->objects[i]);
}

/* From its default. */
static bool changes_or_departs(const struct cia402_drive *d, const struct cia402_transaction *t,
			       unsigned int i)
{
	return changes(d, t, i) ||
	       (is_valid_write(&t->entries[i]) &&
		t->entries[i].value != cia402_object_default(t->objects[i], &d->board));
}

static void check_values(const struct cia402_drive *d, struct cia402_transaction *t)
{
	unsigned int i;

	for (i = 0; i < t->count; i++)
		if (is_valid_write(&t->entries[i]))
			t->entries[i].abort_code = check_value(d, t->objects[i], &t->entries[i]);
}

/* Fills in the other abort codes, and makes @next the objects as the writes would leave them. */
static void check_rules(const struct cia402_drive *d, struct cia402_transaction *t,
			struct cia402_od *next)
{
	bool restore = t->flags & CIA402_TRANSFER_RESTORE;
	/* A setting made now would be lost to the restore that is still to come. */
	bool overwritten = !restore && d->od.parameter_state == CIA402_PARAMETERS_AWAITED;
	unsigned int i;

	*next = d->od;
	if (restore) {
		cia402_od_reset(next, &d->board, CIA402_OBJECT_STORABLE);
		next->network_state =
			min_t(u8, next->network_state, CIA402_NETWORK_PRE_OPERATIONAL);
	}

	for (i = 0; i < t->count; i++) {
		struct cia402_entry *entry = &t->entries[i];

		if (is_valid_write(entry) && entry->index != CIA402_CONTROLWORD_INDEX &&
		    !(t->objects[i]->flags & CIA402_OBJECT_ACTION))
			entry->abort_code = cia402_rules_write(next, t->objects[i], entry->value,
							       restore);
	}

	for (i = 0; i < t->count; i++) {
		/* A restore has to fit the defaults around it, whatever was there before. */
		if (restore ? !changes_or_departs(d, t, i) : !changes(d, t, i))
			continue;
		if (overwritten && t->objects[i]->flags & CIA402_OBJECT_STORABLE)
			t->entries[i].abort_code = CIA402_ABORT_DEVICE_STATE;
		else
			t->entries[i].abort_code = cia402_rules_check(d, next, t->objects[i]);
	}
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
}

static void apply(struct cia402_drive *d, const struct cia402_transaction *t,
		  const struct cia402_od *next)
{
	unsigned int i;

	d->od = *next;
	if (t->flags & CIA402_TRANSFER_RESTORE)
		cia402_storage_restored(d);
	for (i = 0; i < t->count; i++)
		if (t->objects[i]->flags & CIA402_OBJECT_ACTION && changes(d, t, i))
			cia402_rules_act(d, t->objects[i]);
	cia402_drive_update(d);
}

static bool has_writes(const struct cia402_transaction *t)
{
	unsigned int i;

	for (i = 0; i < t->count; i++)
		if (t->entries[i].op != CIA402_OP_READ)
			return true;
	return t->flags & CIA402_TRANSFER_RESTORE;
}

static int verdict(const struct cia402_drive *d, const struct cia402_transaction *t)
{
	unsigned int i;

	if (t->flags & CIA402_TRANSFER_RESTORE && cia402_enabled(d))
		return -EBUSY;
	for (i = 0; i < t->count; i++)
		if (t->entries[i].abort_code)
			return -ECANCELED;
	return t->flags & CIA402_TRANSFER_STOP_ONLY ? -ECANCELED : 0;
}

/* To a cyclic mode, a write of its target is a cycle even if the value is the same. */
static int find_set_point(const struct cia402_drive *d, const struct cia402_transaction *t)
{
	int i = t->count;

	while (i-- && (!is_valid_write(&t->entries[i]) ||
		       t->entries[i].index != d->motion.selected->cyclic_target))
		;
	return i;
}

/* Whether no object changes but a cyclic mode's target, which has no rules and no side effects. */
static bool is_routine(const struct cia402_drive *d, const struct cia402_transaction *t)
{
	unsigned int i;

	for (i = 0; i < t->count; i++)
		if (t->entries[i].index != d->motion.selected->cyclic_target &&
		    t->entries[i].index != CIA402_CONTROLWORD_INDEX && changes(d, t, i))
			return false;
	return !(t->flags & CIA402_TRANSFER_RESTORE);
}

static void write_controlwords(struct cia402_drive *d, const struct cia402_transaction *t,
			       bool refused)
{
	unsigned int i;

	for (i = 0; i < t->count; i++) {
		const struct cia402_entry *entry = &t->entries[i];

		if (!is_valid_write(entry) || entry->index != CIA402_CONTROLWORD_INDEX ||
		    (entry->value == d->od.controlword && cia402_state_obeys(d, entry->value)))
			continue;
		if (refused)
			salvage_stop(d, entry->value);
		else
			write_controlword(d, entry->value);
		cia402_drive_update(d);
	}
}

void cia402_transaction_begin(struct cia402_drive *d, u32 flags)
{
	if (flags & CIA402_TRANSFER_FEED_WATCHDOG)
		cia402_protection_feed_watchdog(d);
	cia402_drive_update(d);
}

/* Checks and applies the writes. Returns 0, or the errno of a refused transfer. */
int cia402_transaction_commit(struct cia402_drive *d, struct cia402_transaction *t)
{
	bool routine;
	int err, set_point;

	if (!has_writes(t))
		return verdict(d, t);

	check_values(d, t);
	routine = is_routine(d, t);
	if (!routine)
		check_rules(d, t, &d->next);
	err = verdict(d, t);
	if (!err && !routine)
		apply(d, t, &d->next);

	set_point = err ? -1 : find_set_point(d, t);
	if (set_point >= 0)
		cia402_od_set(&d->od, t->objects[set_point], t->entries[set_point].value);
	write_controlwords(d, t, err);
	if (set_point >= 0) {
		d->motion.selected->set_point(d);
		cia402_drive_publish_status(d);
	}
	return err;
}

void cia402_transaction_read(const struct cia402_drive *d, struct cia402_transaction *t)
{
	unsigned int i;

	for (i = 0; i < t->count; i++)
		if (t->entries[i].op == CIA402_OP_READ && !t->entries[i].abort_code)
			t->entries[i].value = cia402_rules_read(d, t->objects[i]);
}
