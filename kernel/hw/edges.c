// SPDX-License-Identifier: GPL-2.0-only
/*
 * Interrupts on both edges of an input. A wire that has come off can chatter fast
 * enough to leave the CPU no time for anything else, so such a line is muted for a while.
 */

#include <linux/device.h>
#include <linux/irq.h>

#include "compat.h"
#include "edges.h"

/* A storm is this many in a row, at 100,000 a second or more, that lead nowhere. */
#define STORM_EDGES	256
#define STORM_NS	(STORM_EDGES * 10000)
#define MUTE_NS		(100 * NSEC_PER_MSEC)

static void look_for_storm(struct cia402_edges *edges)
{
	u32 progress = edges->progress ? READ_ONCE(*edges->progress) : 0;
	u64 now = ktime_get_ns();

	if (now - edges->since_ns <= STORM_NS &&
	    abs((s32)(progress - edges->progress_before)) < STORM_EDGES / 2) {
		WRITE_ONCE(edges->muted, true);
		disable_irq_nosync(edges->irq);
		hrtimer_start(&edges->timer, MUTE_NS, HRTIMER_MODE_REL_HARD);
	}
	edges->progress_before = progress;
	edges->since_ns = now;
}

static irqreturn_t edge_irq(int irq, void *data)
{
	struct cia402_edges *edges = data;

	if (!(++edges->count % STORM_EDGES) && edges->may_mute)
		look_for_storm(edges);
	return edges->handler(irq, edges->data);
}

static enum hrtimer_restart unmute(struct hrtimer *timer)
{
	struct cia402_edges *edges = container_of(timer, struct cia402_edges, timer);

	WRITE_ONCE(edges->muted, false);
	enable_irq(edges->irq);
	return HRTIMER_NORESTART;
}

static void stop(void *data)
{
	struct cia402_edges *edges = data;

	disable_irq(edges->irq);
	hrtimer_cancel(&edges->timer);
	irq_clear_status_flags(edges->irq, IRQ_DISABLE_UNLAZY);
}

/* The handler is called in the hard interrupt, also on PREEMPT_RT. */
int devm_cia402_edges_listen(struct device *dev, const char *name, struct gpio_desc *gpio,
			     struct cia402_edges *edges)
{
	const unsigned long flags = IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING | IRQF_NO_THREAD;
	int err;

	hrtimer_setup(&edges->timer, unmute, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	edges->irq = gpiod_to_irq(gpio);
	err = min(edges->irq, 0) ?: devm_request_irq(dev, edges->irq, edge_irq, flags, name, edges);
	if (err)
		return dev_err_probe(dev, err, "%s-gpios needs an edge interrupt\n", name);

	/* Some chips would otherwise go on interrupting, and only skip the handler. */
	irq_set_status_flags(edges->irq, IRQ_DISABLE_UNLAZY);
	/* A chip that does not sleep can still have a bus lock, which does on PREEMPT_RT. */
	edges->may_mute = !IS_ENABLED(CONFIG_PREEMPT_RT) || !irq_get_chip(edges->irq)->irq_bus_lock;
	return devm_add_action_or_reset(dev, stop, edges);
}
