/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_MAILBOX_H
#define MODBUSD_MAILBOX_H

#include <stdint.h>

#include "peer.h"
#include "registers.h"

#define MAX_MAILBOXES	32

/* One for each client address, because many clients connect anew for each request. */
struct mailbox {
	struct in6_addr client;
	uint64_t used_ns;	/* 0 if never */
	uint16_t registers[MAILBOX_REGISTERS];
};

#endif
