// SPDX-License-Identifier: GPL-2.0-only
/* What each command does. */

#include <stdlib.h>

#include "machine.h"

/* A loop without a wait in it must leave time for the fixed inputs. */
#define STEPS_A_CYCLE	16

enum outcome { FAILED = -1, WAITS, DONE, JUMPED };

void interpreter_start(struct machine *m, int profile)
{
	m->profile = profile;
	m->step = m->program->profiles[profile];
	m->begun = false;
}

static enum outcome jump_if(struct machine *m, const struct step *step, bool condition)
{
	if (condition)
		m->step = step->value;
	return condition ? JUMPED : DONE;
}

static enum outcome fail(const struct machine *m, const struct step *step, const char *cause)
{
	step_refuse(m->program, step, "%s", cause);
	return FAILED;
}

static enum outcome change_rate(struct machine *m, const struct step *step, int32_t value)
{
	enum rate rate = (enum rate)step->op;

	if (!rate_is_valid(m, rate, value) || !set_rate(m, rate, (value * m->override + 99) / 100))
		return fail(m, step, "the variable's value is outside this axis's range");
	return DONE;
}

static enum outcome move(struct machine *m, const struct step *step, int64_t target)
{
	if (start_move(m, target))
		return DONE;
	return fail(m, step, llabs(target) > MAX_POSITION ? "the target is beyond 16384 turns" :
							    "the drive did not take the move");
}

static enum outcome set_outputs(struct machine *m, const struct step *step)
{
	m->homed &= !(step->lines & LINE(OUT_HOMING_ENDED));
	axis_set_bits(&m->axis, "set_outputs", step->lines,
		      step->op == OP_SETOUT ? step->lines : 0);
	return DONE;
}

/* It lets the move before it finish. */
static enum outcome home(struct machine *m, const struct step *step)
{
	const struct reading *now = &m->axis.now;

	if (!m->homing) {
		if (!(now->statusword & SW_REACHED) || now->in_motion)
			return WAITS;
		m->homed = false;
		m->homing = true;
		if (!start_homing(m, step->value, step->index))
			return fail(m, step, "the drive did not take the homing settings");
	}
	if (now->mode != MODE_HOMING || !(now->statusword & SW_REACHED))
		return WAITS;

	m->homed = (now->statusword & (SW_MODE_BIT | SW_ERROR)) == SW_MODE_BIT;
	take_position(m);
	return m->homed ? DONE : fail(m, step, "it was stopped before it found the switch");
}

static enum outcome stop_move(struct machine *m)
{
	if (!m->begun) {
		axis_set(&m->axis, "stop_motion", 1);
		m->stopping = true;
		m->stops++;
	}
	if (m->axis.now.in_motion)
		return WAITS;
	take_position(m);
	return DONE;
}

static bool is_near(const struct machine *m, int32_t distance)
{
	const struct axis *a = &m->axis;
	int64_t left = llabs(m->target_steps - a->now.position);

	return is_in_position(m) || (distance > 0 && left <= axis_steps(a, distance));
}

static enum outcome execute(struct machine *m, const struct step *step)
{
	int64_t position = axis_increments(&m->axis, m->axis.now.position);
	bool matched = (m->axis.now.inputs & step->lines) == step->value;
	int32_t value = step_value(step, m->variables);

	switch (step->op) {
	case OP_SETACCEL ... OP_SETMAXSPD:
		return change_rate(m, step, value);
	case OP_MOVETOPOS:
		return move(m, step, value);
	case OP_MOVEREL:
		return move(m, step, m->target + value);
	case OP_WAITPOS:
		return is_near(m, value) ? DONE : WAITS;
	case OP_CHKPOS:
	case OP_CHKPOSREL:
		m->was_below = position < value + (step->op == OP_CHKPOSREL ? m->origin : 0);
		return DONE;
	case OP_IFPOSLTJMP:
		return jump_if(m, step, m->was_below);
	case OP_SETOUT:
	case OP_CLROUT:
		return set_outputs(m, step);
	case OP_WAITINP:
		return matched ? DONE : WAITS;
	case OP_TESTINP:
		m->inputs_matched = matched;
		return DONE;
	case OP_IFTRUEJUMP:
	case OP_IFFALSJUMP:
		return jump_if(m, step, m->inputs_matched == (step->op == OP_IFTRUEJUMP));
	case OP_JUMP:
		return jump_if(m, step, true);
	case OP_JUMPPROF:
		interpreter_start(m, value);
		return JUMPED;
	case OP_WAITDELAY:
		if (!m->begun)
			m->until_ms = m->now_ms + value;
		return m->now_ms >= m->until_ms ? DONE : WAITS;
	case OP_HOME:
		return home(m, step);
	case OP_STOPMOVE:
		return stop_move(m);
	case OP_END:
		m->step = -1;
		return JUMPED;
	default:
		return DONE;
	}
}

int interpreter_run(struct machine *m)
{
	for (int done = 0; done < STEPS_A_CYCLE && m->step >= 0; done++) {
		enum outcome outcome = execute(m, &m->program->steps[m->step]);

		m->begun = outcome == WAITS;
		if (outcome == FAILED || outcome == WAITS)
			return outcome;
		m->step += outcome == DONE;
	}
	return 0;
}
