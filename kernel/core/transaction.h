/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_TRANSACTION_H
#define CIA402_TRANSACTION_H

#include <linux/cia402.h>
#include <linux/types.h>

struct cia402_drive;
struct cia402_object;

struct cia402_transaction {
	struct cia402_entry *entries;
	const struct cia402_object **objects;	/* one an entry; NULL if there is no such object */
	unsigned int count;
	u32 flags;				/* CIA402_TRANSFER_* */
};

/* Touches no drive, so it can be done before taking the lock. */
void cia402_transaction_resolve(struct cia402_transaction *t, u32 capabilities);

void cia402_transaction_begin(struct cia402_drive *d, u32 flags);
int cia402_transaction_commit(struct cia402_drive *d, struct cia402_transaction *t);
void cia402_transaction_read(const struct cia402_drive *d, struct cia402_transaction *t);

#endif
