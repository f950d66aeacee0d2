// SPDX-License-Identifier: GPL-2.0-only
/* The instruments of a three-phase board, which has no pulses to judge the drive by. */

#include <linux/math64.h>

#include "board.h"

/* A servo at rest hunts by a count or two, and that is no motion. In units, either way. */
#define PLAY	10

static void note(struct sim_extremes *extremes, s64 value)
{
	extremes->low = min(extremes->low, value);
	extremes->high = max(extremes->high, value);
}

void sim_meters_clear(struct sim_board *board)
{
	s64 mv = sim_inverter_bus_mv(board), shaft = sim_motor_shaft(board);
	s64 ma = sim_machine_current_ma(board);

	board->meters.bus_mv = (struct sim_extremes){ mv, mv };
	board->meters.current_ma = (struct sim_extremes){ ma, ma };
	board->meters.travel = (struct sim_extremes){ shaft, shaft };
	board->meters.marker = shaft;
}

/* Each unit that the shaft turns counts as a pulse. The statistics have the play taken out. */
void sim_meters_step(struct sim_board *board, u64 end_ns)
{
	s64 shaft = sim_motor_shaft(board), velocity = board->motor.velocity;
	struct sim_meters *m = &board->meters;

	board->driver.pulses += shaft - m->shaft;
	m->shaft = shaft;
	note(&m->bus_mv, sim_inverter_bus_mv(board));
	note(&m->current_ma, sim_machine_current_ma(board));
	note(&m->travel, shaft);

	while (abs(shaft - m->marker) > PLAY) {
		int sign = shaft < m->marker ? -1 : 1;
		s64 beyond = board->motor.position - (m->marker + sign * PLAY) * SIM_ONE_UNIT -
			     sign * SIM_ONE_UNIT / 2;

		sim_step_driver_record(board, end_ns - (velocity ? div64_s64(beyond * SIM_STEP_NS,
									     velocity) : 0));
		m->marker += sign;
	}
}

/* A counter on the drive's emulated encoder. It counts up while A leads B. */
void sim_meters_emulated_edge(struct sim_board *board, enum sim_output pin, bool level)
{
	unsigned int phase = sim_quadrature(board->pins.outputs >> SIM_EMULATED_A & 3);
	struct sim_meters *m = &board->meters;

	if (pin == SIM_EMULATED_INDEX) {
		m->emulated[1] += level;
		return;
	}
	m->emulated[0] += (phase - m->emulated_phase) % 4 == 1 ? 1 : -1;
	m->emulated_phase = phase;
}
