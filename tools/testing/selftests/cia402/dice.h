/* SPDX-License-Identifier: GPL-2.0-only */
/* Random numbers that are the same for a seed on every machine. */
#ifndef DICE_H
#define DICE_H

#include <stdbool.h>
#include <stdint.h>

#define COUNT(array)	(sizeof(array) / sizeof(*(array)))
#define PICK(...) \
	pick((const int64_t[]){ __VA_ARGS__ }, COUNT(((int64_t[]){ __VA_ARGS__ })))

static uint64_t dice;

/* SplitMix64. */
static inline uint64_t roll(void)
{
	uint64_t z = dice += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

static inline int64_t between(int64_t least, int64_t most)
{
	return least + (int64_t)(roll() % (uint64_t)(most - least + 1));
}

static inline bool one_in(int count)
{
	return !(roll() % count);
}

static inline int64_t pick(const int64_t *values, uint64_t count)
{
	return values[roll() % count];
}

#endif
