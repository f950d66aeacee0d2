/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef COMMON_REGISTERS_H
#define COMMON_REGISTERS_H

#include <stddef.h>
#include <stdint.h>

/* Addresses count from 0, as on the wire. Those in this span without a register are holes. */
#define MAP_FIRST	1000
#define MAP_SIZE	300

/* The blocks above the CSD MT's range. */
#define RX_IMAGE		2000
#define TX_IMAGE		2100
#define IMAGE_REGISTERS		32
#define MAILBOX			2200
#define MAILBOX_REGISTERS	40
#define MAP_END			(MAILBOX + MAILBOX_REGISTERS)

enum register_kind {
	REGISTER_OBJECT,
	REGISTER_SAVE,
	REGISTER_RESTORE,
	REGISTER_NETWORK,
	REGISTER_MAC,
};

struct register_row {
	uint16_t address;
	uint8_t words;
	const char *object;
	enum register_kind kind;
};

extern const struct register_row register_rows[];
extern const size_t register_row_count;

#endif
