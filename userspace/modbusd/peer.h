/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_PEER_H
#define MODBUSD_PEER_H

#include <netinet/in.h>

/* Who is asking. An IPv4 address is kept in its IPv6-mapped form. */
struct peer {
	struct in6_addr address;
	char name[INET6_ADDRSTRLEN];
};

#endif
