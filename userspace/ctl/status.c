// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl status, watch and alarms; and the last word of the commands that act. */

#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "units.h"

#define WATCH_MS	100
#define ALARMS		10

static const struct mode_words {
	int number;
	const char *name;
	const char *bit10;
	const char *bit12;
	const char *bit13;
} modes[] = {
	{ MODE_PP, "profile position", "target reached", "set-point acknowledged", NULL },
	{ MODE_VL, "velocity", "target reached", NULL, NULL },
	{ MODE_PV, "profile velocity", "target reached", "zero speed", NULL },
	{ MODE_TQ, "profile torque", "target reached", NULL, NULL },
	{ MODE_HOMING, "homing", "target reached", "homing attained", "homing error" },
	{ MODE_CSP, "cyclic synchronous position", NULL, "follows the target", NULL },
	{ MODE_CSV, "cyclic synchronous velocity", NULL, "follows the target", NULL },
	{ MODE_CST, "cyclic synchronous torque", NULL, "follows the target", NULL },
	{ MODE_NONE, "none", "target reached", NULL, NULL },
};

static const struct mode_words *find_mode(const struct snapshot *s)
{
	const struct mode_words *mode = modes;

	while (mode->number && mode->number != s->modes_of_operation_display)
		mode++;
	return mode;
}

static void print_flag(FILE *out, int64_t bit, const char *meaning)
{
	if (bit && meaning)
		fprintf(out, ", %s", meaning);
}

static void print_board(FILE *out, const struct snapshot *s, uint32_t capabilities)
{
	fprintf(out, "inputs:    0x%02x", (unsigned int)(s->digital_inputs >> 16 & 0x1f));
	print_flag(out, s->digital_inputs & INPUT_NEGATIVE_LIMIT, "negative limit open");
	print_flag(out, s->digital_inputs & INPUT_POSITIVE_LIMIT, "positive limit open");
	print_flag(out, s->digital_inputs & INPUT_HOME, "on the home switch");
	fprintf(out, "\noutputs:   0x%02x", (unsigned int)(s->digital_outputs >> 16));
	print_flag(out, s->digital_outputs & 1, "brake released");
	fputc('\n', out);
	if (capabilities & CIA402_CAP_ENCODER)
		fprintf(out, "encoder:   %" PRId64 " errors\n", s->encoder_errors);
	if (capabilities & CIA402_CAP_BUS_VOLTAGE)
		fprintf(out, "bus:       %.1f V%s\n", (double)s->dc_link_circuit_voltage / 1000,
			s->statusword & SW_BUS_IN_RANGE ? "" : ", out of range");
	if (capabilities & CIA402_CAP_TEMPERATURE)
		fprintf(out, "heat sink: %" PRId64 " degC\n", s->drive_temperature);
}

static void print_status(FILE *out, const struct cia402_info *info, const struct snapshot *s)
{
	const struct mode_words *mode = find_mode(s);
	char text[QUANTITY_SIZE];
	struct reasons reasons;

	fprintf(out, "axis:      %s\nstate:     %s", info->label, cia402_state_name(s->state));
	print_flag(out, s->statusword & SW_REACHED, mode->bit10);
	print_flag(out, s->statusword & SW_LIMIT, "internal limit active");
	print_flag(out, s->statusword & SW_MODE_BIT, mode->bit12);
	print_flag(out, s->statusword & SW_ERROR, mode->bit13 ?: "following error");
	fprintf(out, "\nwords:     status 0x%04x, control 0x%04x\nmode:      %s\n",
		(unsigned int)s->statusword, (unsigned int)s->controlword, mode->name);
	fprintf(out, "position:  %s (demand %" PRId64 ")\n",
		format_quantity(s, QUANTITY_POSITION, s->position_actual_value, text),
		s->position_demand_value);
	fprintf(out, "velocity:  %s (demand %" PRId64 ")\n",
		format_quantity(s, QUANTITY_SPEED, s->velocity_actual_value, text),
		s->velocity_demand_value);
	print_board(out, s, info->capabilities);
	if (s->error)
		fprintf(out, "error:     0x%04x, %s\n", s->error, cia402_error_text(s->error));

	find_reasons(s, true, &reasons);
	for (size_t i = 0; i < reasons.count; i++)
		fprintf(out, "%s %s\n", i ? "          " : "why still:", reasons.list[i].text);
}

static json_t *json_error(uint16_t code)
{
	return json_pack("{s:i, s:s}", "code", code, "text", cia402_error_text(code));
}

static json_t *json_if(bool condition, int64_t value)
{
	return condition ? json_integer(value) : json_null();
}

