/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The object dictionary, sorted by index and sub-index. Each row becomes a field
 * of struct cia402_od, an entry for the ioctls and a file in sysfs.
 *
 * OBJECT(index, sub-index, name, type, unit, access, default, valid values...)
 *
 * No include guard: od.h and od.c each expand the rows in their own way.
 */

OBJECT(0x1000, 0, device_type, U32, "", REPORT, 0x00040192, ANY(U32))
OBJECT(0x1001, 0, error_register, U8, "", REPORT, 0, ANY(U8))

OBJECT(0x2000, 0, dialect, U8, "", SETUP, 0, SPAN(0, 1))
OBJECT(0x2001, 0, watchdog_time, U16, "ms", SETTING, 0, ONLY(0), SPAN(100, 32000))
OBJECT(0x2002, 0, max_stage_velocity, U32, "steps/s", REPORT, 0, ANY(U32))
OBJECT(0x2010, 1, encoder_errors, U32, "", REPORT, 0, ANY(U32))
OBJECT(0x2010, 2, encoder_index_count, U32, "", REPORT, 0, ANY(U32))
OBJECT(0x2010, 3, encoder_index_position, S32, "steps", REPORT, 0, ANY(S32))
OBJECT(0x2100, 0, modbus_word_order, U8, "", SETTING, 1, SPAN(0, 1))

OBJECT(0x303f, 0, last_error_code, U16, "", REPORT, 0, ANY(U16))
OBJECT(0x3201, 0, current_ratio, U8, "%", SETTING, 70, SPAN(0, 120))
OBJECT(0x3202, 0, steps_per_revolution, U16, "steps", SETTING, 12800,
	ONLY(400), ONLY(800), ONLY(1600), ONLY(3200), ONLY(6400), ONLY(12800))
OBJECT(0x3204, 0, current_reduction, U8, "", SETTING, 1, ONLY(1))
OBJECT(0x3208, 0, current_reduction_ratio, U8, "%", SETTING, 50, SPAN(0, 100))
OBJECT(0x3220, 1, motor_current_limit, U16, "A", REPORT, 4, ANY(U16))
OBJECT(0x3308, 0, encoder_cpr, U16, "lines", SETTING, 400, SPAN(400, 4000))
OBJECT(0x330b, 3, ready_delay, U16, "ms", SETTING, 230, SPAN(0, 1000))
OBJECT(0x3321, 1, velocity_samples, U16, "ms", SETTING, 100,
	SPAN(1, 2), SPAN(4, 5), ONLY(8), ONLY(10), ONLY(20), ONLY(25), ONLY(40), ONLY(50),
	ONLY(100), ONLY(200))

OBJECT(0x6007, 0, abort_connection_option_code, S16, "", SETTING, 1, SPAN(0, 3))
OBJECT(0x603f, 0, error_code, U16, "", REPORT, 0, ANY(U16))
OBJECT(0x6040, 0, controlword, U16, "", COMMAND, 0, ANY(U16))
OBJECT(0x6041, 0, statusword, U16, "", REPORT, 0, ANY(U16))
OBJECT(0x605a, 0, quick_stop_option_code, S16, "", SETTING, 5, SPAN(0, 2), SPAN(5, 6))
OBJECT(0x605b, 0, shutdown_option_code, S16, "", SETTING, 0, SPAN(0, 1))
OBJECT(0x605c, 0, disable_operation_option_code, S16, "", SETTING, 0, SPAN(0, 1))
OBJECT(0x605d, 0, halt_option_code, S16, "", SETTING, 1, SPAN(1, 2))
OBJECT(0x605e, 0, fault_reaction_option_code, S16, "", SETTING, 0, SPAN(0, 2))
OBJECT(0x6060, 0, modes_of_operation, S8, "", COMMAND, 0, SPAN(0, 1), ONLY(3))
OBJECT(0x6061, 0, modes_of_operation_display, S8, "", REPORT, 0, ANY(S8))
OBJECT(0x6062, 0, position_demand_value, S32, "steps", REPORT, 0, ANY(S32))
OBJECT(0x6064, 0, position_actual_value, S32, "steps", REPORT, 0, ANY(S32))
OBJECT(0x606b, 0, velocity_demand_value, S32, "steps/s", REPORT, 0, ANY(S32))
OBJECT(0x606c, 0, velocity_actual_value, S32, "steps/s", REPORT, 0, ANY(S32))
OBJECT(0x606d, 0, velocity_window, U16, "steps/s", SETTING, 21300, ANY(U16))
OBJECT(0x606e, 0, velocity_window_time, U16, "ms", SETTING, 50, ANY(U16))
OBJECT(0x606f, 0, velocity_threshold, U16, "steps/s", SETTING, 21300, ANY(U16))
OBJECT(0x6070, 0, velocity_threshold_time, U16, "ms", SETTING, 50, ANY(U16))
OBJECT(0x607a, 0, target_position, S32, "steps", COMMAND, 0, ANY(S32))
OBJECT(0x6080, 0, max_motor_speed, U32, "steps/s", SETTING, 0, SPAN(0, 400000))
OBJECT(0x6081, 0, profile_velocity, U32, "steps/s", SETTING, 24000, SPAN(0, 800000))
OBJECT(0x6083, 0, profile_acceleration, U32, "steps/s^2", SETTING, 640000, SPAN(2000, 10000000))
OBJECT(0x6084, 0, profile_deceleration, U32, "steps/s^2", SETTING, 640000, SPAN(2000, 10000000))
OBJECT(0x6085, 0, quick_stop_deceleration, U32, "steps/s^2", SETTING, 640000,
	SPAN(2000, 10000000))
OBJECT(0x60ff, 0, target_velocity, S32, "steps/s", COMMAND, 0, SPAN(-800000, 800000))
OBJECT(0x6502, 0, supported_drive_modes, U32, "", REPORT, 0, ANY(U32))
