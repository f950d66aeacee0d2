// SPDX-License-Identifier: GPL-2.0-only
/* Staying with a motion that this program began: showing it, and ending it with the program. */

#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "control.h"
#include "units.h"

#define POLL_MS		20
#define BAR_WIDTH	24

volatile sig_atomic_t interrupted;

static struct cia402 *volatile attended;
static struct cia402_entry stop_entry;

/* Here and now, because the main loop may be stuck writing to a terminal. It is one ioctl. */
static void on_signal(int number)
{
	struct cia402_entry entry = stop_entry;
	int saved = errno;

	interrupted = number;
	if (attended)
		cia402_transfer(attended, &entry, 1, 0);
	errno = saved;
}

/* From here on, a signal stops the motor; and if we are killed, the kernel does. */
void attend(struct cia402 *axis)
{
	static const int signals[] = {
		SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGTTOU, SIGPIPE
	};
	struct sigaction action = { .sa_handler = on_signal };

	attended = axis;
	stop_entry = entry_for(find_object(axis, "stop_motion"), CIA402_OP_WRITE);
	stop_entry.value = 1;
	if (cia402_attend(axis, 0, 0))
		err(EXIT_FAILURE, "cannot attend the axis");
	for (size_t i = 0; i < COUNT(signals); i++)
		sigaction(signals[i], &action, NULL);
}

void leave(struct cia402 *axis)
{
	attended = NULL;
	cia402_release(axis);
}

/* As the drive reports @position: within 32 bits, or one turn of a rotary axis. */
int64_t fold(const struct snapshot *s, int64_t position)
{
	int64_t first = s->min_position_range_limit;
	int64_t length = s->max_position_range_limit - first + 1;

	if (length <= 1)
		return (int32_t)position;
	return first + ((position - first) % length + length) % length;
}

static void draw(const struct snapshot *s, const struct progress *progress)
{
	int64_t length = llabs(progress->distance);
	int64_t gone = s->position_demand_value - progress->from;
	char text[QUANTITY_SIZE], bar[BAR_WIDTH + 1] = "";

	fputs("\r\033[K", stderr);
	if (length) {
		gone = progress->distance < 0 ? -gone : gone;
		gone = gone < 0 || gone > length ? 0 : gone;
		memset(bar, '#', gone * BAR_WIDTH / length);
		fprintf(stderr, "[%-*s] %3d%% ", BAR_WIDTH, bar, (int)(gone * 100 / length));
	}
	fputs(format_quantity(s, QUANTITY_POSITION, s->position_actual_value, text), stderr);
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* Returns with the motor at rest: true if we have stopped it, false if the motion was @over. */
bool follow_motion(struct cia402 *axis, struct snapshot *s, const struct progress *progress,
		   bool (*over)(const struct snapshot *s))
{
	int64_t began = now_ms(), left;
	bool draws = isatty(STDERR_FILENO), asked;

	do {
		left = progress->ms - (now_ms() - began);
		if (left > 0 && !interrupted)
			usleep(1000 * (left < POLL_MS ? left : POLL_MS));
		asked = left <= POLL_MS || interrupted;
		if (asked) {
			stop(axis, s);
			break;
		}
		take_snapshot(axis, s);
		if (draws)
			draw(s, progress);
	} while (s->in_motion || (s->state == CIA402_STATE_OPERATION_ENABLED && !over(s)));

	if (draws)
		fputs("\r\033[K", stderr);
	return asked || interrupted;
}
