// SPDX-License-Identifier: GPL-2.0-only
/*
 * Real-time threads for what may sleep. Each job has its own, so that a sensor
 * which hangs cannot hold up the current. The tick may queue work on them.
 */

#include <linux/device.h>
#include <linux/sched.h>

#include "worker.h"

static void destroy(void *worker)
{
	kthread_destroy_worker(worker);
}

struct kthread_worker *devm_cia402_worker_create(struct device *dev, const char *job)
{
	struct kthread_worker *worker = kthread_create_worker(0, "cia402-%s", job);
	int err;

	if (IS_ERR(worker))
		return worker;

	sched_set_fifo(worker->task);
	err = devm_add_action_or_reset(dev, destroy, worker);
	return err ? ERR_PTR(err) : worker;
}
