// SPDX-License-Identifier: GPL-2.0-only
/* Bytes from the serial line. Whatever they are, the request after them has to get through. */

#include "frames.h"
#include "fuzz.h"
#include "machine.h"

static void carry_out(struct machine *m, struct request *request)
{
	uint8_t answer[FRAME_SIZE];

	if (request->writes)
		block_write(m, request->block, request->words);
	else if (block_read(m, request->block, request->words))
		frame_answer(request, answer);
}

/* Returns the number of requests. */
static int feed(struct machine *m, struct receiver *r, const uint8_t *bytes, size_t size)
{
	struct request request;
	int count = 0;

	for (size_t i = 0; i < size; i++) {
		if (frame_receive(r, bytes[i], &request)) {
			carry_out(m, &request);
			count++;
		}
	}
	return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint8_t read[] = { 0x02, 0x32, 0x52, 0x24, 0x03, 0x45 };
	static struct program p;
	static struct axis axis;
	struct receiver r = { };
	struct machine m;

	fake_axis_reset();
	if (!axis.handle)
		axis_open(&axis, FAKE_AXIS, 0);
	m = (struct machine){ .program = &p, .axis = axis, .override = 100, .step = -1,
			      .phase = PHASE_READY };
	axis_command(&m.axis, 0x0f);

	feed(&m, &r, data, size);
	assert(feed(&m, &r, read, sizeof(read)) == 1);

	/* The same bytes as requests, since few would get past the checksum. */
	for (size_t record = 2 * BLOCK_WORDS + 1; size >= record; data += record, size -= record) {
		struct request request = { .writes = *data & 0x80, .block = *data & 0x7f };

		memcpy(request.words, data + 1, sizeof(request.words));
		carry_out(&m, &request);
	}
	return 0;
}
