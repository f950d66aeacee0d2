// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeps the CPU from idling while the motor turns. An emulator that idles in real
 * time wakes as late as its host does, which can be milliseconds and stalls a motor.
 */

#include <linux/device.h>
#include <linux/kthread.h>
#include <linux/sched.h>

#include "board.h"

#define SPINS	1000

static int keep_awake(void *data)
{
	struct sim_board *board = data;
	unsigned int i;

	set_user_nice(current, MAX_NICE);
	for (;;) {
		set_current_state(TASK_IDLE);
		if (kthread_should_stop())
			break;
		if (!READ_ONCE(board->motor.running))
			schedule();
		__set_current_state(TASK_RUNNING);

		/* Not cpu_relax(), which is slow to emulate. */
		for (i = 0; i < SPINS; i++)
			barrier();
		cond_resched();
	}
	__set_current_state(TASK_RUNNING);
	return 0;
}

static void stop(void *task)
{
	kthread_stop(task);
}

/* Before anything that can start the motor. */
int devm_sim_awake_add(struct sim_board *board)
{
	struct task_struct *task;

	if (!board->config.keep_awake)
		return 0;

	task = kthread_run(keep_awake, board, "cia402-sim-awake");
	if (IS_ERR(task))
		return PTR_ERR(task);
	board->awake_task = task;
	return devm_add_action_or_reset(board->dev, stop, task);
}
