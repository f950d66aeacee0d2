// SPDX-License-Identifier: GPL-2.0-only
/* Loopback clients that each read 1001-1021 over and over. Prints the replies a second. */

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <sys/epoll.h>

#include "common.h"

#define MAX_CLIENTS	64
#define FIRST		1001
#define COUNT		21
#define FUNCTION	3
#define FUNCTION_AT	7
#define REPLY_SIZE	(9 + 2 * COUNT)
#define PATIENCE_MS	10000

static void ask(int fd)
{
	static const uint8_t request[] = {
		0, 1, 0, 0, 0, 6, 1, FUNCTION, FIRST >> 8, FIRST & 0xff, 0, COUNT
	};

	if (send(fd, request, sizeof(request), 0) != sizeof(request))
		err(EXIT_FAILURE, "send");
}

static void take_reply(int fd)
{
	uint8_t reply[REPLY_SIZE + 1];

	if (recv(fd, reply, sizeof(reply), 0) != REPLY_SIZE || reply[FUNCTION_AT] != FUNCTION)
		errx(EXIT_FAILURE, "the server did not answer with the registers");
}

static int add_client(int epoll, int port)
{
	const struct sockaddr_in server = {
		.sin_family = AF_INET,
		.sin_port = htons(port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;
	struct epoll_event event = { .events = EPOLLIN, .data.fd = fd };

	if (fd < 0 || setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on)) ||
	    connect(fd, (const struct sockaddr *)&server, sizeof(server)) ||
	    epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event))
		err(EXIT_FAILURE, "cannot connect to port %d", port);
	return fd;
}

int main(int argc, char **argv)
{
	int epoll = epoll_create1(0), clients;
	int64_t began, span_ns, replies = 0;

	if (argc != 4)
		errx(EXIT_FAILURE, "usage: modbus-load PORT CLIENTS MILLISECONDS");
	clients = number(argv[2], 1, MAX_CLIENTS);
	span_ns = number(argv[3], 1, 600000) * SECOND_NS / 1000;
	while (clients--)
		ask(add_client(epoll, number(argv[1], 1, UINT16_MAX)));

	for (began = now_ns(); now_ns() - began < span_ns;) {
		struct epoll_event events[MAX_CLIENTS];
		int count = epoll_wait(epoll, events, MAX_CLIENTS, PATIENCE_MS);

		if (count <= 0)
			errx(EXIT_FAILURE, "the server has stopped answering");
		for (int i = 0; i < count; i++) {
			take_reply(events[i].data.fd);
			ask(events[i].data.fd);
		}
		replies += count;
	}
	printf("%.0f\n", (double)replies * SECOND_NS / (double)(now_ns() - began));
	return 0;
}
