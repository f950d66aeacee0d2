// SPDX-License-Identifier: GPL-2.0-only
/*
 * The serial protocol's frames. No byte between STX and ETX can be either of them, so
 * an STX always begins a frame anew, unless it is the right checksum of the one before.
 */

#include "frames.h"

#define STX		0x02
#define ETX		0x03
#define HEADER_SIZE	4
/* Added to the address, and to each six bits of a word. */
#define OFFSET		0x30

static uint8_t checksum(const uint8_t *bytes, size_t count)
{
	uint8_t sum = 0;

	while (count--)
		sum ^= *bytes++;
	return sum;
}

/* @count is without the checksum. A read with words is another drive's answer, or our echo. */
static bool decode(const uint8_t *bytes, size_t count, struct request *request)
{
	const uint8_t *data = bytes + HEADER_SIZE;

	*request = (struct request){ .address = bytes[1] - OFFSET, .writes = bytes[2] == 'W',
				     .block = bytes[3] };
	if (!request->writes)
		return bytes[2] == 'R' && count == HEADER_SIZE + 1;
	if (count != FRAME_SIZE - 1)
		return false;

	for (int i = 0; i < BLOCK_WORDS; i++) {
		unsigned int bits = 0;

		for (int part = 0; part < 3; part++, data++) {
			if (*data < OFFSET || *data > OFFSET + 0x3f)
				return false;
			bits = bits << 6 | (*data - OFFSET);
		}
		request->words[i] = bits >> 2;
	}
	return true;
}

bool frame_receive(struct receiver *r, uint8_t byte, struct request *request)
{
	size_t count = r->count;
	bool last = count && r->bytes[count - 1] == ETX;

	r->count = 0;
	if (last && count > HEADER_SIZE && byte == checksum(r->bytes, count) &&
	    decode(r->bytes, count, request))
		return true;

	if (byte == STX)
		count = 0;
	else if (last || !count || count == FRAME_SIZE - 1)
		return false;
	r->bytes[count] = byte;
	r->count = count + 1;
	return false;
}

void frame_answer(const struct request *request, uint8_t bytes[FRAME_SIZE])
{
	uint8_t *next = bytes;

	*next++ = STX;
	*next++ = request->address + OFFSET;
	*next++ = 'R';
	*next++ = request->block;
	for (int i = 0; i < BLOCK_WORDS; i++)
		for (int shift = 12; shift >= 0; shift -= 6)
			*next++ = OFFSET + (request->words[i] << 2 >> shift & 0x3f);
	*next++ = ETX;
	*next = checksum(bytes, FRAME_SIZE - 1);
}
