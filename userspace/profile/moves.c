// SPDX-License-Identifier: GPL-2.0-only
/* The program's moves, as CiA 402 set-points. Bit 5 stays high, so a new speed counts at once. */

#include <stdlib.h>

#include "machine.h"

/* Homing methods: the home switch turns on in this direction. */
#define METHOD_PLUS	4
#define METHOD_MINUS	6
#define WITHOUT_INDEX	16
#define APPROACH_PARTS	10

static const char *const rate_objects[RATES] = {
	"profile_acceleration", "profile_deceleration", "quick_stop_deceleration",
	"profile_velocity",
};

bool rate_is_valid(const struct machine *m, enum rate rate, int32_t value)
{
	int64_t range[2];

	rate_range(&m->axis, rate, range);
	return value >= range[0] && value <= range[1];
}

static int64_t within(const struct machine *m, const char *name, int64_t value)
{
	const struct cia402_range *range = cia402_find_object(m->axis.handle, name)->ranges;
	int64_t least = range->min ?: 1;

	return value < least ? least : value > range->max ? range->max : value;
}

/* The override can take @value below the least that the axis has. */
bool set_rate(struct machine *m, enum rate rate, int32_t value)
{
	const char *name = rate_objects[rate];

	m->rates[rate] = value;
	return !axis_set(&m->axis, name, within(m, name, axis_rate(&m->axis, value)));
}

bool start_move(struct machine *m, int64_t target)
{
	struct axis *a = &m->axis;
	int64_t steps = axis_steps(a, target);
	bool taken;

	if (llabs(target) > MAX_POSITION)
		return false;

	/* Bit 4 alone: whoever has halted or disabled the drive meanwhile is not overruled. */
	m->origin = axis_increments(a, a->now.position);
	taken = !axis_write(a, (struct write[]){
			{ "target_position", steps, 0 },
			{ "controlword", CW_START | CW_IMMEDIATELY,
			  ~(uint64_t)(CW_START | CW_IMMEDIATELY | CW_RELATIVE) }, { 0 } }) &&
		a->now.statusword & SW_MODE_BIT;
	axis_set_bits(a, "controlword", CW_START, 0);
	if (taken) {
		m->target = target;
		m->target_steps = steps;
	}
	return taken;
}

/* The sign of @input is the direction. */
bool start_homing(struct machine *m, int input, bool index)
{
	int64_t speed = axis_rate(&m->axis, m->rates[SPEED]);
	int64_t ramp = axis_rate(&m->axis, m->rates[ACCELERATION]);

	return !axis_write(&m->axis, (struct write[]){
		{ "home_input", abs(input) - 1, 0 },
		{ "input_config", 0, ~(uint64_t)1 },
		{ "homing_method", (input > 0 ? METHOD_PLUS : METHOD_MINUS) +
				   (index ? 0 : WITHOUT_INDEX), 0 },
		{ "homing_switch_speed", within(m, "homing_switch_speed", speed), 0 },
		{ "homing_zero_speed", within(m, "homing_zero_speed", speed / APPROACH_PARTS), 0 },
		{ "homing_acceleration", within(m, "homing_acceleration", ramp), 0 },
		{ "modes_of_operation", MODE_HOMING, 0 },
		{ "controlword", CW_START, ~(uint64_t)CW_START },
		{ 0 } });
}

/* With the motor at rest: here becomes the target. */
void take_position(struct machine *m)
{
	struct axis *a = &m->axis;

	axis_set(a, "modes_of_operation", MODE_PP);
	axis_set_bits(a, "controlword", CW_START, 0);
	m->homing = false;
	m->stopping = false;
	m->target_steps = a->now.demand;
	m->target = axis_increments(a, m->target_steps);
	m->origin = m->target;
}

static bool move_is_over(const struct machine *m)
{
	const struct reading *now = &m->axis.now;

	return !m->homing && !m->stopping && now->statusword & SW_REACHED && !now->in_motion;
}

bool is_in_position(const struct machine *m)
{
	const struct axis *a = &m->axis;

	return move_is_over(m) && a->now.demand == m->target_steps &&
	       llabs(a->now.position - m->target_steps) <= axis_steps(a, m->window);
}

/* By a limit, or by somebody else. */
bool move_was_cut_short(const struct machine *m)
{
	return move_is_over(m) && m->axis.now.demand != m->target_steps;
}
