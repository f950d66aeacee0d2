// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl doctor's checks of the switches and the encoder. */

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "control.h"
#include "doctor.h"

#define PRESS_MS	15000
#define POLL_MS		10
#define SETTLE_MS	200
/* The test move is a quarter of a turn, in half a second. */
#define TURN_PARTS	4
/* Less than lies between any two usual encoders, and more than a rotor's error. */
#define TOLERANCE	0.015
#define REACTION_REPORT		1
#define REACTION_NO_ENCODER	17

static const struct {
	const char *name;
	unsigned int config_bit;	/* 0 turns it on */
	unsigned int active_bit;
} switches[] = {
	{ "the home switch", 0x1, INPUT_HOME },
	{ "the negative limit switch", 0x2, INPUT_NEGATIVE_LIMIT },
	{ "the positive limit switch", 0x4, INPUT_POSITIVE_LIMIT },
};

static bool confirms(const char *question)
{
	char answer[16];

	if (!isatty(STDIN_FILENO))
		return false;
	fprintf(stderr, "%s [y/N] ", question);
	return fgets(answer, sizeof(answer), stdin) && tolower((unsigned char)*answer) == 'y';
}

/* Returns the switches that have changed, once the user has worked one. */
static unsigned int await_change(struct visit *v, unsigned int from)
{
	for (int ms = 0; ms < PRESS_MS; ms += POLL_MS) {
		unsigned int changed = (read_object(v->axis, "digital_inputs") ^ from) & 0x7;

		if (changed)
			return changed;
		usleep(POLL_MS * 1000);
	}
	return 0;
}

static void try_switch(struct visit *v, size_t n)
{
	unsigned int before = read_object(v->axis, "digital_inputs"), changed;

	fprintf(stderr, "Press %s, and let it go.\n", switches[n].name);
	changed = await_change(v, before);
	if (changed)
		await_change(v, before ^ changed);

	if (changed != switches[n].active_bit)
		report(v, "switches", VERDICT_FAILED, "%s: %s", switches[n].name,
		       changed ? "another input changed instead" : "its input did not change");
	else if (before & changed)
		report(v, "switches", VERDICT_FAILED,
		       "%s is the wrong way round: use its other contact, or invert its GPIO",
		       switches[n].name);
	else
		report(v, "switches", VERDICT_OK, "%s works", switches[n].name);
}

void check_switches(struct visit *v)
{
	const unsigned int limits = INPUT_NEGATIVE_LIMIT | INPUT_POSITIVE_LIMIT;
	unsigned int on = ~read_object(v->axis, "input_config") & 0x7;
	unsigned int active = read_object(v->axis, "digital_inputs");
	bool by_hand = on && !v->call->options[OPTION_YES] &&
		       confirms("With the axis clear of its switches, try each by hand?");

	if (!on)
		report(v, "switches", VERDICT_SKIPPED,
		       "input_config turns on no home or limit switch");
	for (size_t n = 0; n < COUNT(switches); n++) {
		if (!(on & switches[n].config_bit))
			continue;
		if (by_hand)
			try_switch(v, n);
		else if (switches[n].active_bit & limits && (active & limits) == limits)
			report(v, "switches", VERDICT_FAILED,
			       "%s is open, and the other too; they have to be normally closed",
			       switches[n].name);
		else if (active & switches[n].active_bit)
			report(v, "switches", VERDICT_WARNING,
			       "%s is active; unless the axis is on it, it is the wrong way round",
			       switches[n].name);
		else
			report(v, "switches", VERDICT_OK, "%s is at rest", switches[n].name);
	}
}

/* Returns how far the encoder has gone for each step, or NAN if the move failed. */
static double measure(struct visit *v, struct snapshot *s, int64_t steps)
{
	int64_t from = s->position_actual_value, gone;

	if (!move(v->axis, s, steps, true, 2 * llabs(steps), 0) || interrupted)
		return NAN;
	usleep(SETTLE_MS * 1000);
	take_snapshot(v->axis, s);
	/* The way round that is shorter, for a position that has wrapped. */
	gone = s->position_actual_value - from;
	if (s->max_position_range_limit > s->min_position_range_limit) {
		int64_t length = s->max_position_range_limit - s->min_position_range_limit + 1;

		gone -= llround((double)gone / (double)length) * length;
	}
	return (double)(int32_t)gone / (double)steps;
}

