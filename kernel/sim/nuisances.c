// SPDX-License-Identifier: GPL-2.0-only
/* What makes a driver's life hard: late timers, a wire that chatters, requests that fail. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/hash.h>

#include "board.h"

#define MIN_CHATTER_NS	2000

/* Spins for up to irq_off_ns and rests for up to twice that, unevenly; or once for stall_ns. */
static enum hrtimer_restart hog(struct hrtimer *timer)
{
	struct sim_board *board = container_of(timer, struct sim_board, latency_timer);
	u32 noise = hash_64(ktime_get_ns(), 32);
	u32 longest_ns, stall_ns, rest_ns, us;

	raw_spin_lock(&board->lock);
	longest_ns = board->knobs.irq_off_ns;
	stall_ns = board->knobs.stall_ns;
	board->knobs.stall_ns = 0;
	raw_spin_unlock(&board->lock);

	for (us = (longest_ns ? noise % longest_ns : stall_ns) / NSEC_PER_USEC; us; us--)
		udelay(1);
	if (!longest_ns)
		return HRTIMER_NORESTART;

	rest_ns = 10 * NSEC_PER_USEC + hash_32(noise, 32) % (2 * longest_ns);
	hrtimer_start(timer, ns_to_ktime(rest_ns), HRTIMER_MODE_REL_HARD);
	return HRTIMER_NORESTART;
}

static enum hrtimer_restart chatter(struct hrtimer *timer)
{
	struct sim_board *board = container_of(timer, struct sim_board, chatter_timer);
	unsigned long before, flipped;
	u32 ns;

	raw_spin_lock(&board->lock);
	ns = board->knobs.chatter[1];
	before = board->wiring.noise;
	board->wiring.noise = ns ? before ^ BIT((u32)board->knobs.chatter[0] % SIM_INPUTS) : 0;
	flipped = before ^ board->wiring.noise;
	raw_spin_unlock(&board->lock);

	sim_gpio_drive(board, READ_ONCE(board->pins.inputs) ^ flipped);
	if (ns)
		hrtimer_start(timer, max_t(u32, ns, MIN_CHATTER_NS), HRTIMER_MODE_REL_HARD);
	return HRTIMER_NORESTART;
}

void sim_nuisances_wake(struct sim_board *board)
{
	if (board->knobs.irq_off_ns || board->knobs.stall_ns)
		hrtimer_start(&board->latency_timer, 0, HRTIMER_MODE_REL_HARD);
	if (board->knobs.chatter[1])
		hrtimer_start(&board->chatter_timer, 0, HRTIMER_MODE_REL_HARD);
}

/* For each request of a line or an interrupt, and each call of a PWM or a converter. */
int sim_refuses(struct sim_board *board)
{
	unsigned long flags;
	bool refuses;

	if (!READ_ONCE(board->knobs.fail_request))
		return 0;

	raw_spin_lock_irqsave(&board->lock, flags);
	refuses = board->knobs.fail_request && !--board->knobs.fail_request;
	raw_spin_unlock_irqrestore(&board->lock, flags);
	return refuses ? -EIO : 0;
}

int devm_sim_nuisances_add(struct sim_board *board)
{
	return devm_sim_timer_add(board, &board->latency_timer, hog) ?:
	       devm_sim_timer_add(board, &board->chatter_timer, chatter);
}
