// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl move, jog and home. A speed or a rate that is given lasts for that one motion. */

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "control.h"
#include "units.h"

/* The state and halt are left as they are: somebody else may just have changed them. */
#define KEEP		(~(uint64_t)(CW_START | CW_IMMEDIATELY | CW_RELATIVE))
#define MAX_WRITES	10
/* Of a turn a second, for a last approach whose speed has not been set. */
#define APPROACH_PART	8

/* One transaction, and the one that puts back the settings which it changes. */
struct order {
	struct write writes[MAX_WRITES];
	struct write undo[MAX_WRITES];
	size_t count;
	size_t undo_count;
};

static void add(struct order *o, const char *name, int64_t value, uint64_t keep)
{
	o->writes[o->count++] = (struct write){ name, value, keep };
}

/* A @value of 0 leaves the setting alone. */
static void borrow(struct cia402 *axis, struct order *o, const char *name, int64_t value)
{
	if (!value)
		return;
	o->undo[o->undo_count++] = (struct write){ name, read_object(axis, name), 0 };
	add(o, name, value, 0);
}

static void add_start(struct order *o, enum mode mode, uint16_t bits)
{
	add(o, "modes_of_operation", mode, 0);
	add(o, "controlword", 0, KEEP);
	add(o, "controlword", CW_START | bits, KEEP);
	o->undo[o->undo_count++] = (struct write){ "controlword", 0, KEEP };
}

static bool always(const struct snapshot *s __attribute__((unused)))
{
	return true;
}

bool move(struct cia402 *axis, struct snapshot *s, int64_t steps, bool relative, int64_t speed,
	  int64_t rate)
{
	struct progress progress = { .distance = steps, .ms = INT64_MAX };
	struct order o = { 0 };

	borrow(axis, &o, "profile_velocity", speed);
	borrow(axis, &o, "profile_acceleration", rate);
	borrow(axis, &o, "profile_deceleration", rate);
	add(&o, "target_position", steps, 0);
	add_start(&o, MODE_PP, relative ? CW_RELATIVE : 0);

	/* After a stall, a move may start from where the shaft is. */
	progress.from = write_and_read(axis, o.writes, "position_demand_value");
	write_objects(axis, o.undo);
	if (!relative)
		progress.distance = fold(s, steps) - progress.from;

	follow_motion(axis, s, &progress, always);
	return s->state == CIA402_STATE_OPERATION_ENABLED &&
	       s->position_demand_value == fold(s, progress.from + progress.distance);
}

static int64_t positive_option(const struct call *call, const struct snapshot *s,
			       enum option_id option, enum quantity kind)
{
	const char *text = call->options[option];
	int64_t value = text ? parse_quantity(s, kind, text, NULL) : 0;

	if (text && value <= 0)
		errx(EXIT_USAGE, "%s: must be above 0", text);
	return value;
}

/* Why no motion can begin, or NULL. A move that waited for a halt to end would be a surprise. */
static const char *prepare(struct cia402 *axis, const struct snapshot *s)
{
	if (s->state != CIA402_STATE_OPERATION_ENABLED ||
	    (s->controlword & CW_HALT && s->halt_option_code) ||
	    s->obstacles & CIA402_OBSTACLE_HALT_INPUT)
		return "the axis cannot move";
	if (s->in_motion)
		return "the motor is turning already; cia402ctl stop ends that";
	attend(axis);
	return NULL;
}

static int finish(const struct call *call, struct cia402 *axis, const struct snapshot *s,
		  const char *failure)
{
	int status;

	/* A start that is still waiting, for an input perhaps, must not outlive us. */
	if (failure)
		write_objects(axis, (struct write[]){ { "stop_motion", 1, 0 }, { 0 } });
	leave(axis);
	status = conclude(call, axis, s, failure && interrupted ? "stopped by a signal" : failure);
	return status && interrupted ? 128 + interrupted : status;
}

