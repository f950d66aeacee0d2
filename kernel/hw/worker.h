/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_WORKER_H
#define CIA402_WORKER_H

#include <linux/kthread.h>

struct device;

struct kthread_worker *devm_cia402_worker_create(struct device *dev, const char *job);
void cia402_worker_reserve(struct device *dev, struct kthread_worker *worker, unsigned int ms);

#endif
