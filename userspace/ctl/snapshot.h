/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_SNAPSHOT_H
#define CIA402CTL_SNAPSHOT_H

#include "ctl.h"
#include "words.h"

/* The axis at one moment. The fields are named after their objects. */
struct snapshot {
	int64_t statusword, controlword, modes_of_operation_display, in_motion, obstacles;
	int64_t position_actual_value, position_demand_value;
	int64_t velocity_actual_value, velocity_demand_value;
	int64_t error_code, last_error_code, parameter_state, encoder_errors;
	int64_t digital_inputs, digital_outputs, dc_link_circuit_voltage, drive_temperature;
	int64_t profile_velocity, target_velocity, vl_target_velocity;
	int64_t homing_method, homing_zero_speed, halt_option_code, current_ratio;
	int64_t min_position_range_limit, max_position_range_limit, steps_per_revolution;
	int64_t user_unit_name, user_unit_amount, user_unit_turns;
	int64_t target_torque, analog_enable, analog_input;

	enum cia402_state state;
	uint16_t error;		/* the present one, or that which led to Fault */
};

void take_snapshot(struct cia402 *axis, struct snapshot *s);
/* Returns whether @done came true within @ms. */
bool await(struct cia402 *axis, struct snapshot *s, bool (*done)(const struct snapshot *s), int ms);

/* reasons.c */
#define MAX_REASONS	16
#define REASON_SIZE	200

struct reasons {
	size_t count;
	struct {
		const char *id;		/* for scripts */
		char text[REASON_SIZE];
	} list[MAX_REASONS];
};

/* With @idle_too, also what a sound axis is merely waiting for. */
void find_reasons(const struct snapshot *s, bool idle_too, struct reasons *reasons);

/* status.c. Ends a command: prints the outcome, with the reasons if it is a @failure. */
int conclude(const struct call *call, struct cia402 *axis, const struct snapshot *s,
	     const char *failure);

#endif
