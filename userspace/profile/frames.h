/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PROFILE_FRAMES_H
#define PROFILE_FRAMES_H

#include <stddef.h>

#include "program.h"

#define ACK		0x06
#define NAK		0x15
#define MAX_ADDRESS	63
/* STX, address, R or W, block, three bytes a word, ETX and the checksum. */
#define FRAME_SIZE	(4 + 3 * BLOCK_WORDS + 2)

/* It starts as zeros. */
struct receiver {
	uint8_t bytes[FRAME_SIZE];
	size_t count;
};

struct request {
	unsigned int address;
	bool writes;
	unsigned int block;
	uint16_t words[BLOCK_WORDS];
};

/* Returns true if @byte completes a sound request. */
bool frame_receive(struct receiver *r, uint8_t byte, struct request *request);
/* The answer to a read, with the request's words. */
void frame_answer(const struct request *request, uint8_t bytes[FRAME_SIZE]);

#endif
