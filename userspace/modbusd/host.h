/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_HOST_H
#define MODBUSD_HOST_H

#include <net/if.h>
#include <stdint.h>

#include "peer.h"

#define NETWORK_OCTETS	12
#define MAC_OCTETS	6

/* The interface that a client came in on. */
struct interface {
	char name[IF_NAMESIZE];
	uint8_t network[NETWORK_OCTETS];	/* address, mask and gateway */
	uint8_t mac[MAC_OCTETS];
};

void host_set_hook(const char *program);
void host_reap_hook(void);

struct interface host_interface(const struct peer *peer);
void host_propose(const struct interface *interface);
/* Returns NULL, or why @interface cannot be stored, with a Modbus exception. */
const char *host_check_store(const struct interface *interface, int *exception);
int host_store(const struct interface *interface);

#endif
