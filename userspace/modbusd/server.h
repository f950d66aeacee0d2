/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_SERVER_H
#define MODBUSD_SERVER_H

#include "axis.h"
#include "rules.h"

#define MAX_LISTENERS	8

struct server_config {
	const char *addresses[MAX_LISTENERS];
	unsigned int address_count;
	unsigned int port;
	unsigned int max_clients;
	struct rules rules;
};

/* Serves until SIGINT or SIGTERM. */
void server_run(const struct server_config *config, struct axes *axes);

#endif
