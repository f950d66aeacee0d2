/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_EDGES_H
#define CIA402_EDGES_H

#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/interrupt.h>

/* The interrupt of one input. Its user fills in the first three. */
struct cia402_edges {
	irq_handler_t handler;
	void *data;
	const s64 *progress;	/* a count that real edges move on, or NULL */

	int irq;
	u32 count;
	u32 progress_before;
	u64 since_ns;
	bool may_mute;
	bool muted;
	struct hrtimer timer;
};

int devm_cia402_edges_listen(struct device *dev, const char *name, struct gpio_desc *gpio,
			     struct cia402_edges *edges);

static inline bool cia402_edges_muted(const struct cia402_edges *edges)
{
	return READ_ONCE(edges->muted);
}

#endif
