// SPDX-License-Identifier: GPL-2.0-only
/* Who may connect, and who may command. */

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "rules.h"

#define V6_BITS	128
#define V4_BITS	32

static bool bit(const struct in6_addr *address, unsigned int n)
{
	return address->s6_addr[n / 8] >> (7 - n % 8) & 1;
}

const char *network_list_add(struct network_list *list, const char *text)
{
	size_t length = strcspn(text, "/");
	struct network network = { .prefix = V6_BITS };
	char address[INET6_ADDRSTRLEN] = "";
	unsigned int bits = V6_BITS;
	struct in_addr v4;

	if (list->count == MAX_NETWORKS)
		return "at most 32 can be given";
	if (length < sizeof(address))
		memcpy(address, text, length);

	if (inet_pton(AF_INET, address, &v4) == 1) {
		network.address = mapped_address(v4);
		bits = V4_BITS;
	} else if (inet_pton(AF_INET6, address, &network.address) != 1) {
		return "not a numeric IPv4 or IPv6 address";
	}

	if (text[length]) {
		const char *digits = text + length + 1;
		unsigned long prefix = strtoul(digits, NULL, 10);

		if (!*digits || digits[strspn(digits, "0123456789")] || prefix > bits)
			return "not a prefix length after the /";
		network.prefix = V6_BITS - bits + prefix;
	}

	/* Is 192.168.1.5/24 one PLC or its whole network? Guessing could let too many in. */
	for (unsigned int n = network.prefix; n < V6_BITS; n++)
		if (bit(&network.address, n))
			return "give either a single address, or a network with its host bits 0";

	list->networks[list->count++] = network;
	return NULL;
}

static bool contains(const struct network_list *list, const struct in6_addr *address)
{
	for (unsigned int i = 0; i < list->count; i++) {
		const struct network *network = &list->networks[i];
		unsigned int n = 0;

		while (n < network->prefix && bit(&network->address, n) == bit(address, n))
			n++;
		if (n == network->prefix)
			return true;
	}
	return false;
}

bool rules_admit(const struct rules *rules, struct peer *peer)
{
	peer->named = contains(&rules->controllers, &peer->address);
	peer->commands = peer->named || !rules->controllers.count;
	return peer->named || !rules->allowed.count || contains(&rules->allowed, &peer->address);
}
