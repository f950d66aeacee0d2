/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_CLOCK_H
#define MODBUSD_CLOCK_H

#include <stdint.h>
#include <time.h>

#define MILLISECONDS	1000000ULL
#define SECONDS		1000000000ULL

static inline uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECONDS + now.tv_nsec;
}

#endif
