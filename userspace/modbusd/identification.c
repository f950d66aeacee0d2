// SPDX-License-Identifier: GPL-2.0-only
/* FC43/14, Read Device Identification: the three basic objects. */

#include <string.h>

#include "request.h"

#define MEI_DEVICE_ID		14
#define READ_ONE_OBJECT		4
#define BASIC_AND_INDIVIDUAL	0x81

/* Vendor, product code and revision. */
static const char *const objects[] = { "cia402", "cia402-modbusd", VERSION };

int identify(const uint8_t *pdu, size_t length, uint8_t reply[MODBUS_MAX_PDU_LENGTH])
{
	size_t first, end = sizeof(objects) / sizeof(*objects), used = 0;

	if (length < 2 || pdu[1] != MEI_DEVICE_ID)
		return -MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
	if (length != 4 || pdu[2] < 1 || pdu[2] > READ_ONE_OBJECT)
		return -MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;

	first = pdu[3];
	if (pdu[2] == READ_ONE_OBJECT) {
		if (first >= end)
			return -MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
		end = first + 1;
	} else if (first >= end) {
		first = 0;	/* a stream from an unknown object starts over */
	}

	reply[used++] = pdu[0];
	reply[used++] = pdu[1];
	reply[used++] = pdu[2];
	reply[used++] = BASIC_AND_INDIVIDUAL;
	reply[used++] = 0;	/* no more follows */
	reply[used++] = 0;	/* so no next object */
	reply[used++] = end - first;
	for (size_t id = first; id < end; id++) {
		size_t size = strlen(objects[id]);

		reply[used++] = id;
		reply[used++] = size;
		memcpy(reply + used, objects[id], size);
		used += size;
	}
	return (int)used;
}
