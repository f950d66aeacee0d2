// SPDX-License-Identifier: GPL-2.0-only
/* A badly behaved neighbour, which keeps interrupts off and so makes every timer late. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/hash.h>

#include "board.h"

/* Spins for up to irq_off_ns and then rests for up to twice that, unevenly. */
static enum hrtimer_restart hog(struct hrtimer *timer)
{
	struct sim_board *board = container_of(timer, struct sim_board, latency_timer);
	u32 noise = hash_64(ktime_get_ns(), 32);
	u32 longest_ns, rest_ns, us;

	raw_spin_lock(&board->lock);
	longest_ns = board->knobs.irq_off_ns;
	raw_spin_unlock(&board->lock);
	if (!longest_ns)
		return HRTIMER_NORESTART;

	for (us = noise % longest_ns / NSEC_PER_USEC; us; us--)
		udelay(1);

	rest_ns = 10 * NSEC_PER_USEC + hash_32(noise, 32) % (2 * longest_ns);
	hrtimer_start(timer, ns_to_ktime(rest_ns), HRTIMER_MODE_REL_HARD);
	return HRTIMER_NORESTART;
}

/* Needs the lock. */
void sim_latency_wake(struct sim_board *board)
{
	if (board->knobs.irq_off_ns)
		hrtimer_start(&board->latency_timer, 0, HRTIMER_MODE_REL_HARD);
}

int devm_sim_latency_add(struct sim_board *board)
{
	return devm_sim_timer_add(board, &board->latency_timer, hog);
}
