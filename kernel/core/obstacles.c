// SPDX-License-Identifier: GPL-2.0-only
/* What keeps the motor from moving, where the status word does not say. */

#include "drive.h"
#include "obstacles.h"

static u32 of_the_bus(const struct cia402_drive *d)
{
	if (d->protection.bus_in_range)
		return cia402_protection_bus_settled(d) ? 0 : CIA402_OBSTACLE_BUS_SETTLING;
	return d->protection.bus_high ? CIA402_OBSTACLE_BUS_HIGH : CIA402_OBSTACLE_BUS_LOW;
}

static u32 of_the_mode(const struct cia402_drive *d)
{
	const struct cia402_mode *mode = d->motion.mode;
	int gate = cia402_inputs_start_line(&d->od);

	if (mode == &cia402_profile_velocity && gate >= 0 &&
	    !cia402_line_high(d->inputs.levels, gate))
		return CIA402_OBSTACLE_START_INPUT;
	if (d->analog.waits)
		return CIA402_OBSTACLE_ANALOG_NOT_ZERO;
	if ((mode == &cia402_profile_velocity && d->pv.blocked) ||
	    (cia402_torque_is_mode(d) && d->torque.blocked) ||
	    (mode == &cia402_vl && d->vl.blocked) ||
	    (mode == &cia402_cyclic_velocity && d->csv.blocked) ||
	    (mode == &cia402_cyclic_position && d->csp.blocked))
		return CIA402_OBSTACLE_TARGET_BLOCKED;
	return 0;
}

/* Worked out only when it is read: nothing in the drive depends on it. */
u32 cia402_obstacles(const struct cia402_drive *d)
{
	bool enabling = d->state.goal == CIA402_STATE_OPERATION_ENABLED &&
			d->state.now != CIA402_STATE_OPERATION_ENABLED;

	return of_the_bus(d) | of_the_mode(d) |
	       (cia402_inputs_sto(d) ? CIA402_OBSTACLE_STO : 0) |
	       (d->attendant.silent ? CIA402_OBSTACLE_ATTENDANT_SILENT : 0) |
	       (d->faults.causes ? CIA402_OBSTACLE_FAULT_CAUSE : 0) |
	       (enabling ? CIA402_OBSTACLE_ENABLING : 0) |
	       (cia402_line_high(d->inputs.levels, cia402_inputs_halt_line(&d->od)) ?
			CIA402_OBSTACLE_HALT_INPUT : 0) |
	       (cia402_travel_room(d, -1) ? 0 : CIA402_OBSTACLE_MIN_POSITION) |
	       (cia402_travel_room(d, 1) ? 0 : CIA402_OBSTACLE_MAX_POSITION) |
	       (cia402_following_lost_position(d) ? CIA402_OBSTACLE_POSITION_LOST : 0);
}