static json_t *json_status(const struct cia402_info *info, const struct snapshot *s, bool idle_too)
{
	json_t *why = json_array();
	struct reasons reasons;

	find_reasons(s, idle_too, &reasons);
	for (size_t i = 0; i < reasons.count; i++)
		json_array_append_new(why, json_pack("{s:s, s:s}", "id", reasons.list[i].id, "text",
						     reasons.list[i].text));

	return json_pack("{so ss si si si sb si si si si si si so so so so}",
			 "axis", json_text(info->label), "state", cia402_state_name(s->state),
			 "statusword", (int)s->statusword, "controlword", (int)s->controlword,
			 "mode", (int)s->modes_of_operation_display, "moving", (int)s->in_motion,
			 "position", (int)s->position_actual_value,
			 "position_demand", (int)s->position_demand_value,
			 "velocity", (int)s->velocity_actual_value,
			 "velocity_demand", (int)s->velocity_demand_value,
			 "inputs", (int)s->digital_inputs, "outputs", (int)s->digital_outputs,
			 "bus_mv", json_if(info->capabilities & CIA402_CAP_BUS_VOLTAGE,
					   s->dc_link_circuit_voltage),
			 "temperature", json_if(info->capabilities & CIA402_CAP_TEMPERATURE,
						s->drive_temperature),
			 "error", s->error ? json_error(s->error) : json_null(), "reasons", why);
}

int conclude(const struct call *call, struct cia402 *axis, const struct snapshot *s,
	     const char *failure)
{
	char text[QUANTITY_SIZE];
	struct reasons reasons;

	if (call->options[OPTION_JSON]) {
		json_t *status = json_status(cia402_get_info(axis), s, false);

		json_object_set_new(status, "failure",
				    failure ? json_string(failure) : json_null());
		print_json(status);
	} else {
		printf("%s, at %s\n", cia402_state_name(s->state),
		       format_quantity(s, QUANTITY_POSITION, s->position_actual_value, text));
	}
	cia402_close(axis);
	if (!failure)
		return EXIT_SUCCESS;

	fflush(stdout);
	warnx("%s", failure);
	find_reasons(s, false, &reasons);
	for (size_t i = 0; i < reasons.count; i++)
		fprintf(stderr, "  %s\n", reasons.list[i].text);
	return EXIT_FAILURE;
}

static void show(const struct call *call, struct cia402 *axis, const struct snapshot *s)
{
	if (call->options[OPTION_JSON])
		print_json(json_status(cia402_get_info(axis), s, true));
	else
		print_status(stdout, cia402_get_info(axis), s);
}

int command_status(const struct call *call)
{
	struct cia402 *axis = open_axis(call->device, CIA402_OPEN_READ_ONLY);
	struct snapshot s;

	take_snapshot(axis, &s);
	show(call, axis, &s);
	cia402_close(axis);
	return EXIT_SUCCESS;
}

/* On a terminal it redraws; elsewhere it adds a status for each change. */
int command_watch(const struct call *call)
{
	int64_t ms = parse_seconds(call, OPTION_FOR, INT64_MAX);
	struct cia402 *axis = open_axis(call->device, CIA402_OPEN_READ_ONLY);
	bool json = call->options[OPTION_JSON], redraws = !json && isatty(STDOUT_FILENO);
	struct snapshot s, shown = { .statusword = -1 };

	for (; ms > 0 && !fflush(stdout); ms -= WATCH_MS) {
		take_snapshot(axis, &s);
		if (memcmp(&s, &shown, offsetof(struct snapshot, state)) != 0) {
			if (!json && (redraws || shown.statusword >= 0))
				fputs(redraws ? "\033[H\033[J" : "\n", stdout);
			show(call, axis, &s);
			fflush(stdout);
		}
		shown = s;
		usleep(WATCH_MS * 1000);
	}
	cia402_close(axis);
	return EXIT_SUCCESS;
}

int command_alarms(const struct call *call)
{
	struct cia402_entry log[2 * ALARMS];
	json_t *list = json_array();
	struct cia402 *axis;

	if (call->argc && strcmp(call->argv[0], "clear") != 0)
		errx(EXIT_USAGE, "usage: cia402ctl [-d AXIS] alarms [clear]");
	axis = open_axis(call->device, call->argc ? 0 : CIA402_OPEN_READ_ONLY);
	if (call->argc)
		write_objects(axis, (struct write[]){ { "reset_alarm_log", 1, 0 }, { 0 } });

	for (size_t i = 0; i < COUNT(log); i++)
		log[i] = (struct cia402_entry){ .index = 0x3333, .subindex = i + 1 };
	if (cia402_transfer(axis, log, COUNT(log), 0))
		err(EXIT_FAILURE, "cannot read");
	cia402_close(axis);

	for (size_t i = 0; i < COUNT(log) && log[i + 1].value; i += 2) {
		json_t *alarm = json_error(log[i + 1].value);

		json_object_set_new(alarm, "seconds", json_integer(log[i].value));
		json_array_append_new(list, alarm);
		if (!call->options[OPTION_JSON])
			printf("%5d s after the probe: 0x%04x, %s\n", (int)log[i].value,
			       (unsigned int)log[i + 1].value, cia402_error_text(log[i + 1].value));
	}
	if (call->options[OPTION_JSON])
		print_json(json_incref(list));
	else if (!log[1].value)
		puts("no alarms");
	json_decref(list);
	return EXIT_SUCCESS;
}
