// SPDX-License-Identifier: GPL-2.0-only
/* A client's bytes, in pieces. Each whole request has to get one sound reply. */

#include <sys/socket.h>
#include <unistd.h>

#include "client.h"
#include "fuzz.h"

static size_t frame_size(const uint8_t *frame)
{
	return MBAP_UNIT + get_be16(frame + MBAP_LENGTH);
}

/* The socket keeps each reply apart. */
static void check_replies(int socket, const uint8_t **request)
{
	uint8_t reply[2 * MODBUS_TCP_MAX_ADU_LENGTH];
	ssize_t size;

	while ((size = recv(socket, reply, sizeof(reply), 0)) > 0) {
		assert(size >= MBAP_SIZE + 2 && size <= MODBUS_TCP_MAX_ADU_LENGTH);
		assert((size_t)size == frame_size(reply));
		assert(!memcmp(reply, *request, MBAP_LENGTH));
		assert(reply[MBAP_UNIT] == (*request)[MBAP_UNIT]);
		assert(!((reply[MBAP_SIZE] ^ (*request)[MBAP_SIZE]) & 0x7f));
		*request += frame_size(*request);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const names[] = { FAKE_AXIS };
	static struct axes axes;
	static modbus_t *modbus;
	static int sockets[2];
	const uint8_t *unanswered = data + 1;
	struct client client;
	size_t piece;

	if (!modbus) {
		modbus = modbus_new_tcp("127.0.0.1", 0);
		assert(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, sockets));
		axes_init(&axes, names, 1);
		assert(axes_refresh(&axes));
	}
	if (!size)
		return 0;

	fake_axis_reset();
	first_words_clear(&axes.list->first_words);
	memset(axes.list->mailboxes, 0, sizeof(axes.list->mailboxes));
	client = (struct client){ .socket = sockets[0], .peer.commands = *data != 0 };
	piece = 256 - *data;

	for (size_t sent = 1; sent < size; sent += piece) {
		size_t length = size - sent < piece ? size - sent : piece;
		int over;

		assert(send(sockets[1], data + sent, length, 0) > 0);
		do {
			over = client_service(&client, modbus, &axes);
			check_replies(sockets[1], &unanswered);
		} while (!over && client.blocked);
		if (over)
			return 0;
	}
	assert(unanswered + client.buffered == data + size);
	return 0;
}
