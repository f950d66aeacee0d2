// SPDX-License-Identifier: GPL-2.0-only
/*
 * What surrounds the program: the fixed inputs and outputs, enabling, stopping and
 * the status. Whatever stops a profile ends it, and nothing but a new selection or
 * INIT starts one again.
 */

#include <stdio.h>
#include <string.h>

#include "machine.h"

#define CW_DISABLE	0x00
#define CW_SHUTDOWN	0x06
#define CW_QUICK_STOP	0x0b
#define CW_ENABLE	0x0f

#define SELECTION	(LINE(IN_VALIDATE) - 1)
#define NO_SUPPLY	(CIA402_OBSTACLE_STO | CIA402_OBSTACLE_BUS_LOW | CIA402_OBSTACLE_BUS_HIGH)
#define FOLLOWING_ERROR	0x8611

/* A little more than a stepper's full step, by which its load can hold it back. */
#define DEFAULT_WINDOW	24

static const int32_t default_rates[RATES] = { 1000, 1000, 10000, 60 };

/* A board without the input has nothing to hold it low. */
static bool is_low(const struct machine *m, int input)
{
	return axis_has_input(&m->axis, input) && !(m->axis.now.inputs & LINE(input));
}

static bool rose(const struct machine *m, int input)
{
	return m->rose & LINE(input);
}

static bool is_powered(const struct axis *a)
{
	return a->state >= CIA402_STATE_OPERATION_ENABLED && a->state != CIA402_STATE_FAULT;
}

static void end_profile(struct machine *m)
{
	m->cut_short |= m->step >= 0 || m->axis.now.demand != m->target_steps;
	m->ended |= m->step >= 0;
	m->step = -1;
	m->homing = false;
	m->stopping = false;
}

static void give_up_start(struct machine *m)
{
	m->cut_short |= m->start_is_due;
	m->ended |= m->start_is_due;
	m->start_is_due = false;
	m->init_is_due = false;
}

/* On the stop ramp. With a @failure, it stays stopped until INIT. */
void machine_stop(struct machine *m, enum status failure)
{
	m->failure = m->failure ?: failure;
	give_up_start(m);
	if (m->phase == PHASE_READY) {
		end_profile(m);
		axis_command(&m->axis, CW_QUICK_STOP);
		m->phase = PHASE_STOPPING;
	} else if (m->failure && m->phase < PHASE_READY) {
		axis_command(&m->axis, CW_DISABLE);
		m->phase = PHASE_FAILED;
	}
}

static void drop_torque(struct machine *m)
{
	if (m->phase == PHASE_READY)
		end_profile(m);
	m->init_is_due = false;
	axis_command(&m->axis, CW_DISABLE);
	m->phase = m->failure ? PHASE_FAILED : PHASE_OFF;
}

/* At the start and at INIT, with the motor at rest or coasting. */
void machine_initialize(struct machine *m)
{
	const struct program *p = m->program;

	axis_command(&m->axis, CW_DISABLE);
	m->phase = PHASE_OFF;
	m->failure = STATUS_NONE;
	m->start_is_due = m->first_profile >= 0 || program_starts_itself(p);
	m->init_is_due = false;
	m->step = -1;
	m->cut_short = false;
	m->ended = false;
	m->manual = false;
	m->homed = false;
	m->inputs_matched = false;
	m->was_below = false;
	m->stops = m->axis.now.stops;
	m->window = DEFAULT_WINDOW;
	m->inputs = m->axis.now.inputs;
	memcpy(m->variables, p->variables, sizeof(m->variables));
	for (enum rate rate = 0; rate < RATES; rate++)
		set_rate(m, rate, (default_rates[rate] * m->override + 99) / 100);
	axis_set_bits(&m->axis, "set_outputs", p->outputs, 0);
}

static void start_profile(struct machine *m)
{
	const struct program *p = m->program;
	int profile = (int)(m->inputs & SELECTION);

	if (m->start_is_due)
		profile = m->first_profile < 0 ? 0 : m->first_profile;
	else if (!rose(m, IN_VALIDATE) || program_starts_itself(p) || p->profiles[profile] < 0)
		return;

	printf("profile %d\n", profile);
	m->start_is_due = false;
	m->cut_short = false;
	interpreter_start(m, profile);
}

static void run(struct machine *m)
{
	const struct axis *a = &m->axis;
	bool running;

	if (!m->homing && a->now.statusword & SW_ERROR) {
		machine_stop(m, STATUS_FOLLOWING_ERROR);
		return;
	}
	if (a->state != CIA402_STATE_OPERATION_ENABLED || (!m->homing && a->now.mode != MODE_PP)) {
		puts("something else has taken the drive over");
		machine_stop(m, STATUS_COMMAND_FAILED);
		return;
	}
	if (is_low(m, IN_STOP) || move_was_cut_short(m) || a->now.stops != m->stops) {
		if (!is_low(m, IN_STOP))
			puts("a limit or another program has stopped the axis");
		machine_stop(m, STATUS_NONE);
		return;
	}
	if (m->manual)
		return;

	if (m->step < 0)
		start_profile(m);
	running = m->step >= 0;
	if (interpreter_run(m))
		machine_stop(m, STATUS_COMMAND_FAILED);
	m->ended |= running && m->step < 0;
}

