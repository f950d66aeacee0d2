// SPDX-License-Identifier: GPL-2.0-only
/* Counts on one CPU at the lowest priority, and prints the counts a second. */

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/time.h>

#include "common.h"

static atomic_bool over;

static void on_alarm(int number)
{
	over = number == SIGALRM;
}

int main(int argc, char **argv)
{
	const struct sched_param priority = { 0 };
	struct itimerval span = { 0 };
	uint64_t count = 0;
	int64_t began;
	cpu_set_t cpu;
	long ms;

	if (argc != 3)
		errx(EXIT_FAILURE, "usage: spare-time CPU MILLISECONDS");
	CPU_ZERO(&cpu);
	CPU_SET(number(argv[1], 0, CPU_SETSIZE - 1), &cpu);
	ms = number(argv[2], 1, 60000);
	span.it_value = (struct timeval){ ms / 1000, ms % 1000 * 1000 };

	signal(SIGALRM, on_alarm);
	if (sched_setaffinity(0, sizeof(cpu), &cpu) || sched_setscheduler(0, SCHED_IDLE, &priority))
		err(EXIT_FAILURE, "cannot set the CPU and the priority");

	began = now_ns();
	setitimer(ITIMER_REAL, &span, NULL);
	while (!over)
		count++;
	printf("%.0f\n", (double)count * SECOND_NS / (double)(now_ns() - began));
	return 0;
}
