// SPDX-License-Identifier: GPL-2.0-only
/*
 * First words of 32-bit values, waiting for their second. They belong to a client
 * address, not a connection, because many clients connect anew for each request.
 */

#include <string.h>

#include "clock.h"
#include "first_words.h"

#define WAIT_NS	(10 * SECONDS)

struct first_word *first_words_find(struct first_words *words, const struct peer *peer,
				    uint16_t address)
{
	for (int i = 0; i < MAX_FIRST_WORDS; i++) {
		struct first_word *slot = &words->slots[i];

		if (slot->address == address && IN6_ARE_ADDR_EQUAL(&slot->client, &peer->address) &&
		    slot->expires_ns > now_ns())
			return slot;
	}
	return NULL;
}

/* Where to store a word, or NULL. Pushing out another's would garble that client's value. */
struct first_word *first_words_slot(struct first_words *words, const struct peer *peer,
				    uint16_t address)
{
	struct first_word *slot = first_words_find(words, peer, address);
	uint64_t now = now_ns();

	for (int i = 0; !slot && i < MAX_FIRST_WORDS; i++)
		if (words->slots[i].expires_ns <= now)
			slot = &words->slots[i];
	return slot;
}

void first_word_store(struct first_word *slot, const struct peer *peer, uint16_t address,
		      struct word word)
{
	uint64_t now = now_ns();

	/* A masked write builds on the word that is already waiting. */
	if (slot->expires_ns > now) {
		word.value |= slot->word.value & word.keep;
		word.keep &= slot->word.keep;
	}
	*slot = (struct first_word){ peer->address, address, word, now + WAIT_NS };
}

/* A @peer of NULL stands for all. */
void first_words_forget(struct first_words *words, const struct peer *peer, uint16_t address)
{
	for (int i = 0; i < MAX_FIRST_WORDS; i++) {
		struct first_word *slot = &words->slots[i];

		if (slot->address == address &&
		    (!peer || IN6_ARE_ADDR_EQUAL(&slot->client, &peer->address)))
			slot->expires_ns = 0;
	}
}

void first_words_clear(struct first_words *words)
{
	memset(words, 0, sizeof(*words));
}
