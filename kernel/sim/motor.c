// SPDX-License-Identifier: GPL-2.0-only
/*
 * A NEMA 23 hybrid stepper with an inertia damper, and what its shaft does to
 * the board's inputs. The timer runs only while something is moving.
 */

#include <linux/bug.h>
#include <linux/device.h>
#include <linux/fixp-arith.h>
#include <linux/math64.h>

#include "board.h"
#include "compat.h"

#define STEP_NS		(50 * NSEC_PER_USEC)
#define STEPS_PER_SEC	(NSEC_PER_SEC / STEP_NS)
#define FRACTION_BITS	24
#define ONE_UNIT	((s64)BIT(FRACTION_BITS))

/* 50 pole pairs: an electrical cycle is 256 units, kept here in 1024ths of one. */
#define ANGLE_BITS	10
#define FULL_CYCLE	(256 << ANGLE_BITS)

#define TORQUE_UNM_PER_MA	300
/* Winding inductance halves the torque at this speed, in units/s. */
#define CORNER_SPEED		200000
#define SPEED_PER_UNM_OF_DRAG	20
#define DETENT_UNM		30000
/* Half of the inertia is a flywheel that makes up this part of its slip each step. */
#define DAMPER_DIVISOR		16
/* Velocity gained in a step from 1 uNm on 1 g cm^2: 10 * 12800 / 2 pi * (50 us)^2 * 2^24. */
#define ACCELERATION_SCALE	854

#define MAX_EDGES_A_STEP	64

s64 sim_motor_shaft(const struct sim_board *board)
{
	return (board->motor.position + ONE_UNIT / 2) >> FRACTION_BITS;
}

static s64 field_torque_unm(const struct sim_board *board, u32 speed)
{
	u32 field = div_u64((u64)board->driver.phase * SIM_UNITS_PER_REV << ANGLE_BITS,
			    board->config.pulses_per_rev);
	u32 rotor = board->motor.position >> (FRACTION_BITS - ANGLE_BITS);
	u64 holding = sim_step_driver_current_ma(board) * TORQUE_UNM_PER_MA;
	s64 peak = div_u64(holding * CORNER_SPEED, CORNER_SPEED + speed);

	return peak * fixp_sin32_rad((field - rotor) % FULL_CYCLE, FULL_CYCLE) >> 31;
}

static s64 velocity_gain(const struct sim_board *board, s64 torque_unm)
{
	return div_s64(torque_unm * ACCELERATION_SCALE * 2, board->knobs.inertia_gcm2);
}

/* Moves the shaft unless it is jammed, and no further than a hard stop. */
static void displace(struct sim_board *board, s64 distance)
{
	struct sim_motor *motor = &board->motor;
	const s64 *stops = board->knobs.hard_stops;
	s64 to = motor->position + distance;

	if (board->knobs.jam)
		to = motor->position;
	else if (distance < 0 && to >> FRACTION_BITS < stops[0])
		to = min(motor->position, stops[0] * ONE_UNIT);
	else if (distance > 0 && to >> FRACTION_BITS >= stops[1])
		to = max(motor->position, stops[1] * ONE_UNIT);

	if (to != motor->position + distance)
		motor->velocity = 0;
	motor->position = to;
}

static void integrate(struct sim_board *board)
{
	struct sim_motor *motor = &board->motor;
	u32 speed = abs(motor->velocity) * STEPS_PER_SEC >> FRACTION_BITS;
	s64 torque = field_torque_unm(board, speed) - board->knobs.load_mnm * 1000;
	s64 friction = board->knobs.friction_mnm * 1000 + speed / SPEED_PER_UNM_OF_DRAG;
	s64 slip = div_s64(motor->velocity - motor->damper_velocity, DAMPER_DIVISOR);

	if (!sim_step_driver_current_ma(board))
		friction += DETENT_UNM;
	friction = velocity_gain(board, friction);

	motor->damper_velocity = slip ? motor->damper_velocity + slip : motor->velocity;
	motor->velocity += velocity_gain(board, torque) - slip;
	motor->velocity -= clamp(motor->velocity, -friction, friction);
	displace(board, motor->velocity);
}

/* Count 0 is centred on position 0. */
static s64 true_count(const struct sim_board *board)
{
	s64 scaled = (board->motor.position >> (FRACTION_BITS / 2)) * board->config.encoder_cpr * 4;

	return (div_s64(scaled, SIM_UNITS_PER_REV) + (1 << (FRACTION_BITS / 2 - 1))) >>
	       (FRACTION_BITS / 2);
}

