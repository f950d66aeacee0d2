// SPDX-License-Identifier: GPL-2.0-only
/* A log that a PLC repeating one mistake every scan cannot flood. */

#include <err.h>
#include <stdarg.h>

#include "clock.h"
#include "log.h"

#define LINES		10
#define PERIOD_NS	(10 * SECONDS)

void log_limited(const char *format, ...)
{
	static uint64_t period_ends_ns;
	static unsigned long lines;
	uint64_t now = now_ns();
	va_list args;

	if (now >= period_ends_ns) {
		if (lines > LINES)
			warnx("%lu messages were left out", lines - LINES);
		period_ends_ns = now + PERIOD_NS;
		lines = 0;
	}
	if (++lines > LINES)
		return;

	va_start(args, format);
	vwarnx(format, args);
	va_end(args);
}
