// SPDX-License-Identifier: GPL-2.0-only
/*
 * The windings of a three-phase motor. Their state is their flux: L i, plus the
 * rotor's, which is a magnet's or else that of the currents in a cage.
 */

#include <linux/math64.h>

#include "board.h"

#define STEP_US		(SIM_STEP_NS / 1000)
/* The torque constant is 3/2 of this times the pole pairs. */
#define MAGNET_NWB	(SIM_BRUSHLESS_UNM_PER_A * 2000 / 3 / SIM_BRUSHLESS_POLE_PAIRS)

#define CAGE_MOHM	350
#define MAGNETIZING_MH	23
/* A cage's flux below this is gone, so that the timer can stop. */
#define FAINT_NWB	5000
/* 2 pi / 12,800 in 2^-32: from units to radians. */
#define RADIANS_A_UNIT	2108287
/* In 2^-16. */
#define HALF_ROOT_3	56756

u32 sim_machine_magnet_angle(s64 position)
{
	s32 within_turn;

	div_s64_rem(position >> (SIM_FRACTION_BITS - SIM_ANGLE_BITS),
		    SIM_UNITS_PER_REV << SIM_ANGLE_BITS, &within_turn);
	return (u32)(within_turn * SIM_BRUSHLESS_POLE_PAIRS / (SIM_UNITS_PER_REV / 256) +
		     SIM_FULL_CYCLE * SIM_MAGNET_DEGREES / 360) % SIM_FULL_CYCLE;
}

static void turn_magnet(struct sim_board *board)
{
	u32 angle = sim_machine_magnet_angle(board->motor.position);

	board->machine.rotor_nwb[0] = sim_project(MAGNET_NWB, 0, angle);
	board->machine.rotor_nwb[1] = sim_project(MAGNET_NWB, 1, angle);
}

static void turn_cage(struct sim_board *board)
{
	s64 radians = board->motor.velocity * SIM_INDUCTION_POLE_PAIRS * RADIANS_A_UNIT >>
		      SIM_FRACTION_BITS;
	struct sim_machine *m = &board->machine;
	s64 *nwb = m->rotor_nwb;
	unsigned int i;

	for (i = 0; i < 2; i++)
		nwb[i] += div_s64((m->current_ua[i] - div_s64(nwb[i], MAGNETIZING_MH)) * CAGE_MOHM *
				  STEP_US, 1000000);

	/* Three shears make a rotation that keeps the size. */
	nwb[0] -= nwb[1] * radians >> 33;
	nwb[1] += nwb[0] * radians >> 32;
	nwb[0] -= nwb[1] * radians >> 33;

	if (abs(nwb[0]) + abs(nwb[1]) < FAINT_NWB && !m->current_ua[0] && !m->current_ua[1]) {
		nwb[0] = 0;
		nwb[1] = 0;
	}
}

static u32 size_of(s64 a, s64 b)
{
	return int_sqrt64(a * a + b * b);
}

/*
 * One step with @uv on the windings; or with open switches, whose diodes put up to
 * @diodes_uv against the current. @nw becomes the power that the motor has taken.
 */
void sim_machine_step(struct sim_board *board, const s64 *uv, s64 diodes_uv, s64 *nw)
{
	bool induction = board->config.induction;
	s64 mohm = div_s64((induction ? SIM_INDUCTION_MOHM : SIM_BRUSHLESS_MOHM) *
			   board->knobs.resistance_percent, 100);
	s64 own_nwb[2], size, reach = div_s64(diodes_uv * STEP_US, 1000);
	struct sim_machine *m = &board->machine;
	unsigned int i;

	if (induction)
		turn_cage(board);
	else
		turn_magnet(board);

	for (i = 0; i < 2; i++) {
		s64 net_uv = uv[i] - div_s64(m->current_ua[i] * mohm, 1000);

		m->flux_nwb[i] += div_s64(net_uv * STEP_US, 1000);
		own_nwb[i] = m->flux_nwb[i] - m->rotor_nwb[i];
	}
	size = reach ? max_t(s64, size_of(own_nwb[0], own_nwb[1]), reach) : 1;

	*nw = 0;
	for (i = 0; i < 2; i++) {
		s64 taken = div64_s64(own_nwb[i] * reach, size);
		s64 applied_uv = uv[i] - div_s64(taken * 1000, STEP_US);
		s64 ua = div_s64((own_nwb[i] - taken) * 1000,
				 induction ? SIM_INDUCTION_UH : SIM_BRUSHLESS_UH);

		m->flux_nwb[i] -= taken;
		*nw += div_s64(applied_uv * (m->current_ua[i] + ua) * 3, 4000);
		m->current_ua[i] = ua;
	}
}

/* Leaves no current in the windings. */
void sim_machine_discharge(struct sim_board *board)
{
	struct sim_machine *m = &board->machine;

	*m = (struct sim_machine){ };
	if (!board->config.induction)
		turn_magnet(board);
	m->flux_nwb[0] = m->rotor_nwb[0];
	m->flux_nwb[1] = m->rotor_nwb[1];
}

s64 sim_machine_torque_unm(const struct sim_board *board)
{
	int pole_pairs = board->config.induction ? SIM_INDUCTION_POLE_PAIRS :
						   SIM_BRUSHLESS_POLE_PAIRS;
	const struct sim_machine *m = &board->machine;

	return div_s64((m->rotor_nwb[0] * m->current_ua[1] - m->rotor_nwb[1] * m->current_ua[0]) *
		       3 * pole_pairs, 2000000000);
}

/* For U or V. */
s64 sim_machine_phase_ma(const struct sim_board *board, unsigned int phase)
{
	const s64 *ua = board->machine.current_ua;

	return div_s64(phase ? (ua[1] * HALF_ROOT_3 >> 16) - ua[0] / 2 : ua[0], 1000);
}

u32 sim_machine_current_ma(const struct sim_board *board)
{
	const s64 *ua = board->machine.current_ua;

	return size_of(div_s64(ua[0], 1000), div_s64(ua[1], 1000));
}
