// SPDX-License-Identifier: GPL-2.0-only
/* The external stepper driver: it steps on a rising edge, and judges the timing of each. */

#include <linux/minmax.h>
#include <linux/ktime.h>

#include "board.h"

/* The stage rides through a test pulse of 1 ms on its STO inputs. */
#define STO_STEPS	(1500000 / SIM_STEP_NS)

bool sim_step_driver_is_driving(const struct sim_board *board)
{
	return board->driver.enabled && board->driver.sto_steps < STO_STEPS;
}

/* Once each integration step. Returns whether it needs another. */
bool sim_step_driver_watch_sto(struct sim_board *board)
{
	u32 *steps = &board->driver.sto_steps;

	*steps = board->knobs.sto == 3 ? 0 : min(*steps + 1, STO_STEPS + 1U);
	return *steps && *steps <= STO_STEPS;
}

/* After each change of a line other than step and dir. */
void sim_step_driver_watch_enable(struct sim_board *board, bool was_enabled)
{
	struct sim_step_driver *driver = &board->driver;
	u64 now = ktime_get_ns();

	if (driver->unbraked_ns)
		driver->longest_unbraked_ns = max_t(s64, driver->longest_unbraked_ns,
						    now - driver->unbraked_ns);
	if (board->knobs.brake && test_bit(SIM_BRAKE, &board->pins.outputs) && !driver->enabled)
		driver->unbraked_ns = driver->unbraked_ns ?: now;
	else
		driver->unbraked_ns = 0;

	if (!was_enabled || driver->enabled)
		return;
	driver->disabled_ns = now;
	if (driver->announce_ns)
		pr_emerg("cia402-sim: disabled after %llu ns, outputs %lu\n",
			 now - driver->announce_ns, board->pins.outputs >> SIM_OUTPUT_0);
}

static void check(struct sim_board *board, u64 now, u64 since, s64 needed_ns)
{
	if (since && now - since + board->config.clock_resolution_ns < needed_ns)
		board->driver.violations++;
}

void sim_step_driver_record(struct sim_board *board, u64 now)
{
	struct sim_pulse_stats *stats = &board->driver.stats;
	s64 interval = now - stats->last_ns;

	if (!stats->count) {
		stats->first_ns = now;
	} else if (stats->count == 1) {
		stats->min_interval_ns = interval;
		stats->max_interval_ns = interval;
	} else {
		stats->min_interval_ns = min(stats->min_interval_ns, interval);
		stats->max_interval_ns = max(stats->max_interval_ns, interval);
	}
	stats->last_ns = now;
	stats->count++;
}

static void advance(struct sim_board *board, s32 pulses)
{
	struct sim_step_driver *driver = &board->driver;
	s32 per_rev = board->config.pulses_per_rev;

	if (!test_bit(SIM_DIR, &board->pins.outputs))
		pulses = -pulses;
	driver->pulses += pulses;
	if (sim_step_driver_is_driving(board)) {
		driver->phase = (driver->phase + per_rev + pulses % per_rev) % per_rev;
		sim_motor_pulse(board, pulses);
	}
}

/* Acts on the pulses that were only counted. Comes before anything that looks or interferes. */
void sim_step_driver_catch_up(struct sim_board *board)
{
	s32 pulses = atomic_xchg(&board->driver.untimed_pulses, 0);

	if (pulses)
		advance(board, pulses);
}

static void step(struct sim_board *board, u64 now)
{
	struct sim_step_driver *driver = &board->driver;

	check(board, now, driver->fall_ns, board->knobs.min_gap_ns);
	check(board, now, driver->dir_ns, board->knobs.min_setup_ns);
	if (driver->announce_ns && !driver->enabled)
		pr_emerg("cia402-sim: a pulse while disabled\n");
	driver->rise_ns = now;
	sim_log_pulse(board);
	sim_step_driver_record(board, now);
	advance(board, 1);
}

void sim_step_driver_edge(struct sim_board *board, enum sim_output pin, bool level)
{
	struct sim_step_driver *driver = &board->driver;
	u64 now = ktime_get_ns();

	if (pin >= SIM_ENABLE) {
		driver->enabled = test_bit(SIM_ENABLE, &board->pins.outputs);
		sim_motor_wake(board);	/* for that, or for the brake */
	} else if (pin == SIM_DIR) {
		/* The stricter of the readings that data sheets have: from the pulse's end. */
		if (test_bit(SIM_STEP, &board->pins.outputs) && !board->config.both_edges)
			driver->violations++;
		else
			check(board, now, driver->fall_ns, board->knobs.min_hold_ns);
		driver->dir_ns = now;
	} else if (board->config.both_edges) {
		step(board, now);
		driver->fall_ns = now;
	} else if (level) {
		step(board, now);
	} else {
		check(board, now, driver->rise_ns, board->knobs.min_pulse_ns);
		driver->fall_ns = now;
	}
}

u32 sim_step_driver_current_ma(const struct sim_board *board)
{
	if (!sim_step_driver_is_driving(board))
		return 0;
	if (board->config.three_phase)
		return sim_machine_current_ma(board);
	return board->config.two_phase ? sim_bridges_current_ma(board) : board->driver.reference_ma;
}
