// SPDX-License-Identifier: GPL-2.0-only
/* The two process images as blocks of registers. A write of the receive image is one cycle. */

#include <errno.h>
#include <stdio.h>

#include "access.h"

static bool is_within(unsigned int address, unsigned int count, unsigned int first)
{
	return address >= first && address + count <= first + IMAGE_REGISTERS;
}

static int refuse_exchange(const struct access *access, const struct cia402_exchange *x)
{
	const struct cia402_object_info *object;
	char cause[200];

	switch (errno) {
	case ENOTCONN:
		return access_refuse(access, MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE, RX_IMAGE,
				     "process data needs network_state (2050:01) = 2");
	case EMSGSIZE:
		snprintf(cause, sizeof(cause), "the receive image has %u registers, not %u",
			 x->rx_size / 2, access->write_count);
		return access_refuse(access, MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE, RX_IMAGE, cause);
	case ECANCELED:
		object = cia402_object_by_index(access->axis->device, x->index, x->subindex);
		if (!object)
			break;
		snprintf(cause, sizeof(cause), "%s: %s", object->name,
			 cia402_abort_text(x->abort_code));
		return access_refuse(access, exception_for(x->abort_code), RX_IMAGE, cause);
	}
	return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
}

static void copy_out(uint16_t *registers, const uint8_t *image)
{
	for (size_t i = 0; i < IMAGE_REGISTERS; i++)
		registers[i] = image[2 * i] | image[2 * i + 1] << 8;
}

int images_execute(const struct access *access, uint16_t *map)
{
	struct cia402_exchange x = {
		.flags = access->peer->commands ? CIA402_TRANSFER_FEED_WATCHDOG : 0,
		.rx_size = 2 * access->write_count,
	};
	unsigned int address = access->read_address, count = access->read_count;
	int exception = access->exception;

	if (!access->write_count)
		x.flags |= CIA402_EXCHANGE_PEEK;
	else if (access->write_address != RX_IMAGE || access->write_count > IMAGE_REGISTERS ||
		 access->written[0].keep)
		return access_refuse(access, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS,
				     access->write_address,
				     "only the receive image can be written, and only whole");

	if (count && !is_within(address, count, RX_IMAGE) && !is_within(address, count, TX_IMAGE))
		exception = access_refuse(access, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, address,
					  "the read is not within one process image");
	if (exception)
		x.flags |= CIA402_TRANSFER_STOP_ONLY;

	for (size_t i = 0; i < access->write_count; i++) {
		x.rx[2 * i] = access->written[i].value;
		x.rx[2 * i + 1] = access->written[i].value >> 8;
	}
	if (cia402_exchange(access->axis->device, &x) || exception)
		return exception ?: refuse_exchange(access, &x);

	copy_out(map + RX_IMAGE - MAP_FIRST, x.rx);
	copy_out(map + TX_IMAGE - MAP_FIRST, x.tx);
	return 0;
}
