// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl enable, disable, stop and reset. */

#include "control.h"

/* More than the bus's settling time and the longest delays together. */
#define STATE_MS	3000
#define RAMP_MS		60000

static bool has_settled(const struct snapshot *s)
{
	return !(s->obstacles & CIA402_OBSTACLE_ENABLING) ||
	       s->obstacles & (CIA402_OBSTACLE_BUS_LOW | CIA402_OBSTACLE_BUS_HIGH);
}

static bool is_at_rest(const struct snapshot *s)
{
	return !s->in_motion;
}

static bool is_off(const struct snapshot *s)
{
	return s->state <= CIA402_STATE_SWITCH_ON_DISABLED || s->state == CIA402_STATE_FAULT;
}

static void write_word(struct cia402 *axis, uint16_t word)
{
	write_objects(axis, (struct write[]){ { "controlword", word, 0 }, { 0 } });
}

bool enable(struct cia402 *axis, struct snapshot *s)
{
	take_snapshot(axis, s);
	if (s->state == CIA402_STATE_OPERATION_ENABLED)
		return true;

	/* A target velocity that was left over would set the motor off. */
	write_objects(axis, (struct write[]){
		{ "stop_motion", 1, 0 }, { "controlword", 0x06, 0 }, { "controlword", 0x0f, 0 },
		{ 0 } });
	await(axis, s, has_settled, STATE_MS);
	if (s->state == CIA402_STATE_OPERATION_ENABLED)
		return true;

	/* The command would otherwise wait for the bus, with nobody there when it came. */
	if (s->obstacles & CIA402_OBSTACLE_ENABLING)
		write_word(axis, 0);
	take_snapshot(axis, s);
	return false;
}

bool stop(struct cia402 *axis, struct snapshot *s)
{
	write_objects(axis, (struct write[]){ { "stop_motion", 1, 0 }, { 0 } });
	return await(axis, s, is_at_rest, RAMP_MS);
}

/* Without current the motor would coast, and the position be lost. */
bool disable(struct cia402 *axis, struct snapshot *s)
{
	stop(axis, s);
	write_word(axis, 0);
	return await(axis, s, is_off, STATE_MS);
}

static bool reset(struct cia402 *axis, struct snapshot *s)
{
	uint64_t keep;

	take_snapshot(axis, s);
	if (!s->error && !(s->statusword & SW_FAULT))
		return true;

	/* A drive that runs with a warning keeps its command, and goes on running. */
	keep = s->state == CIA402_STATE_OPERATION_ENABLED ? ~CW_FAULT_RESET : 0;
	write_objects(axis, (struct write[]){
		{ "controlword", 0, keep }, { "controlword", CW_FAULT_RESET, keep },
		{ "controlword", 0, keep }, { 0 } });
	take_snapshot(axis, s);
	return !(s->statusword & SW_FAULT);
}

static int carry_out(const struct call *call, bool (*action)(struct cia402 *, struct snapshot *),
		     const char *failure)
{
	struct cia402 *axis = open_axis(call->device, 0);
	struct snapshot s;
	bool done = action(axis, &s);

	return conclude(call, axis, &s, done ? NULL : failure);
}

int command_enable(const struct call *call)
{
	return carry_out(call, enable, "the drive did not enable");
}

int command_disable(const struct call *call)
{
	return carry_out(call, disable, "something else has enabled the drive again");
}

int command_stop(const struct call *call)
{
	return carry_out(call, stop, "the motor still turns; does something else command it?");
}

int command_reset(const struct call *call)
{
	return carry_out(call, reset, "the fault cannot be reset");
}
