/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_REGISTERS_H
#define MODBUSD_REGISTERS_H

#include <stddef.h>
#include <stdint.h>

/* Addresses count from 0, as on the wire. Those in this span without a register are holes. */
#define MAP_FIRST	1000
#define MAP_SIZE	300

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
