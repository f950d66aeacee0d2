// SPDX-License-Identifier: GPL-2.0-only
/* A log that a PLC repeating one mistake every scan cannot flood. */

#include <err.h>
#include <stdarg.h>
#include <time.h>

#include "log.h"

#define LINES		10
#define PERIOD_MS	10000

uint64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void log_limited(const char *format, ...)
{
	static uint64_t period_ends_ms;
	static unsigned long lines;
	uint64_t now = now_ms();
	va_list args;

	if (now >= period_ends_ms) {
		if (lines > LINES)
			warnx("%lu messages were left out", lines - LINES);
		period_ends_ms = now + PERIOD_MS;
		lines = 0;
	}
	if (++lines > LINES)
		return;

	va_start(args, format);
	vwarnx(format, args);
	va_end(args);
}
