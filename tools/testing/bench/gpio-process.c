// SPDX-License-Identifier: GPL-2.0-only
/*
 * A baseline: steps from a SCHED_FIFO process, through the GPIO character device.
 * It sleeps where that is worth it and spins otherwise. An ioctl takes longer
 * than a 100 ns pulse, so it does not wait between the two edges.
 */

#include <fcntl.h>
#include <linux/gpio.h>
#include <sched.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "common.h"

#define SPIN_NS		2000
#define PRIORITY	80

static int request_output(const char *chip, unsigned int offset)
{
	struct gpio_v2_line_request request = {
		.offsets = { offset },
		.num_lines = 1,
		.consumer = "gpio-process",
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
	};
	int fd = open(chip, O_RDWR | O_CLOEXEC);

	if (fd < 0 || ioctl(fd, GPIO_V2_GET_LINE_IOCTL, &request))
		err(EXIT_FAILURE, "cannot get line %u of %s", offset, chip);
	return request.fd;
}

static void set(int line, unsigned int level)
{
	struct gpio_v2_line_values values = { .bits = level, .mask = 1 };

	if (ioctl(line, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
		err(EXIT_FAILURE, "cannot write the line");
}

static void wait_until(int64_t due_ns)
{
	if (due_ns - now_ns() > SPIN_NS) {
		struct timespec due = { due_ns / SECOND_NS, due_ns % SECOND_NS };

		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
	}
	while (now_ns() < due_ns)
		continue;
}

int main(int argc, char **argv)
{
	const struct sched_param priority = { .sched_priority = PRIORITY };
	int64_t interval_ns, due_ns, end_ns;
	int line;

	if (argc != 5)
		errx(EXIT_FAILURE, "usage: gpio-process CHIP LINE INTERVAL_NS MILLISECONDS");
	line = request_output(argv[1], number(argv[2], 0, UINT16_MAX));
	interval_ns = number(argv[3], 1, SECOND_NS);
	if (mlockall(MCL_CURRENT | MCL_FUTURE) || sched_setscheduler(0, SCHED_FIFO, &priority))
		err(EXIT_FAILURE, "cannot become a real-time process");

	/* Whoever started us gets ready in the first tenth of a second. */
	puts("ready");
	fflush(stdout);
	due_ns = now_ns() + SECOND_NS / 10;
	end_ns = due_ns + number(argv[4], 1, 60000) * SECOND_NS / 1000;
	for (; due_ns < end_ns; due_ns += interval_ns) {
		wait_until(due_ns);
		set(line, 1);
		set(line, 0);
	}
	return 0;
}
