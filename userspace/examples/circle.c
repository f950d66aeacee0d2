// SPDX-License-Identifier: GPL-2.0-only
/*
 * Drives axes 0 and 1 once round a circle in cyclic synchronous position mode.
 * It starts where they stand, and goes up to two radii in the negative direction of axis 0.
 *
 *	cc -o circle circle.c -lcia402 -lm
 */

#include <endian.h>
#include <err.h>
#include <libcia402.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define RADIUS		12800	/* steps */
#define CYCLE_MS	4
#define CYCLES		750
#define SETTLE_CYCLES	25
#define ENABLE_CYCLES	500

#define MODE_CSP	8
#define SHUTDOWN	0x06
#define ENABLE		0x0f

/* Both images as they are mapped by default. */
struct image {
	uint16_t word;
	int8_t mode;
	uint8_t empty;
	uint32_t position;
};

static struct cia402 *axes[2];
static struct timespec due;

static void set_up(int n, const char *name)
{
	struct cia402_entry writes[] = {
		{ 0x2050, 1, CIA402_OP_WRITE, .value = CIA402_NETWORK_PRE_OPERATIONAL },
		{ 0x60c2, 1, CIA402_OP_WRITE, .value = CYCLE_MS },
		{ 0x60c2, 2, CIA402_OP_WRITE, .value = -3 },
		{ 0x1c32, 1, CIA402_OP_WRITE, .value = 1 },	/* one exchange in each cycle */
	};

	axes[n] = cia402_open(name, 0);
	if (!axes[n] || cia402_supervise(axes[n]) || cia402_transfer(axes[n], writes, 4, 0) ||
	    cia402_set(axes[n], 0x2050, 1, CIA402_NETWORK_OPERATIONAL))
		err(1, "axis %s", name);
}

/* Waits for the next cycle and exchanges. Returns whether both axes are enabled. */
static int cycle(uint16_t controlword, const uint32_t target[2], uint32_t actual[2])
{
	int enabled = 1;

	due.tv_nsec += CYCLE_MS * 1000000L;
	due.tv_sec += due.tv_nsec / 1000000000;
	due.tv_nsec %= 1000000000;
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);

	for (int n = 0; n < 2; n++) {
		struct image image = { htole16(controlword), MODE_CSP, 0, htole32(target[n]) };
		struct cia402_exchange exchange = { .rx_size = sizeof(image) };

		memcpy(exchange.rx, &image, sizeof(image));
		if (cia402_exchange(axes[n], &exchange))
			err(1, "axis %d refuses the exchange; see cia402ctl -d %d status", n, n);
		memcpy(&image, exchange.tx, sizeof(image));
		actual[n] = le32toh(image.position);
		enabled &= cia402_state_of(le16toh(image.word)) == CIA402_STATE_OPERATION_ENABLED;
	}
	return enabled;
}

int main(void)
{
	uint32_t start[2] = { 0 }, actual[2];

	set_up(0, "0");
	set_up(1, "1");
	clock_gettime(CLOCK_MONOTONIC, &due);

	/* Until they are enabled, the targets follow the shafts. */
	cycle(SHUTDOWN, start, start);
	for (int i = 0; !cycle(ENABLE, start, start); i++)
		if (i == ENABLE_CYCLES)
			errx(1, "the axes do not enable; see cia402ctl status");

	for (int i = 1; i <= CYCLES + SETTLE_CYCLES; i++) {
		/* The angle starts and ends at rest. */
		double phase = 2 * M_PI * fmin(i, CYCLES) / CYCLES, angle = phase - sin(phase);
		uint32_t target[2] = { start[0] + lround(RADIUS * (cos(angle) - 1)),
				       start[1] + lround(RADIUS * sin(angle)) };

		if (!cycle(ENABLE, target, actual))
			errx(1, "an axis has stopped; see cia402ctl status");
	}
	printf("back to within %d and %d steps\n", (int)(actual[0] - start[0]),
	       (int)(actual[1] - start[1]));

	cycle(SHUTDOWN, start, actual);
	for (int n = 0; n < 2; n++)
		if (cia402_set(axes[n], 0x2050, 1, CIA402_NETWORK_PRE_OPERATIONAL) ||
		    cia402_release(axes[n]))
			err(1, "axis %d", n);
	return 0;
}
