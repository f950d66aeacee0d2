// SPDX-License-Identifier: GPL-2.0-only
/*
 * The shaft: a NEMA 23 hybrid stepper's with an inertia damper, or a three-phase
 * motor's; and, if fitted, a brake. The timer runs only while something is moving.
 */

#include <linux/device.h>
#include <linux/math64.h>
#include <linux/sched.h>

#include "board.h"

#define STEPS_PER_SEC	(NSEC_PER_SEC / SIM_STEP_NS)

/* With a stepper driver, winding inductance halves the torque at this speed, in units/s. */
#define CORNER_SPEED		200000
#define SPEED_PER_UNM_OF_DRAG	20
#define DETENT_UNM		30000
/* Half of the inertia is a flywheel that makes up this part of its slip each step. */
#define DAMPER_DIVISOR		16
/* Velocity gained in a step from 1 uNm on 1 g cm^2: 10 * 12800 / 2 pi * (50 us)^2 * 2^24. */
#define ACCELERATION_SCALE	854

s64 sim_motor_shaft(const struct sim_board *board)
{
	return sim_units(board->motor.position);
}

static s64 field_torque_unm(const struct sim_board *board, u32 speed)
{
	u32 field = div_u64((u64)board->driver.phase * SIM_UNITS_PER_REV << SIM_ANGLE_BITS,
			    board->config.pulses_per_rev);
	u32 load_angle = (field - sim_rotor_angle(board)) % SIM_FULL_CYCLE;
	u64 holding = sim_step_driver_current_ma(board) * SIM_TORQUE_UNM_PER_MA;
	s64 peak = div_u64(holding * CORNER_SPEED, CORNER_SPEED + speed);

	return peak * fixp_sin32_rad(load_angle, SIM_FULL_CYCLE) >> 31;
}

static s64 velocity_gain(const struct sim_board *board, s64 torque_unm)
{
	return div_s64(torque_unm * ACCELERATION_SCALE * 2, board->knobs.inertia_gcm2);
}

static void place(struct sim_board *board, s64 position)
{
	board->motor.position = position;
	if (!sim_wiring_watches_shaft(board))
		board->wiring.position = position;
}

/* Moves the shaft unless it is jammed or braked, and no further than a hard stop. */
static void displace(struct sim_board *board, s64 distance)
{
	struct sim_motor *motor = &board->motor;
	const s64 *stops = board->knobs.hard_stops;
	s64 to = motor->position + distance;

	if (board->knobs.jam || (board->knobs.brake && !test_bit(SIM_BRAKE, &board->pins.outputs)))
		to = motor->position;
	else if (distance < 0 && to >> SIM_FRACTION_BITS < stops[0])
		to = min(motor->position, stops[0] * SIM_ONE_UNIT);
	else if (distance > 0 && to >> SIM_FRACTION_BITS >= stops[1])
		to = max(motor->position, stops[1] * SIM_ONE_UNIT);

	if (to != motor->position + distance)
		motor->velocity = 0;
	place(board, to);
}

static void integrate(struct sim_board *board)
{
	struct sim_motor *motor = &board->motor;
	u32 speed = abs(motor->velocity) * STEPS_PER_SEC >> SIM_FRACTION_BITS;
	s64 torque = board->config.two_phase ? sim_bridges_torque_unm(board) :
					       field_torque_unm(board, speed);
	s64 friction = board->knobs.friction_mnm * 1000 + speed / SPEED_PER_UNM_OF_DRAG;
	s64 slip = div_s64(motor->velocity - motor->damper_velocity, DAMPER_DIVISOR);

	if (!sim_step_driver_current_ma(board))
		friction += DETENT_UNM;
	friction = velocity_gain(board, friction);

	motor->damper_velocity = slip ? motor->damper_velocity + slip : motor->velocity;
	motor->velocity += velocity_gain(board, torque - board->knobs.load_mnm * 1000) - slip;
	motor->velocity -= clamp(motor->velocity, -friction, friction);
	displace(board, motor->velocity);
}

