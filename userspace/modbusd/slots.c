// SPDX-License-Identifier: GPL-2.0-only
/* Who gives up a connection slot when they are all taken. */

#include "clock.h"
#include "slots.h"

#define QUIET_NS	(5 * SECONDS)
#define ABANDONED_NS	(60 * SECONDS)

/* How much a client would miss its slot, least first. */
enum claim {
	CLAIM_NONE,
	CLAIM_ABANDONED,
	CLAIM_QUIET,
	CLAIM_NEW,		/* it may be about to speak */
	CLAIM_READING,
	CLAIM_REPLACED,		/* a quiet controller that is connecting again */
	CLAIM_CONTROLLING,	/* never given up */
};

static enum claim claim_of(const struct client *client, const struct peer *newcomer, uint64_t now)
{
	uint64_t idle_ns = now - client->active_ns;

	if (client->kind == CLIENT_FREE)
		return CLAIM_NONE;
	if (idle_ns >= ABANDONED_NS)
		return CLAIM_ABANDONED;
	if (client->kind == CLIENT_CONTROLLER)
		return idle_ns >= QUIET_NS && newcomer->commands &&
		       IN6_ARE_ADDR_EQUAL(&client->peer.address, &newcomer->address) ?
			CLAIM_REPLACED : CLAIM_CONTROLLING;
	if (idle_ns >= QUIET_NS)
		return CLAIM_QUIET;
	return client->kind == CLIENT_SILENT ? CLAIM_NEW : CLAIM_READING;
}

/* A free slot, or else the one with the least claim and of those the longest idle. Or NULL. */
struct client *slot_for(struct client *clients, unsigned int count, const struct peer *newcomer)
{
	enum claim least = CLAIM_CONTROLLING;
	struct client *slot = NULL;
	uint64_t now = now_ns();

	for (unsigned int i = 0; i < count && least != CLAIM_NONE; i++) {
		enum claim claim = claim_of(&clients[i], newcomer, now);

		if (claim < least ||
		    (slot && claim == least && clients[i].active_ns < slot->active_ns)) {
			least = claim;
			slot = &clients[i];
		}
	}
	return slot;
}