int command_move(const struct call *call)
{
	bool relative = !strcmp(call->argv[0], "by"), arrived;
	int64_t steps, speed, rate;
	const char *failure;
	struct cia402 *axis;
	struct snapshot s;

	if (!relative && strcmp(call->argv[0], "to") != 0)
		errx(EXIT_USAGE, "say 'move to POSITION' or 'move by DISTANCE'");

	axis = open_axis(call->device, 0);
	take_snapshot(axis, &s);
	steps = parse_quantity(&s, QUANTITY_POSITION, call->argv[1], call->argv[2]);
	speed = positive_option(call, &s, OPTION_SPEED, QUANTITY_SPEED);
	rate = positive_option(call, &s, OPTION_ACCELERATION, QUANTITY_ACCELERATION);
	failure = prepare(axis, &s);
	if (failure)
		return conclude(call, axis, &s, failure);

	arrived = move(axis, &s, steps, relative, speed, rate) && !(s.statusword & SW_ERROR);
	return finish(call, axis, &s, arrived ? NULL : "the move did not reach its target");
}

int command_jog(const struct call *call)
{
	struct progress progress = { .ms = parse_seconds(call, OPTION_FOR, INT64_MAX) };
	struct cia402 *axis = open_axis(call->device, 0);
	struct order o = { 0 };
	int64_t velocity, rate;
	const char *failure;
	struct snapshot s;
	bool asked;

	take_snapshot(axis, &s);
	velocity = parse_quantity(&s, QUANTITY_SPEED, call->argv[0], call->argv[1]);
	rate = positive_option(call, &s, OPTION_ACCELERATION, QUANTITY_ACCELERATION);
	if (!velocity)
		errx(EXIT_USAGE, "%s: a jog is at 1 step/s or more", call->argv[0]);
	failure = prepare(axis, &s);
	if (failure)
		return conclude(call, axis, &s, failure);

	borrow(axis, &o, "profile_acceleration", rate);
	borrow(axis, &o, "profile_deceleration", rate);
	add(&o, "modes_of_operation", MODE_PV, 0);
	add(&o, "target_velocity", velocity, 0);
	write_objects(axis, o.writes);
	asked = follow_motion(axis, &s, &progress, always);
	write_objects(axis, o.undo);
	return finish(call, axis, &s, asked ? NULL : "the jog has ended by itself");
}

static bool homing_is_over(const struct snapshot *s)
{
	return s->modes_of_operation_display != MODE_HOMING || s->statusword & SW_REACHED;
}

int command_home(const struct call *call)
{
	struct cia402 *axis = open_axis(call->device, 0);
	struct order o = { 0 };
	const char *failure;
	int64_t method = 0;
	struct snapshot s;
	bool attained;

	if (call->argc && (cia402_parse_value(call->argv[0], &method) || !method))
		errx(EXIT_USAGE, "%s: a homing method is a number other than 0", call->argv[0]);
	take_snapshot(axis, &s);
	if (!method && !s.homing_method)
		errx(EXIT_USAGE, "name a method, or set homing_method; 37 makes this place home");

	borrow(axis, &o, "homing_method", method);
	borrow(axis, &o, "homing_switch_speed",
	       positive_option(call, &s, OPTION_SPEED, QUANTITY_SPEED));
	borrow(axis, &o, "homing_acceleration",
	       positive_option(call, &s, OPTION_ACCELERATION, QUANTITY_ACCELERATION));
	borrow(axis, &o, "homing_zero_speed",
	       s.homing_zero_speed ? 0 : s.steps_per_revolution / APPROACH_PART);
	add_start(&o, MODE_HOMING, 0);
	failure = prepare(axis, &s);
	if (failure)
		return conclude(call, axis, &s, failure);

	write_objects(axis, o.writes);
	follow_motion(axis, &s, &(struct progress){ .ms = INT64_MAX }, homing_is_over);
	write_objects(axis, o.undo);
	attained = s.modes_of_operation_display == MODE_HOMING &&
		   (s.statusword & (SW_MODE_BIT | SW_ERROR)) == SW_MODE_BIT;
	return finish(call, axis, &s, attained ? NULL : "homing did not succeed");
}
