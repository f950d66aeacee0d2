// SPDX-License-Identifier: GPL-2.0-only
/*
 * Real-time threads for what may sleep. Each job has its own, so that a sensor
 * which hangs cannot hold up the current. The tick may queue work on them.
 */

#include <linux/device.h>
#include <linux/sched.h>
#include <uapi/linux/sched/types.h>

#include "compat.h"
#include "worker.h"

#define RUNTIME_NS	(200 * NSEC_PER_USEC)

static void destroy(void *worker)
{
	kthread_destroy_worker(worker);
}

struct kthread_worker *devm_cia402_worker_create(struct device *dev, const char *job)
{
	struct kthread_worker *worker = kthread_run_worker(0, "cia402-%s", job);
	int err;

	if (IS_ERR(worker))
		return worker;

	sched_set_fifo(worker->task);
	err = devm_add_action_or_reset(dev, destroy, worker);
	return err ? ERR_PTR(err) : worker;
}

/* For a light job that comes every @ms: a share of a CPU that no SCHED_FIFO task can take. */
void cia402_worker_reserve(struct device *dev, struct kthread_worker *worker, unsigned int ms)
{
	const struct sched_attr attr = {
		.size = sizeof(attr),
		.sched_policy = SCHED_DEADLINE,
		.sched_runtime = RUNTIME_NS,
		.sched_deadline = (u64)ms * (NSEC_PER_MSEC / 10 * 9),
	};

	if (sched_setattr_nocheck(worker->task, &attr))
		dev_warn(dev, "no SCHED_DEADLINE for %s; a SCHED_FIFO task can starve it\n",
			 worker->task->comm);
}