static void advance(struct machine *m)
{
	struct axis *a = &m->axis;

	switch (m->phase) {
	case PHASE_OFF:
		if (is_low(m, IN_TORQUE) || a->now.obstacles & NO_SUPPLY || is_powered(a))
			break;
		axis_set(a, "modes_of_operation", MODE_PP);
		axis_command(a, CW_SHUTDOWN);
		axis_command(a, CW_ENABLE);
		m->phase = PHASE_ENABLING;
		break;
	case PHASE_ENABLING:
		if (a->state == CIA402_STATE_OPERATION_ENABLED) {
			take_position(m);
			m->stops = a->now.stops;
			m->phase = PHASE_READY;
		} else if (!(a->now.obstacles & CIA402_OBSTACLE_ENABLING)) {
			machine_stop(m, STATUS_COMMAND_FAILED);
		}
		break;
	case PHASE_READY:
		run(m);
		break;
	case PHASE_STOPPING:
		if (a->now.in_motion || (is_low(m, IN_STOP) && !m->failure))
			break;
		if (!m->failure && a->state == CIA402_STATE_QUICK_STOP_ACTIVE)
			axis_command(a, CW_ENABLE);
		m->phase = m->failure ? PHASE_FAILED : PHASE_ENABLING;
		break;
	case PHASE_FAILED:
		break;
	}
}

enum status machine_status(const struct machine *m)
{
	const struct reading *now = &m->axis.now;

	if (m->failure)
		return m->failure;
	if (now->obstacles & NO_SUPPLY)
		return STATUS_NO_SUPPLY;
	if (is_low(m, IN_STOP))
		return STATUS_STOP;
	if (m->homing)
		return STATUS_HOMING;
	if (now->switches & (INPUT_POSITIVE_LIMIT | INPUT_NEGATIVE_LIMIT))
		return now->switches & INPUT_POSITIVE_LIMIT ? STATUS_LIMIT_PLUS :
							      STATUS_LIMIT_MINUS;
	return m->ended && program_starts_itself(m->program) ? STATUS_AUTOSTART_END : STATUS_NONE;
}

bool machine_is_ok(const struct machine *m)
{
	return !m->failure && is_powered(&m->axis) && m->phase != PHASE_OFF;
}

static void show(struct machine *m)
{
	static const char *const texts[] = {
		[STATUS_HOMING] = "homing",
		[STATUS_AUTOSTART_END] = "the AUTOSTART profile has ended",
		[STATUS_COMMAND_FAILED] = "the program cannot go on",
		[STATUS_FOLLOWING_ERROR] = "following error",
		[STATUS_LIMIT_PLUS] = "the positive limit is active",
		[STATUS_LIMIT_MINUS] = "the negative limit is active",
		[STATUS_STOP] = "the stop input is low",
		[STATUS_NO_SUPPLY] = "no power: the bus is out of range, or STO is active",
	};
	unsigned int fixed =
		(machine_is_ok(m) ? LINE(OUT_DRIVE_OK) : 0) |
		(m->homed ? LINE(OUT_HOMING_ENDED) : 0) |
		(m->phase == PHASE_READY && is_in_position(m) ? LINE(OUT_POSITION_OK) : 0);
	unsigned int fitted = FIXED_OUTPUTS & ((1U << m->axis.info->output_count) - 1);
	enum status status = machine_status(m);

	if ((m->axis.now.outputs >> OUTPUTS_SHIFT ^ fixed) & fitted)
		axis_set_bits(&m->axis, "set_outputs", fitted, fixed);

	if (status == STATUS_ALARM && m->shown != status)
		printf("alarm 0x%04x: %s\n", (unsigned int)m->axis.now.error,
		       cia402_error_text(m->axis.now.error));
	else if (status && m->shown != status)
		printf("P-%X %s\n", status, texts[status]);
	m->shown = status;
}

/* Any stop gives up a start that was due: its release is no command to move. */
static void mind_the_drive(struct machine *m)
{
	const struct axis *a = &m->axis;

	if (a->now.statusword & SW_FAULT)
		machine_stop(m, a->now.error == FOLLOWING_ERROR ? STATUS_FOLLOWING_ERROR :
								  STATUS_ALARM);
	else if (a->now.obstacles & NO_SUPPLY && m->phase != PHASE_OFF)
		machine_stop(m, STATUS_NO_SUPPLY);
	else if (a->now.obstacles & CIA402_OBSTACLE_STO || is_low(m, IN_STOP) ||
		 a->now.stops != m->stops)
		give_up_start(m);

	if (is_low(m, IN_TORQUE) && m->phase != PHASE_OFF &&
	    (is_powered(a) || m->phase == PHASE_ENABLING))
		drop_torque(m);
}

void machine_cycle(struct machine *m)
{
	axis_read(&m->axis);
	m->rose = m->axis.now.inputs & ~m->inputs;
	m->inputs = m->axis.now.inputs;
	mind_the_drive(m);
	if (rose(m, IN_INIT) && m->axis.now.in_motion) {
		machine_stop(m, STATUS_NONE);
		m->init_is_due = true;
	} else if (rose(m, IN_INIT) || (m->init_is_due && !m->axis.now.in_motion)) {
		axis_command(&m->axis, CW_DISABLE);
		axis_command(&m->axis, CW_FAULT_RESET);
		machine_initialize(m);
		mind_the_drive(m);
	}
	advance(m);
	show(m);
}
