// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl status. */

#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "ctl.h"

enum {
	STATUSWORD, CONTROLWORD, MODE, POSITION, POSITION_DEMAND, VELOCITY, VELOCITY_DEMAND,
	ERROR_CODE, LAST_ERROR_CODE, ENCODER_ERRORS, INPUTS, OUTPUTS, BUS, TEMPERATURE, FIELD_COUNT
};

static const char *const fields[FIELD_COUNT] = {
	[STATUSWORD] = "statusword",
	[CONTROLWORD] = "controlword",
	[MODE] = "modes_of_operation_display",
	[POSITION] = "position_actual_value",
	[POSITION_DEMAND] = "position_demand_value",
	[VELOCITY] = "velocity_actual_value",
	[VELOCITY_DEMAND] = "velocity_demand_value",
	[ERROR_CODE] = "error_code",
	[LAST_ERROR_CODE] = "last_error_code",
	[ENCODER_ERRORS] = "encoder_errors",
	[INPUTS] = "digital_inputs",
	[OUTPUTS] = "digital_outputs",
	[BUS] = "dc_link_circuit_voltage",
	[TEMPERATURE] = "drive_temperature",
};

static const struct mode {
	int number;
	const char *name;
	const char *bit12;
	const char *bit13;
} modes[] = {
	{ 1, "profile position", "set-point acknowledged", "following error" },
	{ 2, "velocity", "", "following error" },
	{ 3, "profile velocity", "zero speed", "following error" },
	{ 6, "homing", "homing attained", "homing error" },
	{ 8, "cyclic synchronous position", "follows the target", "following error" },
	{ 9, "cyclic synchronous velocity", "follows the target", "following error" },
	{ 0, "none", "", "following error" },
};

static const struct mode *find_mode(int64_t number)
{
	const struct mode *mode = modes;

	while (mode->number && mode->number != number)
		mode++;
	return mode;
}

static void print_flag(uint32_t bits, unsigned int bit, const char *meaning)
{
	if (bits >> bit & 1 && *meaning)
		printf(", %s", meaning);
}

static void print_board(const int64_t *values, uint32_t capabilities)
{
	printf("inputs:    0x%02x", (unsigned int)(values[INPUTS] >> 16 & 0x1f));
	print_flag(values[INPUTS], 0, "negative limit open");
	print_flag(values[INPUTS], 1, "positive limit open");
	print_flag(values[INPUTS], 2, "on the home switch");
	printf("\noutputs:   0x%02x", (unsigned int)(values[OUTPUTS] >> 16));
	print_flag(values[OUTPUTS], 0, "brake released");
	putchar('\n');
	if (capabilities & CIA402_CAP_ENCODER)
		printf("encoder:   %" PRId64 " errors\n", values[ENCODER_ERRORS]);
	if (capabilities & CIA402_CAP_BUS_VOLTAGE)
		printf("bus:       %.1f V%s\n", (double)values[BUS] / 1000,
		       values[STATUSWORD] & 0x10 ? "" : ", out of range");
	if (capabilities & CIA402_CAP_TEMPERATURE)
		printf("heat sink: %" PRId64 " degC\n", values[TEMPERATURE]);
}

int command_status(const char *device, int argc, char **argv)
{
	const struct cia402_info *info;
	int64_t values[FIELD_COUNT];
	const struct mode *mode;
	uint16_t statusword, error;
	enum cia402_state state;
	struct cia402 *axis;

	if (argc)
		errx(EXIT_USAGE, "status takes no arguments, but got '%s'", argv[0]);

	axis = open_axis(device, CIA402_OPEN_READ_ONLY);
	info = cia402_get_info(axis);
	read_objects(axis, fields, FIELD_COUNT, values);
	statusword = values[STATUSWORD];
	state = cia402_state_of(statusword);
	mode = find_mode(values[MODE]);
	/* The error code may clear by itself while the state is still Fault. */
	error = values[state == CIA402_STATE_FAULT ? LAST_ERROR_CODE : ERROR_CODE];

	printf("axis:      %s\n", info->label);
	printf("state:     %s", cia402_state_name(state));
	print_flag(statusword, 10, mode->number == 8 ? "" : "target reached");
	print_flag(statusword, 11, "internal limit active");
	print_flag(statusword, 12, mode->bit12);
	print_flag(statusword, 13, mode->bit13);
	printf("\nwords:     status 0x%04x, control 0x%04x\n", statusword,
	       (unsigned int)values[CONTROLWORD]);
	printf("mode:      %s\n", mode->name);
	printf("position:  %" PRId64 " steps (demand %" PRId64 ")\n", values[POSITION],
	       values[POSITION_DEMAND]);
	printf("velocity:  %" PRId64 " steps/s (demand %" PRId64 ")\n", values[VELOCITY],
	       values[VELOCITY_DEMAND]);
	print_board(values, info->capabilities);
	if (error)
		printf("error:     0x%04x, %s\n", error, cia402_error_text(error));

	cia402_close(axis);
	return EXIT_SUCCESS;
}
