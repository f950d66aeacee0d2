/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_FIRST_WORDS_H
#define MODBUSD_FIRST_WORDS_H

#include <stdbool.h>
#include <stdint.h>

#include "peer.h"

#define MAX_FIRST_WORDS	128

/* A write of one register: the bits in @keep stay as they are. */
struct word {
	uint16_t value;
	uint16_t keep;
};

struct first_word {
	struct in6_addr client;
	uint16_t address;
	struct word word;
	uint64_t expires_ns;	/* a free slot is one that has expired */
};

/* Those of one axis. */
struct first_words {
	struct first_word slots[MAX_FIRST_WORDS];
};

struct first_word *first_words_find(struct first_words *words, const struct peer *peer,
				    uint16_t address);
struct first_word *first_words_slot(struct first_words *words, const struct peer *peer,
				    uint16_t address);
void first_word_store(struct first_word *slot, const struct peer *peer, uint16_t address,
		      struct word word);
void first_words_forget(struct first_words *words, const struct peer *peer, uint16_t address);
void first_words_clear(struct first_words *words);

#endif
