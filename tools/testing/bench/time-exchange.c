// SPDX-License-Identifier: GPL-2.0-only
/*
 * Streams a triangle of speed to axis 0 in csp, a cycle each millisecond with the
 * default images and both monitors on. Prints the median nanoseconds of the whole
 * ioctl: when only the target changes, and when the control word does too.
 */

#include <fcntl.h>
#include <linux/cia402.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "common.h"

#define ENABLE_CYCLES	300
#define CYCLES		400
#define CYCLE_NS	1000000

static int fd;

static void set(uint16_t index, uint8_t subindex, int64_t value)
{
	struct cia402_entry entry = { index, subindex, CIA402_OP_WRITE, .value = value };
	struct cia402_transfer transfer = { .entries = (uintptr_t)&entry, .count = 1 };

	if (ioctl(fd, CIA402_IOC_TRANSFER, &transfer))
		err(EXIT_FAILURE, "cannot set %04x", index);
}

static int compare(const void *a, const void *b)
{
	return *(const int *)a - *(const int *)b;
}

static int median(int *values, size_t count)
{
	qsort(values, count, sizeof(*values), compare);
	return values[count / 2];
}

int main(void)
{
	struct cia402_exchange x = { .rx_size = 8, .rx = { 0x06, 0, 8 } };
	int64_t due = now_ns();
	int times[2][CYCLES / 2];
	int32_t target = 0;

	fd = open("/dev/cia402-0", O_RDWR);
	set(0x1006, 0, CYCLE_NS / 1000);
	set(0x3002, 5, 50);
	set(0x2050, 1, CIA402_NETWORK_OPERATIONAL);

	for (int cycle = -ENABLE_CYCLES; cycle < CYCLES; cycle++) {
		struct timespec wake;
		int64_t took;

		due += CYCLE_NS;
		wake = (struct timespec){ due / SECOND_NS, due % SECOND_NS };
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL);
		target += cycle < 0 ? 0 : (CYCLES / 2 - abs(cycle - CYCLES / 2)) / 20;
		memcpy(x.rx + 4, &target, sizeof(target));

		took = now_ns();
		if (ioctl(fd, CIA402_IOC_EXCHANGE, &x))
			err(EXIT_FAILURE, "cannot exchange");
		took = now_ns() - took;

		/* An unused bit changes before each even cycle. */
		x.rx[0] = 0x0f;
		x.rx[1] ^= cycle & 1 ? 0x80 : 0;
		if (cycle < 0)
			continue;
		if ((x.tx[0] & 0x6f) != 0x27)
			errx(EXIT_FAILURE, "the axis is not enabled");
		times[cycle & 1][cycle / 2] = (int)took;
	}
	printf("%d %d\n", median(times[1], CYCLES / 2), median(times[0], CYCLES / 2));
	return 0;
}
