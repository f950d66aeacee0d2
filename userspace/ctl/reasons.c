// SPDX-License-Identifier: GPL-2.0-only
/* Why an axis does not move, in words that say what to do next. */

#include <stdarg.h>

#include "snapshot.h"

static void __attribute__((format(printf, 3, 4)))
add(struct reasons *r, const char *id, const char *format, ...)
{
	va_list args;

	if (r->count == MAX_REASONS)
		return;
	va_start(args, format);
	r->list[r->count].id = id;
	vsnprintf(r->list[r->count++].text, REASON_SIZE, format, args);
	va_end(args);
}

static void of_the_obstacles(const struct snapshot *s, struct reasons *r)
{
	static const struct {
		uint32_t bit;
		const char *id;
		const char *text;
	} plain[] = {
		{ CIA402_OBSTACLE_STO, "sto", "an STO input is off" },
		{ CIA402_OBSTACLE_BUS_SETTLING, "bus-settling",
		  "the bus has been in range for less than 500 ms" },
		{ CIA402_OBSTACLE_HALT_INPUT, "halt-input",
		  "the halt input of control_from_inputs is high" },
		{ CIA402_OBSTACLE_START_INPUT, "start-input",
		  "the start input of control_from_inputs is low" },
		{ CIA402_OBSTACLE_MIN_POSITION, "min-position",
		  "the axis is at min_software_position_limit" },
		{ CIA402_OBSTACLE_MAX_POSITION, "max-position",
		  "the axis is at max_software_position_limit" },
		{ CIA402_OBSTACLE_TARGET_BLOCKED, "target-blocked",
		  "a limit has ended this target; it takes a different one to go on" },
		{ CIA402_OBSTACLE_POSITION_LOST, "position-lost",
		  "absolute moves are refused after a stall; home, or set following_error_reset" },
		{ CIA402_OBSTACLE_ANALOG_NOT_ZERO, "analog-not-zero",
		  "the analog set-point counts only once it has been at 0" },
		{ CIA402_OBSTACLE_ATTENDANT_SILENT, "attendant-silent",
		  "a program such as cia402-profile has stopped answering" },
	};

	if (s->obstacles & (CIA402_OBSTACLE_BUS_LOW | CIA402_OBSTACLE_BUS_HIGH)) {
		bool low = s->obstacles & CIA402_OBSTACLE_BUS_LOW;

		add(r, low ? "bus-low" : "bus-high", "the bus is too %s, at %.1f V",
		    low ? "low" : "high", (double)s->dc_link_circuit_voltage / 1000);
	}
	if (s->digital_inputs & INPUT_NEGATIVE_LIMIT)
		add(r, "negative-limit", "the negative limit switch is open");
	if (s->digital_inputs & INPUT_POSITIVE_LIMIT)
		add(r, "positive-limit", "the positive limit switch is open");
	for (size_t i = 0; i < COUNT(plain); i++)
		if (s->obstacles & plain[i].bit)
			add(r, plain[i].id, "%s", plain[i].text);
}

static void of_the_state(const struct snapshot *s, struct reasons *r)
{
	static const char *const next_words[] = {
		[CIA402_STATE_SWITCH_ON_DISABLED] = "0x06, then 0x07 and 0x0F",
		[CIA402_STATE_READY_TO_SWITCH_ON] = "0x07, then 0x0F",
		[CIA402_STATE_SWITCHED_ON] = "0x0F",
		[CIA402_STATE_QUICK_STOP_ACTIVE] = "0x0F",
	};

	if (s->statusword & SW_FAULT) {
		add(r, "fault", "fault 0x%04x, %s", s->error, cia402_error_text(s->error));
		add(r, "not-reset", "%s control word 0x00, then 0x80 (cia402ctl reset)",
		    s->obstacles & CIA402_OBSTACLE_FAULT_CAUSE ?
			    "its cause is still there; after that comes" : "next comes");
	} else if (s->state == CIA402_STATE_NOT_READY_TO_SWITCH_ON) {
		add(r, "no-parameters",
		    "the stored parameters have not been restored; is cia402ctl persist running?");
	} else if (s->obstacles & CIA402_OBSTACLE_ENABLING) {
		add(r, "enabling", "an enable command is waiting for the bus or for ready_delay");
	} else {
		add(r, "not-enabled",
		    "the drive is %s; next comes control word %s (cia402ctl enable)",
		    s->state == CIA402_STATE_QUICK_STOP_ACTIVE ? "in a quick stop" : "not enabled",
		    next_words[s->state]);
	}
}

static void of_homing(const struct snapshot *s, struct reasons *r)
{
	if (!s->homing_method)
		add(r, "no-homing-method", "homing_method is 0");
	else if (!s->homing_zero_speed)
		add(r, "no-homing-speed", "homing_zero_speed is 0");
	else if (s->statusword & SW_ERROR)
		add(r, "homing-error",
		    "homing failed: its switch is off in input_config, it needs an index or an encoder, a limit was in the way, or the motor stalled");
}

static void of_an_idle_mode(const struct snapshot *s, struct reasons *r)
{
	int64_t mode = s->modes_of_operation_display;
	bool by_edge = mode == MODE_PP || mode == MODE_HOMING;

	if (mode == MODE_NONE)
		add(r, "no-mode", "no mode is selected in modes_of_operation");
	else if (by_edge && s->controlword & CW_START)
		add(r, "start-high",
		    "control bit 4 is still high; next comes 0x0F, then a new start");
	else if (by_edge)
		add(r, "no-start", "nothing has been started; next comes control word 0x1F%s",
		    mode == MODE_PP ? ", or 0x5F for a relative move" : "");
	else if (mode == MODE_CSP)
		add(r, "no-target", "csp waits for target_position to change");
	else if (s->analog_enable && (mode == MODE_PV || mode == MODE_TQ))
		add(r, "analog", "the target is the analog input, at %lld mV",
		    (long long)s->analog_input);
	else if (mode == MODE_TQ || mode == MODE_CST)
		add(r, "torque", "target_torque is %lld, which does not turn the shaft",
		    (long long)s->target_torque);
	else if (mode == MODE_VL ? !s->vl_target_velocity : !s->target_velocity)
		add(r, "no-target", "%starget_velocity is 0", mode == MODE_VL ? "vl_" : "");
}

static void of_the_mode(const struct snapshot *s, struct reasons *r)
{
	if (s->controlword & CW_HALT && s->halt_option_code)
		add(r, "halt", "halt is set, bit 8 of the control word; 0x0F releases it");
	if (!s->current_ratio)
		add(r, "no-current", "current_ratio is 0");
	if (s->modes_of_operation_display == MODE_HOMING)
		of_homing(s, r);
	else if (s->statusword & SW_ERROR)
		add(r, "following-error", "following error: the motor has stalled");
	if (s->modes_of_operation_display == MODE_PP && !s->profile_velocity)
		add(r, "no-speed", "profile_velocity is 0");
}

void find_reasons(const struct snapshot *s, bool idle_too, struct reasons *r)
{
	bool enabled = s->state == CIA402_STATE_OPERATION_ENABLED;

	r->count = 0;
	if (enabled && s->in_motion)
		return;

	of_the_obstacles(s, r);
	if (!enabled) {
		of_the_state(s, r);
		return;
	}
	of_the_mode(s, r);
	if (idle_too)
		of_an_idle_mode(s, r);
}
