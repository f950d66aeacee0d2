// SPDX-License-Identifier: GPL-2.0-only
/* Reading and writing the axis's objects by name. */

#include <err.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "axis.h"

#define MAX_WRITES	12
#define READINGS	(sizeof(struct reading) / sizeof(int64_t))

static const char *const reading_names[READINGS] = {
	"statusword", "modes_of_operation_display", "in_motion", "obstacles", "last_error_code",
	"position_actual_value", "position_demand_value", "velocity_actual_value",
	"velocity_demand_value", "digital_inputs", "input_levels", "digital_outputs", "stop_count",
};

static struct cia402_entry reading_entries[READINGS];

static struct cia402_entry entry_for(const struct axis *a, const char *name)
{
	const struct cia402_object_info *object = cia402_find_object(a->handle, name);

	if (!object)
		errx(EXIT_FAILURE, "the module is too old: it has no %s", name);
	return (struct cia402_entry){ .index = object->index, .subindex = object->subindex };
}

/* Returns whether it was carried out. */
static bool transfer(const struct axis *a, struct cia402_entry *entries, size_t count,
		     unsigned int flags)
{
	if (!cia402_transfer(a->handle, entries, count, flags))
		return true;
	if (errno != ECANCELED)
		err(EXIT_FAILURE, "cannot reach the axis");
	return false;
}

int64_t axis_get(const struct axis *a, const char *name)
{
	struct cia402_entry entry = entry_for(a, name);

	transfer(a, &entry, 1, 0);
	return entry.value;
}

/* The interpreter is the axis's controller, so it feeds the watchdog. */
void axis_read(struct axis *a)
{
	union {
		int64_t values[READINGS];
		struct reading reading;
	} both;

	transfer(a, reading_entries, READINGS, CIA402_TRANSFER_FEED_WATCHDOG);
	for (size_t i = 0; i < READINGS; i++)
		both.values[i] = reading_entries[i].value;
	a->now = both.reading;
	a->state = cia402_state_of(a->now.statusword);
}

int axis_write(struct axis *a, const struct write *writes)
{
	struct cia402_entry entries[MAX_WRITES];
	char text[400];
	size_t count;
	bool done;

	for (count = 0; writes[count].name && count < MAX_WRITES; count++) {
		entries[count] = entry_for(a, writes[count].name);
		entries[count].op = CIA402_OP_WRITE;
		entries[count].value = writes[count].value;
		entries[count].keep = writes[count].keep;
	}
	done = transfer(a, entries, count, 0);
	axis_read(a);

	for (size_t i = 0; i < count; i++)
		if (entries[i].abort_code)
			warnx("%s",
			      cia402_describe_refusal(cia402_find_object(a->handle, writes[i].name),
						      &entries[i], text, sizeof(text)));
	return done ? 0 : -1;
}

int axis_set_bits(struct axis *a, const char *name, uint64_t bits, int64_t value)
{
	return axis_write(a, (struct write[]){ { name, value, ~bits }, { 0 } });
}

int axis_set(struct axis *a, const char *name, int64_t value)
{
	return axis_set_bits(a, name, UINT64_MAX, value);
}

int axis_command(struct axis *a, uint16_t controlword)
{
	return axis_set(a, "controlword", controlword);
}

void axis_open(struct axis *a, const char *name, unsigned int flags)
{
	a->handle = cia402_open(name, flags);
	if (!a->handle)
		err(EXIT_FAILURE, "cannot open axis %s", name);
	a->info = cia402_get_info(a->handle);
	a->steps_per_turn = axis_get(a, "steps_per_revolution");
	for (size_t i = 0; i < READINGS; i++)
		reading_entries[i] = entry_for(a, reading_names[i]);
}

static int64_t scale(int64_t value, int64_t numerator, int64_t denominator)
{
	return llround((double)value * (double)numerator / (double)denominator);
}

int64_t axis_rate(const struct axis *a, int64_t per_minute)
{
	return scale(per_minute, a->steps_per_turn, 60);
}

int64_t axis_rpm(const struct axis *a, int64_t velocity)
{
	return scale(velocity, 60, a->steps_per_turn);
}

int64_t axis_steps(const struct axis *a, int64_t increments)
{
	return scale(increments, a->steps_per_turn, TURN);
}

int64_t axis_increments(const struct axis *a, int64_t steps)
{
	return scale(steps, TURN, a->steps_per_turn);
}
