// SPDX-License-Identifier: GPL-2.0-only
/* A baseline: libmodbus and select(), answering from memory on loopback. */

#include <modbus.h>
#include <stdio.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common.h"

#define REGISTERS	1200

static int answer(modbus_t *modbus, modbus_mapping_t *map, int fd)
{
	uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
	int length;

	modbus_set_socket(modbus, fd);
	length = modbus_receive(modbus, request);
	return length > 0 ? modbus_reply(modbus, request, length, map) : length;
}

int main(int argc, char **argv)
{
	modbus_mapping_t *map = modbus_mapping_new(0, 0, REGISTERS, 0);
	int listener, highest;
	modbus_t *modbus;
	fd_set all;

	if (argc != 2)
		errx(EXIT_FAILURE, "usage: plain-server PORT");
	modbus = modbus_new_tcp("127.0.0.1", number(argv[1], 1, UINT16_MAX));
	listener = modbus && map ? modbus_tcp_listen(modbus, SOMAXCONN) : -1;
	if (listener < 0)
		err(EXIT_FAILURE, "cannot listen");
	puts("ready");
	fflush(stdout);

	FD_ZERO(&all);
	FD_SET(listener, &all);
	for (highest = listener;;) {
		fd_set ready = all;

		if (select(highest + 1, &ready, NULL, NULL, NULL) < 0)
			err(EXIT_FAILURE, "select");

		for (int fd = listener + 1; fd <= highest; fd++) {
			if (FD_ISSET(fd, &ready) && answer(modbus, map, fd) < 0) {
				close(fd);
				FD_CLR(fd, &all);
			}
		}
		if (FD_ISSET(listener, &ready)) {
			int fd = accept(listener, NULL, NULL);

			if (fd < 0 || fd >= FD_SETSIZE)
				err(EXIT_FAILURE, "accept");
			FD_SET(fd, &all);
			highest = fd > highest ? fd : highest;
		}
	}
}
