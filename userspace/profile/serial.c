// SPDX-License-Identifier: GPL-2.0-only
/* The serial line to a host. */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#include "machine.h"
#include "serial.h"

/* After this, a frame that was begun is given up: a later byte must not complete a move. */
#define SILENCE_MS	100

void serial_open(struct serial *s)
{
	struct termios settings;

	s->fd = open(s->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (s->fd < 0 || tcgetattr(s->fd, &settings))
		err(EXIT_FAILURE, "%s", s->path);

	cfmakeraw(&settings);
	settings.c_cflag = (settings.c_cflag & ~(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
	settings.c_iflag &= ~IXOFF;
	if (cfsetspeed(&settings, B9600) || tcsetattr(s->fd, TCSAFLUSH, &settings))
		err(EXIT_FAILURE, "%s", s->path);
}

/* A host that does not read loses the answer. */
static void answer(const struct serial *s, struct machine *m, struct request *request)
{
	uint8_t bytes[FRAME_SIZE] = { NAK };
	size_t count = 1;

	if (request->writes && block_write(m, request->block, request->words)) {
		bytes[0] = ACK;
	} else if (!request->writes && block_read(m, request->block, request->words)) {
		frame_answer(request, bytes);
		count = FRAME_SIZE;
	}
	if (write(s->fd, bytes, count) < 0 && errno != EAGAIN)
		warn("%s", s->path);
}

int serial_serve(struct serial *s, struct machine *m)
{
	uint8_t bytes[2 * FRAME_SIZE];
	ssize_t count = read(s->fd, bytes, sizeof(bytes));
	struct request request;

	if (count < 0 && errno == EAGAIN)
		return 0;
	if (count <= 0) {
		warnx("%s: the line has gone", s->path);
		return -1;
	}

	if (m->now_ms - s->heard_ms > SILENCE_MS)
		s->receiver.count = 0;
	s->heard_ms = m->now_ms;
	for (ssize_t i = 0; i < count; i++)
		if (frame_receive(&s->receiver, bytes[i], &request) &&
		    request.address == s->address)
			answer(s, m, &request);
	return 0;
}
