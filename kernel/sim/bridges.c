// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two H-bridges and the windings between them, averaged over a PWM period. The
 * state of a winding is its flux, L i plus its share of the magnet's, so that the
 * back-EMF needs no term of its own.
 *
 * The same voltages also turn a rotor without mass or load. Its travel is what
 * the drive has commanded, and is counted as pulses are.
 */

#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "board.h"

#define ANGLE_PER_RADIAN	41722
#define ONE_UNIT		((s64)BIT(SIM_ANGLE_BITS))
#define SEARCH_ROUNDS		6

/* The part of @vector that lies along @angle, and the part that leads it by 90 degrees. */
static s64 along(const s64 *vector, u32 angle)
{
	return sim_project(vector[0], 0, angle) + sim_project(vector[1], 1, angle);
}

static s64 across(const s64 *vector, u32 angle)
{
	return along(vector, angle + SIM_FULL_CYCLE / 4);
}

static s64 current_ua(const s64 *flux_nwb, unsigned int phase, u32 rotor)
{
	return div_s64(flux_nwb[phase] - sim_project(SIM_MAGNET_NWB, phase, rotor),
		       SIM_INDUCTANCE_MH);
}

s64 sim_bridges_torque_unm(const struct sim_board *board)
{
	s64 flux_nwb = across(board->bridges.flux_nwb, sim_rotor_angle(board));

	return div_s64(flux_nwb * SIM_TORQUE_UNM_PER_MA, SIM_INDUCTANCE_MH * 1000);
}

u32 sim_bridges_current_ma(const struct sim_board *board)
{
	const struct sim_bridges *b = &board->bridges;
	const s64 *flux_nwb = board->config.ideal ? b->field_flux_nwb : b->flux_nwb;
	u32 rotor = board->config.ideal ? b->field : sim_rotor_angle(board);
	s64 ia = current_ua(flux_nwb, 0, rotor), ib = current_ua(flux_nwb, 1, rotor);

	return DIV_ROUND_CLOSEST(int_sqrt64(ia * ia + ib * ib), 1000);
}

static void only_magnet(s64 *flux_nwb, u32 rotor)
{
	flux_nwb[0] = sim_project(SIM_MAGNET_NWB, 0, rotor);
	flux_nwb[1] = sim_project(SIM_MAGNET_NWB, 1, rotor);
}

/* Leaves no current in the windings. */
void sim_bridges_discharge(struct sim_board *board)
{
	only_magnet(board->bridges.flux_nwb, sim_rotor_angle(board));
	only_magnet(board->bridges.field_flux_nwb, board->bridges.field);
}

static struct sim_bridge_times read_pins(const struct sim_board *board, unsigned int phase)
{
	unsigned long lines = board->pins.outputs >> (phase ? SIM_POLARITY_B : SIM_POLARITY_A);
	s64 duty_ns = board->bridges.duty_ns[phase];

	if (!board->config.l298)
		return (struct sim_bridge_times){ .drive = lines & 1 ? duty_ns : -duty_ns };

	/* The PWM is on its enable input. With both lines alike, it only shorts the winding. */
	return (struct sim_bridge_times){
		.drive = duty_ns * ((int)(lines & 1) - (int)(lines >> 1 & 1)),
		.open = SIM_PWM_PERIOD_NS - duty_ns,
	};
}

static void add_up(struct sim_board *board)
{
	struct sim_bridges *b = &board->bridges;
	u64 now = ktime_get_ns();
	/* While the motor's timer is off, nothing changes. */
	u32 span_ns = board->motor.running ? min_t(u64, now - b->changed_ns, NSEC_PER_SEC) : 0;
	unsigned int phase;

	for (phase = 0; phase < 2; phase++) {
		b->sum[phase].drive += b->now[phase].drive * span_ns;
		b->sum[phase].open += b->now[phase].open * span_ns;
	}
	b->summed_ns += span_ns;
	b->changed_ns = now;
}

