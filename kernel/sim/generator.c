// SPDX-License-Identifier: GPL-2.0-only
/*
 * A signal generator on the encoder's lines. The motor's own encoder waits for
 * the CPU, as the whole board does. This one follows the clock, so a driver that
 * looks too late misses edges, as it would on real pins.
 */

#include <linux/device.h>
#include <linux/math64.h>

#include "board.h"
#include "compat.h"

/* Its interrupts must leave the CPU some time. */
#define MIN_EDGE_NS	4000

static u32 edges_by_now(const struct sim_generator *g)
{
	return min_t(u64, div_u64(ktime_get_ns() - g->start_ns, g->edge_ns), READ_ONCE(g->edges));
}

static unsigned long levels_after(const struct sim_generator *g, u32 edges)
{
	return sim_quadrature(g->first + edges) << SIM_ENCODER_A;
}

unsigned long sim_generator_levels(const struct sim_board *board)
{
	return levels_after(&board->generator, edges_by_now(&board->generator));
}

/* An interrupt of its own, as a pin has: it waits for all timers, and they do not wait for it. */
static void raise_edge(struct irq_work *work)
{
	struct sim_board *board = container_of(work, struct sim_board, generator.work);
	struct sim_generator *g = &board->generator;
	unsigned long others = READ_ONCE(board->pins.inputs);
	u32 edges = edges_by_now(g);

	sim_gpio_drive(board, (others & ~SIM_ENCODER_PINS) | levels_after(g, edges));
	if (edges >= READ_ONCE(g->edges))
		WRITE_ONCE(g->edges, 0);
	else
		hrtimer_start(&g->timer, ns_to_ktime(g->start_ns + (edges + 1ULL) * g->edge_ns),
			      HRTIMER_MODE_ABS_HARD);
}

static enum hrtimer_restart edge_due(struct hrtimer *timer)
{
	irq_work_queue(&container_of(timer, struct sim_generator, timer)->work);
	return HRTIMER_NORESTART;
}

/* Whole cycles only, which leave the lines as the shaft has them. */
int sim_generator_start(struct sim_board *board, u32 edge_ns, u32 edges)
{
	struct sim_generator *g = &board->generator;

	if (edge_ns < MIN_EDGE_NS || edges % 4)
		return -EINVAL;
	if (g->edges)
		return -EBUSY;

	g->start_ns = ktime_get_ns();
	g->edge_ns = edge_ns;
	g->first = sim_quadrature(READ_ONCE(board->pins.inputs) >> SIM_ENCODER_A);
	/* The pins are read without the lock. */
	smp_store_release(&g->edges, edges);
	hrtimer_start(&g->timer, ns_to_ktime(g->start_ns + edge_ns), HRTIMER_MODE_ABS_HARD);
	return 0;
}

static void stop_generator(void *data)
{
	struct sim_generator *g = data;

	/* Each of the two starts the other, until the work sees that there are no edges left. */
	WRITE_ONCE(g->edges, 0);
	irq_work_sync(&g->work);
	hrtimer_cancel(&g->timer);
	irq_work_sync(&g->work);
}

int devm_sim_generator_add(struct sim_board *board)
{
	struct sim_generator *g = &board->generator;

	g->work = IRQ_WORK_INIT_HARD(raise_edge);
	hrtimer_setup(&g->timer, edge_due, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	return devm_add_action_or_reset(board->dev, stop_generator, g);
}
