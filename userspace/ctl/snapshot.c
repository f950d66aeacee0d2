// SPDX-License-Identifier: GPL-2.0-only
/* All that the commands need to know of an axis, from one transfer. */

#include <stddef.h>
#include <unistd.h>

#include "snapshot.h"

#define POLL_MS		10

#define FIELD(name)	[offsetof(struct snapshot, name) / sizeof(int64_t)] = #name

static const char *const names[] = {
	FIELD(statusword), FIELD(controlword), FIELD(modes_of_operation_display), FIELD(in_motion),
	FIELD(obstacles), FIELD(position_actual_value), FIELD(position_demand_value),
	FIELD(velocity_actual_value), FIELD(velocity_demand_value), FIELD(error_code),
	FIELD(last_error_code), FIELD(parameter_state), FIELD(encoder_errors),
	FIELD(digital_inputs), FIELD(digital_outputs), FIELD(dc_link_circuit_voltage),
	FIELD(drive_temperature), FIELD(profile_velocity), FIELD(target_velocity),
	FIELD(vl_target_velocity), FIELD(homing_method), FIELD(homing_zero_speed),
	FIELD(halt_option_code), FIELD(current_ratio), FIELD(min_position_range_limit),
	FIELD(max_position_range_limit), FIELD(steps_per_revolution), FIELD(user_unit_name),
	FIELD(user_unit_amount), FIELD(user_unit_turns), FIELD(target_torque),
	FIELD(analog_enable), FIELD(analog_input),
};

void take_snapshot(struct cia402 *axis, struct snapshot *s)
{
	union {
		int64_t values[COUNT(names)];
		struct snapshot snapshot;
	} both = { .snapshot = { 0 } };

	_Static_assert(sizeof(both.values) == offsetof(struct snapshot, state), "a name is missing");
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