/* After each change of a pin or a PWM. */
void sim_bridges_update(struct sim_board *board)
{
	unsigned long enabling = board->config.l298 ? GENMASK(SIM_EDM - 1, SIM_POLARITY_A) :
						      BIT(SIM_ENABLE);

	add_up(board);
	board->bridges.now[0] = read_pins(board, 0);
	board->bridges.now[1] = read_pins(board, 1);
	board->driver.enabled = board->pins.outputs & enabling;
	sim_motor_wake(board);
}

/* Before the integration steps of a timer: takes the mean of the pins since the last. */
void sim_bridges_sample(struct sim_board *board)
{
	struct sim_bridges *b = &board->bridges;
	unsigned int phase;

	add_up(board);
	for (phase = 0; phase < 2; phase++) {
		b->mean[phase].drive = div64_s64(b->sum[phase].drive, b->summed_ns ?: 1);
		b->mean[phase].open = div64_s64(b->sum[phase].open, b->summed_ns ?: 1);
		b->sum[phase] = (struct sim_bridge_times){ };
	}
	b->summed_ns = 0;
	b->settling = memcmp(b->mean, b->now, sizeof(b->now));
}

/* One integration step, which is as long as a PWM period. Returns whether anything changed. */
static bool charge(struct sim_board *board, s64 *flux_nwb, u32 rotor)
{
	const struct sim_bridge_times off = { .open = SIM_PWM_PERIOD_NS };
	bool changed = false;
	unsigned int phase;

	static_assert(SIM_STEP_NS == SIM_PWM_PERIOD_NS);
	for (phase = 0; phase < 2; phase++) {
		const struct sim_bridge_times *times =
			sim_step_driver_is_driving(board) ? &board->bridges.mean[phase] : &off;
		s64 ua = current_ua(flux_nwb, phase, rotor);
		s64 diodes = div_s64(times->open * board->knobs.bus_mv, 1000);
		s64 change = div_s64(times->drive * board->knobs.bus_mv, 1000) -
			     div_s64(ua * SIM_RESISTANCE_OHM * SIM_STEP_NS, 1000000);

		/* The diodes put the supply against the current, until there is none. */
		change -= clamp(ua * SIM_INDUCTANCE_MH + change, -diodes, diodes);
		flux_nwb[phase] += change;
		changed |= change;
	}
	return changed;
}

static s64 nearest_unit(s64 angle)
{
	return (angle + ONE_UNIT / 2) >> SIM_ANGLE_BITS;
}

/* Turns the field to its flux, and counts a pulse halfway between each two units. */
static void follow_flux(struct sim_board *board, u64 end_ns)
{
	struct sim_bridges *b = &board->bridges;
	s64 from = b->field, unit = nearest_unit(from), turn = 1;
	unsigned int round;

	for (round = 0; round < SEARCH_ROUNDS && turn; round++) {
		s64 lead = across(b->field_flux_nwb, b->field);

		turn = div64_s64(lead * ANGLE_PER_RADIAN,
				 max3(along(b->field_flux_nwb, b->field), abs(lead), 1LL));
		b->field += turn;
	}

	while (unit != nearest_unit(b->field)) {
		int sign = b->field < from ? -1 : 1;
		s64 beyond = b->field - unit * ONE_UNIT - sign * ONE_UNIT / 2;

		sim_step_driver_record(board,
				       end_ns - div64_s64(beyond * SIM_STEP_NS, b->field - from));
		board->driver.pulses += sign;
		sim_motor_pulse(board, sign);
		unit += sign;
	}
}

void sim_bridges_step(struct sim_board *board, u64 end_ns)
{
	struct sim_bridges *b = &board->bridges;

	b->settling |= !board->config.ideal && charge(board, b->flux_nwb, sim_rotor_angle(board));
	if (!sim_step_driver_is_driving(board)) {
		only_magnet(b->field_flux_nwb, b->field);
	} else if (charge(board, b->field_flux_nwb, b->field)) {
		follow_flux(board, end_ns);
		b->settling = true;
	}
}
