// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the shaft and the knobs do to the board's inputs. The pins walk after the
 * shaft in strides shorter than an encoder count, so that switch and encoder
 * edges come in their true order however far the shaft went in one step.
 */

#include <linux/irq.h>
#include <linux/math64.h>

#include "board.h"

#define MAX_STRIDES_A_STEP	128
#define COUNT_BITS		(SIM_FRACTION_BITS / 2)

static unsigned long encoder_levels(const struct sim_board *board)
{
	u32 counts_per_rev = board->config.encoder_cpr * 4;
	s64 scaled = (board->wiring.encoder_at >> (SIM_FRACTION_BITS - COUNT_BITS)) *
		     counts_per_rev;
	/* Count 0 is centred on position 0. */
	s64 count = (div_s64(scaled, SIM_UNITS_PER_REV) + (1 << (COUNT_BITS - 1))) >> COUNT_BITS;
	s32 within_turn;

	if (board->config.encoder_reversed)
		count = -count;
	div_s64_rem(count, counts_per_rev, &within_turn);
	return sim_quadrature(count + 2 * board->wiring.glitches) << SIM_ENCODER_A |
	       !within_turn << SIM_ENCODER_INDEX;
}

/* U is high for the first half of the magnet's cycle; V and W follow a third apart. */
static unsigned long hall_levels(const struct sim_board *board)
{
	u32 angle = sim_machine_magnet_angle(board->wiring.position);
	unsigned long levels = 0;
	unsigned int i;

	for (i = 0; i < 3; i++)
		if ((angle - i * SIM_FULL_CYCLE / 3) % SIM_FULL_CYCLE < SIM_FULL_CYCLE / 2)
			levels |= BIT(SIM_HALL_U + i);
	return levels;
}

static bool fitted(const s64 *range)
{
	return range[0] <= range[1];
}

static bool within(const s64 *range, s64 position, s64 margin)
{
	return position >= range[0] - margin && position <= range[1] + margin;
}

/* The inputs as the contacts stand, bounce aside. */
static unsigned long contacts(const struct sim_board *board)
{
	const struct sim_knobs *k = &board->knobs;
	s64 position = sim_units(board->wiring.position);
	unsigned long levels = k->inputs;
	bool s4 = board->config.s4;

	if (fitted(k->limits)) {
		__assign_bit(s4 ? 0 : 1, &levels, position > k->limits[0]);
		__assign_bit(s4 ? 1 : 2, &levels, position < k->limits[1]);
	}
	if (fitted(k->home_switch))
		__assign_bit(0, &levels,
			     within(k->home_switch, position,
				    board->wiring.contacts & 1 ? k->home_hysteresis : 0));
	if (fitted(k->probe_switch))
		__assign_bit(s4 ? 1 : 3, &levels, within(k->probe_switch, position, 0));
	return levels;
}

static unsigned long input_levels(const struct sim_board *board)
{
	const struct sim_wiring *w = &board->wiring;
	unsigned long inputs = w->contacts ^ (w->bounce_steps & 1 ? w->bouncing : 0);

	return (board->config.encoder ? encoder_levels(board) : 0) | inputs << SIM_INPUT_0 |
	       (board->config.halls ? hall_levels(board) : 0) |
	       (unsigned long)board->knobs.sto << SIM_STO_1 |
	       (unsigned long)board->knobs.short_circuit << SIM_FAULT;
}

/* Whether any input depends on where the shaft is. */
bool sim_wiring_watches_shaft(const struct sim_board *board)
{
	const struct sim_knobs *k = &board->knobs;

	return board->config.encoder || fitted(k->limits) || fitted(k->home_switch) ||
	       fitted(k->probe_switch);
}

/* Whether the pins have yet to show something that has happened. */
bool sim_wiring_lags(const struct sim_board *board)
{
	const struct sim_wiring *w = &board->wiring;

	return w->position != board->motor.position || w->bounce_steps ||
	       w->glitches < board->knobs.encoder_glitches || w->blips < board->knobs.index_blips;
}

/* Drops the lock while it raises interrupts. */
static void show(struct sim_board *board)
{
	struct sim_wiring *w = &board->wiring;
	unsigned long levels = contacts(board);

	if (levels != w->contacts) {
		w->bouncing = levels ^ w->contacts;
		w->bounce_steps = 2 * ((u32)board->knobs.bounce_ns / (2 * SIM_STEP_NS));
		w->contacts = levels;
	}

	if (!board->knobs.encoder_cut)
		w->encoder_at = w->position;
	levels = input_levels(board) ^ w->noise;
	if (levels == READ_ONCE(board->pins.inputs) || board->generator.edges)
		return;

	raw_spin_unlock(&board->lock);
	sim_gpio_drive(board, levels);
	raw_spin_lock(&board->lock);
}

/* Up to one count, but only up to one unit where a switch changes. */
static void stride(struct sim_board *board)
{
	u32 cpr = max(board->config.encoder_cpr, 400U);
	/* A hair less, so that rounding cannot make it two. */
	s32 count = SIM_ONE_UNIT / 4096 * (SIM_UNITS_PER_REV * 1024 / cpr - 2);
	struct sim_wiring *w = &board->wiring;
	s64 from = w->position, left = board->motor.position - from;

	w->position = from + clamp_t(s64, left, -count, count);
	if (count > SIM_ONE_UNIT && contacts(board) != w->contacts)
		w->position = from + clamp(left, -SIM_ONE_UNIT, SIM_ONE_UNIT);
}

/* An index pulse that is over before either of its interrupts can look. Drops the lock. */
static void blip(struct sim_board *board)
{
	board->wiring.blips++;
	raw_spin_unlock(&board->lock);
	generic_handle_domain_irq(board->pins.domain, SIM_ENCODER_INDEX);
	generic_handle_domain_irq(board->pins.domain, SIM_ENCODER_INDEX);
	raw_spin_lock(&board->lock);
}

/* Once each integration step, from the motor's timer. */
void sim_wiring_update(struct sim_board *board)
{
	struct sim_wiring *w = &board->wiring;
	unsigned int strides;

	if (w->bounce_steps)
		w->bounce_steps--;
	if (w->glitches < board->knobs.encoder_glitches)
		w->glitches++;
	if (w->blips < board->knobs.index_blips)
		blip(board);
	show(board);

	for (strides = 0; strides < MAX_STRIDES_A_STEP && w->position != board->motor.position;
	     strides++) {
		stride(board);
		show(board);
	}
}

void sim_wiring_init(struct sim_board *board)
{
	board->pins.inputs = input_levels(board);
}
