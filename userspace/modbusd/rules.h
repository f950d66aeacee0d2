/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_RULES_H
#define MODBUSD_RULES_H

#include <stdbool.h>

#include "peer.h"

#define MAX_NETWORKS	32

struct network {
	struct in6_addr address;
	unsigned int prefix;
};

struct network_list {
	struct network networks[MAX_NETWORKS];
	unsigned int count;
};

/* An empty list stands for everybody. */
struct rules {
	struct network_list allowed;
	struct network_list controllers;
};

/* Returns NULL, or what is wrong with @text. */
const char *network_list_add(struct network_list *list, const char *text);

/* Returns whether @peer may connect, and sets what else it may do. */
bool rules_admit(const struct rules *rules, struct peer *peer);

#endif
