/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_ACCESS_H
#define MODBUSD_ACCESS_H

#include <modbus.h>

#include "axis.h"
#include "peer.h"

/* What one request wants of the registers. Either count may be 0. */
struct access {
	struct axis *axis;
	const struct peer *peer;

	unsigned int write_address;
	unsigned int write_count;
	struct word *written;
	bool block;	/* holes, and read-only registers given their value, are skipped */

	unsigned int read_address;
	unsigned int read_count;

	int exception;	/* if the request is already known to be refused */
};

static inline unsigned int get_be16(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

/* Logs the cause, and returns @exception. */
int access_refuse(const struct access *access, int exception, unsigned int address,
		  const char *cause);
int exception_for(uint32_t abort_code);

/*
 * One for each part of the map. They return a Modbus exception, or 0 with the
 * registers that were read in @map, which starts at MAP_FIRST.
 */
int access_execute(const struct access *access, uint16_t *map);
int images_execute(const struct access *access, uint16_t *map);
int mailbox_execute(const struct access *access, uint16_t *map);

#endif