/* The windings come second, so that they end the step with the rotor where it is. */
static void step_three_phase(struct sim_board *board, u64 end_ns)
{
	struct sim_motor *motor = &board->motor;
	u32 speed = abs(motor->velocity) * STEPS_PER_SEC >> SIM_FRACTION_BITS;
	s64 torque = sim_machine_torque_unm(board) - board->knobs.load_mnm * 1000;
	s64 friction = board->knobs.friction_mnm * 1000 + speed / SPEED_PER_UNM_OF_DRAG;

	/* There is no flywheel: the torque turns all of the inertia. */
	friction = velocity_gain(board, friction) / 2;
	motor->velocity += velocity_gain(board, torque) / 2;
	motor->velocity -= clamp(motor->velocity, -friction, friction);
	displace(board, motor->velocity);
	sim_inverter_step(board);
	sim_meters_step(board, end_ns);
}

static void step_stepper(struct sim_board *board, u64 end_ns)
{
	if (board->config.two_phase)
		sim_bridges_step(board, end_ns);
	if (!board->config.ideal)
		integrate(board);
}

static enum hrtimer_restart motor_timer(struct hrtimer *timer)
{
	struct sim_board *board = container_of(timer, struct sim_board, motor.timer);
	u64 steps = hrtimer_forward_now(timer, ns_to_ktime(SIM_STEP_NS));
	struct sim_motor *motor = &board->motor;
	bool running;

	raw_spin_lock(&board->lock);
	motor->woken = false;
	if (board->config.two_phase)
		sim_bridges_sample(board);
	if (board->config.three_phase)
		sim_inverter_sample(board);
	/* The rotor coasts through a late timer, for up to a second of it. */
	for (steps = min_t(u64, steps, STEPS_PER_SEC); steps; steps--) {
		u64 end_ns = hrtimer_get_expires(timer) - steps * SIM_STEP_NS;

		if (board->config.three_phase)
			step_three_phase(board, end_ns);
		else
			step_stepper(board, end_ns);
	}
	running = sim_step_driver_watch_sto(board);
	sim_wiring_update(board);

	running |= motor->woken || motor->velocity || motor->damper_velocity ||
		   board->bridges.settling || board->inverter.settling || sim_wiring_lags(board);
	WRITE_ONCE(motor->running, running);
	raw_spin_unlock(&board->lock);
	return running ? HRTIMER_RESTART : HRTIMER_NORESTART;
}

void sim_motor_wake(struct sim_board *board)
{
	struct sim_motor *motor = &board->motor;

	motor->woken = true;
	if (motor->running)
		return;
	WRITE_ONCE(motor->running, true);
	if (board->awake_task)
		wake_up_process(board->awake_task);
	hrtimer_start(&motor->timer, ns_to_ktime(SIM_STEP_NS), HRTIMER_MODE_REL_HARD);
}

void sim_motor_pulse(struct sim_board *board, s32 pulses)
{
	if (board->config.ideal)
		displace(board, pulses * board->motor.pulse_size);
	if (!board->config.ideal || sim_wiring_lags(board))
		sim_motor_wake(board);
}

void sim_motor_turn(struct sim_board *board, s64 shaft)
{
	place(board, shaft * SIM_ONE_UNIT);
	board->motor.velocity = 0;
	board->motor.damper_velocity = 0;
	board->meters.marker = shaft;
	board->meters.shaft = shaft;
	sim_bridges_discharge(board);
	sim_machine_discharge(board);
}

int devm_sim_motor_add(struct sim_board *board)
{
	struct sim_motor *motor = &board->motor;

	motor->pulse_size = div_u64(SIM_UNITS_PER_REV * SIM_ONE_UNIT, board->config.pulses_per_rev);
	return devm_sim_timer_add(board, &motor->timer, motor_timer);
}
