// SPDX-License-Identifier: GPL-2.0-only
/* The devices behind the bridge, which may come and go. */

#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "axis.h"

void axis_note_word_order(struct axis *axis, bool low_word_first)
{
	if (axis->low_word_first != low_word_first)
		first_words_clear(&axis->first_words);
	axis->low_word_first = low_word_first;
}

int axis_read_word_order(struct axis *axis, bool feed_watchdog)
{
	struct cia402_entry entry = { axis->word_order->index, axis->word_order->subindex,
				      .op = CIA402_OP_READ };

	if (cia402_transfer(axis->device, &entry, 1,
			    feed_watchdog ? CIA402_TRANSFER_FEED_WATCHDOG : 0))
		return -1;
	axis_note_word_order(axis, entry.value);
	return 0;
}

static int bind_map(struct axis *axis)
{
	for (size_t i = 0; i < register_row_count; i++) {
		const struct register_row *row = &register_rows[i];
		struct cell cell = { .row = row };

		if (row->object)
			cell.object = cia402_find_object(axis->device, row->object);
		if (row->object && !cell.object) {
			errno = EPROTO;
			return -1;
		}
		for (int word = 0; word < row->words; word++)
			axis->cells[row->address - MAP_FIRST + word] = cell;
	}
	axis->word_order = cia402_find_object(axis->device, "modbus_word_order");
	first_words_clear(&axis->first_words);
	memset(axis->mailboxes, 0, sizeof(axis->mailboxes));
	return 0;
}

static void close_device(struct axis *axis)
{
	cia402_close(axis->device);
	axis->device = NULL;
}

/* Returns -1, with EAGAIN if the axis is still to get its stored parameters. */
static int check_restored(const struct axis *axis)
{
	const struct cia402_object_info *object =
		cia402_find_object(axis->device, "parameter_state");
	int64_t state;

	if (cia402_get(axis->device, object->index, object->subindex, &state))
		return -1;
	errno = EAGAIN;
	return state == CIA402_PARAMETERS_AWAITED ? -1 : 0;
}

static const char *explain(int error)
{
	if (error == EAGAIN)
		return "its stored parameters have not been restored yet";
	return error == EPROTO ? "cia402.ko is older than this program" : strerror(error);
}

static void open_device(struct axes *axes, struct axis *axis)
{
	struct epoll_event hangup_only = { 0 };
	int error;

	axis->device = cia402_open(axis->name, 0);
	if (axis->device && !bind_map(axis) && !(axes->await_parameters && check_restored(axis)) &&
	    !epoll_ctl(axes->hangup_fd, EPOLL_CTL_ADD, cia402_fd(axis->device), &hangup_only) &&
	    !cia402_supervise(axis->device)) {
		warnx("serving axis %s (%s)", axis->name, cia402_get_info(axis->device)->label);
		axis->last_error = 0;
		return;
	}

	/* An axis that is being removed keeps its node for a moment. */
	error = errno == ENOENT || errno == ENXIO ? ENODEV : errno;
	close_device(axis);
	if (error != axis->last_error)
		warnx("waiting for axis %s: %s", axis->name, explain(error));
	axis->last_error = error;
}

static bool hung_up(const struct axis *axis)
{
	struct pollfd device = { .fd = cia402_fd(axis->device) };

	return poll(&device, 1, 0) > 0;
}

/* Lets go of devices that have gone and opens those that have come. True if all are there. */
bool axes_refresh(struct axes *axes)
{
	bool all = true;

	for (unsigned int i = 0; i < axes->count; i++) {
		struct axis *axis = &axes->list[i];

		if (axis->device && hung_up(axis)) {
			warnx("axis %s has gone", axis->name);
			close_device(axis);
		}
		if (!axis->device)
			open_device(axes, axis);
		all = all && axis->device;
	}
	return all;
}

/* NULL if the unit id is nobody's. The axis that is returned may have no device. */
struct axis *axes_for_unit(struct axes *axes, uint8_t unit)
{
	struct axis *axis;

	if (axes->count == 1 || unit == 0 || unit == UINT8_MAX)
		unit = 1;
	if (unit > axes->count)
		return NULL;

	axis = &axes->list[unit - 1];
	if (!axis->device)
		open_device(axes, axis);
	return axis;
}

void axes_init(struct axes *axes, const char *const *names, unsigned int count)
{
	axes->count = count;
	axes->list = calloc(count, sizeof(*axes->list));
	axes->hangup_fd = epoll_create1(EPOLL_CLOEXEC);
	if (!axes->list || axes->hangup_fd < 0)
		err(EXIT_FAILURE, "cannot start");

	for (unsigned int i = 0; i < count; i++)
		axes->list[i].name = names[i];
}

/* An orderly exit, which like a disconnect leaves the motors to the watchdog. */
void axes_release(struct axes *axes)
{
	for (unsigned int i = 0; i < axes->count; i++) {
		if (axes->list[i].device)
			cia402_release(axes->list[i].device);
		close_device(&axes->list[i]);
	}
	close(axes->hangup_fd);
	free(axes->list);
}