static unsigned long input_levels(const struct sim_board *board)
{
	static const u8 quadrature[] = {
		0, BIT(SIM_ENCODER_A), BIT(SIM_ENCODER_A) | BIT(SIM_ENCODER_B), BIT(SIM_ENCODER_B)
	};
	const struct sim_motor *motor = &board->motor;
	unsigned long levels = quadrature[(motor->encoder_count + 2 * motor->glitches_shown) & 3];
	s32 within_turn;

	div_s64_rem(motor->encoder_count, board->config.encoder_cpr * 4, &within_turn);
	if (!within_turn)
		levels |= BIT(SIM_ENCODER_INDEX);
	if (board->knobs.short_circuit)
		levels |= BIT(SIM_FAULT);
	return levels;
}

/* Whether the pins have yet to show something that has happened. */
bool sim_motor_pins_lag(const struct sim_board *board)
{
	const struct sim_motor *motor = &board->motor;

	if (board->config.encoder && motor->encoder_count != true_count(board))
		return true;
	return motor->glitches_shown < board->knobs.encoder_glitches ||
	       (READ_ONCE(board->pins.levels) & ~SIM_OUTPUT_PINS) != input_levels(board);
}

/* Shows the encoder's edges one at a time. Drops the lock for each, to raise its interrupt. */
static void update_pins(struct sim_board *board)
{
	struct sim_motor *motor = &board->motor;
	s64 count = board->config.encoder ? true_count(board) : motor->encoder_count;
	unsigned int edges = 0;

	do {
		unsigned long levels;

		if (motor->glitches_shown < board->knobs.encoder_glitches)
			motor->glitches_shown++;
		else if (motor->encoder_count != count)
			motor->encoder_count += motor->encoder_count < count ? 1 : -1;
		levels = input_levels(board);

		raw_spin_unlock(&board->lock);
		sim_gpio_drive(board, ~SIM_OUTPUT_PINS, levels);
		raw_spin_lock(&board->lock);
	} while (motor->encoder_count != count && ++edges < MAX_EDGES_A_STEP);
}

static enum hrtimer_restart motor_timer(struct hrtimer *timer)
{
	struct sim_board *board = container_of(timer, struct sim_board, motor.timer);
	u64 steps = hrtimer_forward_now(timer, ns_to_ktime(STEP_NS));
	struct sim_motor *motor = &board->motor;
	bool running;

	raw_spin_lock(&board->lock);
	motor->woken = false;
	/* The rotor coasts through a late timer, for up to a second of it. */
	for (steps = min_t(u64, steps, STEPS_PER_SEC); steps && !board->config.ideal; steps--)
		integrate(board);
	update_pins(board);

	running = motor->woken || motor->velocity || motor->damper_velocity ||
		  sim_motor_pins_lag(board);
	motor->running = running;
	raw_spin_unlock(&board->lock);
	return running ? HRTIMER_RESTART : HRTIMER_NORESTART;
}

void sim_motor_wake(struct sim_board *board)
{
	struct sim_motor *motor = &board->motor;

	motor->woken = true;
	if (motor->running)
		return;
	motor->running = true;
	hrtimer_start(&motor->timer, ns_to_ktime(STEP_NS), HRTIMER_MODE_REL_HARD);
}

void sim_motor_pulse(struct sim_board *board, int sign)
{
	if (board->config.ideal)
		displace(board, sign * board->motor.pulse_size);
	if (!board->config.ideal || board->config.encoder)
		sim_motor_wake(board);
}

void sim_motor_turn(struct sim_board *board, s64 shaft)
{
	board->motor.position = shaft * ONE_UNIT;
	board->motor.velocity = 0;
	board->motor.damper_velocity = 0;
}

static void stop_motor(void *timer)
{
	hrtimer_cancel(timer);
}

int devm_sim_motor_add(struct sim_board *board)
{
	struct sim_motor *motor = &board->motor;

	motor->pulse_size = div_u64(SIM_UNITS_PER_REV * ONE_UNIT, board->config.pulses_per_rev);
	board->pins.levels = input_levels(board);
	hrtimer_setup(&motor->timer, motor_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	return devm_add_action_or_reset(board->dev, stop_motor, &motor->timer);
}
