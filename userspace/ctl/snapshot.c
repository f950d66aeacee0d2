// SPDX-License-Identifier: GPL-2.0-only
/* All that the commands need to know of an axis, from one transfer. */

#include <stddef.h>
#include <unistd.h>

#include "snapshot.h"

#define POLL_MS		10

/* In the order of the fields. */
static const char *const names[] = {
	"statusword", "controlword", "modes_of_operation_display", "in_motion", "obstacles",
	"position_actual_value", "position_demand_value", "velocity_actual_value",
	"velocity_demand_value", "error_code", "last_error_code", "parameter_state",
	"encoder_errors", "digital_inputs", "digital_outputs", "dc_link_circuit_voltage",
	"drive_temperature", "profile_velocity", "target_velocity", "vl_target_velocity",
	"homing_method", "homing_zero_speed", "halt_option_code", "current_ratio",
	"min_position_range_limit", "max_position_range_limit", "steps_per_revolution",
	"user_unit_name", "user_unit_amount", "user_unit_turns", "target_torque", "analog_enable",
	"analog_input",
};

void take_snapshot(struct cia402 *axis, struct snapshot *s)
{
	union {
		int64_t values[COUNT(names)];
		struct snapshot snapshot;
	} both = { .snapshot = { 0 } };

	_Static_assert(sizeof(both.values) == offsetof(struct snapshot, state),
		       "a name is missing");
	read_objects(axis, names, COUNT(names), both.values);
	*s = both.snapshot;
	s->state = cia402_state_of(s->statusword);
	/* The error code may clear by itself while the state is still Fault. */
	s->error = s->state == CIA402_STATE_FAULT ? s->last_error_code : s->error_code;
}

bool await(struct cia402 *axis, struct snapshot *s, bool (*done)(const struct snapshot *s), int ms)
{
	for (take_snapshot(axis, s); !done(s) && ms > 0; take_snapshot(axis, s)) {
		usleep(POLL_MS * 1000);
		ms -= POLL_MS;
	}
	return done(s);
}