static void judge(struct visit *v, double ratio, int64_t errors)
{
	double lines = (double)read_object(v->axis, "encoder_cpr");

	if (fabs(ratio) < 0.05)
		report(v, "encoder", VERDICT_FAILED,
		       "it did not count: check its wires, and that the motor turned");
	else if (ratio < 0)
		report(v, "encoder", VERDICT_FAILED,
		       "it counts backwards: swap A and B, or the wires of one motor phase");
	if (fabs(ratio) >= 0.05 && fabs(fabs(ratio) - 1) > TOLERANCE)
		report(v, "encoder", VERDICT_FAILED,
		       "it gave about %.0f lines a turn, and encoder_cpr is %.0f; if the shaft did not make a quarter turn, check pulses-per-revolution",
		       fabs(ratio) * lines, lines);
	else if (ratio > 0.05)
		report(v, "encoder", VERDICT_OK, "it counts the right way, with %.0f lines", lines);
	if (errors)
		report(v, "encoder", VERDICT_WARNING, "A and B changed together %lld times",
		       (long long)errors);
}

/* There and back, with nothing that would react to an encoder which is wrong. */
static void try_encoder(struct visit *v, struct snapshot *s, int64_t reaction)
{
	const struct write undo[] = {
		{ "following_error_reaction_code", reaction, 0 },
		{ "auto_sync_mode", read_object(v->axis, "auto_sync_mode"), 0 }, { 0 }
	};
	int64_t steps = s->steps_per_revolution / TURN_PARTS, errors = s->encoder_errors;
	struct reasons reasons;
	double ratio = NAN;

	attend(v->axis);
	/* A servo cannot do without it, and faults if it is wrong. */
	if (!(cia402_get_info(v->axis)->capabilities & CIA402_CAP_BRUSHLESS))
		write_objects(v->axis, (struct write[]){
			{ "following_error_reaction_code", REACTION_REPORT, 0 },
			{ "auto_sync_mode", 0, 0 }, { 0 } });
	if (enable(v->axis, s) && !interrupted)
		ratio = measure(v, s, steps);
	if (!isnan(ratio))
		measure(v, s, -steps);
	find_reasons(s, false, &reasons);
	disable(v->axis, s);
	write_objects(v->axis, undo);
	leave(v->axis);

	if (isnan(ratio))
		report(v, "encoder", VERDICT_FAILED, "the test move was not made%s%s",
		       reasons.count ? ": " : "", reasons.count ? reasons.list[0].text : "");
	else
		judge(v, ratio, s->encoder_errors - errors);
}

void check_encoder(struct visit *v)
{
	int64_t reaction = read_object(v->axis, "following_error_reaction_code");
	const char *excuse = NULL;
	struct snapshot s;

	take_snapshot(v->axis, &s);
	if (reaction == REACTION_NO_ENCODER)
		excuse = "this axis does not use one";
	else if (cia402_get_info(v->axis)->capabilities & CIA402_CAP_INDUCTION)
		excuse = "an induction motor cannot make the test move";
	else if (!v->may_write)
		excuse = "you may not move the motor";
	else if (s.state < CIA402_STATE_SWITCH_ON_DISABLED || s.state > CIA402_STATE_SWITCHED_ON)
		excuse = "the test move needs a drive that is disabled and has no fault";
	else if (!v->call->options[OPTION_YES] &&
		 !confirms("Enable the motor, and turn it a quarter turn forward and back?"))
		excuse = "the test move was not confirmed; --yes does that";

	if (excuse)
		report(v, "encoder", VERDICT_SKIPPED, "%s", excuse);
	else
		try_encoder(v, &s, reaction);
}
