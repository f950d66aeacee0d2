// SPDX-License-Identifier: GPL-2.0-only
/* The CSD MT's registers and the objects behind them. Sign and access are the object's. */

#include "registers.h"

const struct register_row register_rows[] = {
	{ 1001, 1, "statusword" },
	{ 1002, 1, "modes_of_operation_display" },
	{ 1004, 2, "position_actual_value" },
	{ 1006, 1, "error_register" },
	{ 1007, 1, "error_code" },
	{ 1020, 2, "velocity_actual_value" },
	{ 1040, 1, "controlword" },
	{ 1041, 1, "modes_of_operation" },
	{ 1042, 2, "target_position" },
	{ 1044, 2, "profile_velocity" },
	{ 1046, 2, "profile_acceleration" },
	{ 1048, 2, "target_velocity" },
	{ 1062, 1, "velocity_window" },
	{ 1063, 1, "velocity_window_time" },
	{ 1064, 1, "velocity_threshold" },
	{ 1065, 1, "velocity_threshold_time" },
	{ 1072, 2, "profile_deceleration" },
	{ 1074, 2, "max_motor_speed" },
	{ 1080, 1, "current_ratio" },
	{ 1081, 1, "steps_per_revolution" },
	{ 1083, 1, "current_reduction" },
	{ 1096, 1, "ready_delay" },
	{ 1097, 1, "watchdog_time" },
	{ 1112, 1, "current_reduction_ratio" },
	{ 1113, 1, "velocity_samples" },
	{ 1117, 1, "motor_current_limit" },
	{ 1121, 1, "encoder_cpr" },
	{ 1162, 1, "modbus_word_order" },
};

const size_t register_row_count = sizeof(register_rows) / sizeof(*register_rows);
