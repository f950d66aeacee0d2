// SPDX-License-Identifier: GPL-2.0-only
/* A quadrature encoder on GPIO interrupts. It counts up while A leads B. */

#include <linux/cia402.h>
#include <linux/device.h>
#include <linux/interrupt.h>
#include <linux/spinlock.h>

#include "edges.h"
#include "encoder.h"
#include "property.h"

/* How far the shaft may go between two interrupts that come back to back. */
#define ECHO_COUNTS	4

struct cia402_encoder {
	struct gpio_desc *a;
	struct gpio_desc *b;
	struct gpio_desc *index;
	struct cia402_edges edges[3];
	struct list_head node;

	/* Protects the rest. It is the innermost lock. */
	raw_spinlock_t lock;
	unsigned int phase;
	bool index_was_over;	/* at its last interrupt */
	struct cia402_encoder_sample totals;
};

static DEFINE_RAW_SPINLOCK(encoders_lock);
static LIST_HEAD(encoders);

/* Where in its cycle of four the encoder is: AB = 00, 10, 11, 01. */
static unsigned int read_phase(struct cia402_encoder *encoder)
{
	unsigned int a = gpiod_get_value(encoder->a) > 0;
	unsigned int b = gpiod_get_value(encoder->b) > 0;

	return b << 1 | (a ^ b);
}

static void count_edges(struct cia402_encoder *encoder)
{
	unsigned int phase = read_phase(encoder);

	switch ((phase - encoder->phase) % 4) {
	case 1:
		encoder->totals.count++;
		break;
	case 2:
		/* Both lines changed. Either way round fits, so no direction is guessed. */
		encoder->totals.errors++;
		break;
	case 3:
		encoder->totals.count--;
		break;
	}
	encoder->phase = phase;
}

static irqreturn_t edge_irq(int irq, void *data)
{
	struct cia402_encoder *encoder = data;

	raw_spin_lock(&encoder->lock);
	count_edges(encoder);
	raw_spin_unlock(&encoder->lock);
	return IRQ_HANDLED;
}

/* For code that keeps interrupts off for longer than two edges may take. */
void cia402_encoders_poll(void)
{
	struct cia402_encoder *encoder;

	if (list_empty(&encoders))
		return;

	raw_spin_lock(&encoders_lock);
	list_for_each_entry(encoder, &encoders, node)
		edge_irq(0, encoder);
	raw_spin_unlock(&encoders_lock);
}

static void unlist(void *node)
{
	raw_spin_lock_irq(&encoders_lock);
	list_del(node);
	raw_spin_unlock_irq(&encoders_lock);
}

static int devm_enlist(struct device *dev, struct cia402_encoder *encoder)
{
	raw_spin_lock_irq(&encoders_lock);
	list_add(&encoder->node, &encoders);
	raw_spin_unlock_irq(&encoders_lock);
	return devm_add_action_or_reset(dev, unlist, &encoder->node);
}

static void note_index_edge(struct cia402_encoder_sample *totals)
{
	struct cia402_index_edge *edge = &totals->index_edges[!totals->index];

	totals->index = !totals->index;
	edge->count = totals->count;
	edge->seen++;
}

/* A pulse that ended just after its first interrupt began has a second one to come. */
static bool is_index_echo(const struct cia402_encoder *encoder)
{
	const struct cia402_encoder_sample *totals = &encoder->totals;

	return encoder->index_was_over &&
	       abs(totals->count - totals->index_edges[totals->index].count) <= ECHO_COUNTS;
}

static irqreturn_t index_irq(int irq, void *data)
{
	struct cia402_encoder *encoder = data;
	bool level = gpiod_get_value(encoder->index) > 0;

	raw_spin_lock(&encoder->lock);
	/* A gated index changes together with A or B, whose interrupt may still be waiting. */
	count_edges(encoder);
	if (encoder->totals.index != level) {
		note_index_edge(&encoder->totals);
		encoder->index_was_over = false;
	} else if (is_index_echo(encoder)) {
		encoder->index_was_over = false;
	} else {
		note_index_edge(&encoder->totals);
		note_index_edge(&encoder->totals);
		encoder->index_was_over = true;
	}
	raw_spin_unlock(&encoder->lock);
	return IRQ_HANDLED;
}

/* Called with interrupts off. */
void cia402_encoder_sample(struct cia402_encoder *encoder, struct cia402_encoder_sample *sample)
{
	raw_spin_lock(&encoder->lock);
	*sample = encoder->totals;
	raw_spin_unlock(&encoder->lock);
	sample->chatters = cia402_edges_muted(&encoder->edges[0]) ||
			   cia402_edges_muted(&encoder->edges[1]) ||
			   cia402_edges_muted(&encoder->edges[2]);
}

struct cia402_encoder *devm_cia402_encoder_create(struct device *dev, struct cia402_board *board)
{
	struct cia402_encoder *encoder;
	struct gpio_desc *a, *b, *index;
	int err;

	err = cia402_property_gpio(dev, "encoder-a", GPIOD_IN, &a) ?:
	      cia402_property_gpio(dev, "encoder-b", GPIOD_IN, &b) ?:
	      cia402_property_gpio(dev, "encoder-index", GPIOD_IN, &index);
	if (err)
		return ERR_PTR(err);
	if (!a && !b && !index)
		return NULL;
	if (!a || !b)
		return ERR_PTR(dev_err_probe(dev, -EINVAL,
					     "encoder-a-gpios and -b-gpios go together\n"));

	encoder = devm_kzalloc(dev, sizeof(*encoder), GFP_KERNEL);
	if (!encoder)
		return ERR_PTR(-ENOMEM);
	encoder->a = a;
	encoder->b = b;
	encoder->index = index;
	encoder->phase = read_phase(encoder);
	encoder->totals.index = gpiod_get_value(index) > 0;
	raw_spin_lock_init(&encoder->lock);

	encoder->edges[0] = (struct cia402_edges){ edge_irq, encoder, &encoder->totals.count };
	encoder->edges[1] = encoder->edges[0];
	encoder->edges[2] = (struct cia402_edges){ index_irq, encoder };
	err = devm_cia402_edges_listen(dev, "encoder-a", a, &encoder->edges[0]) ?:
	      devm_cia402_edges_listen(dev, "encoder-b", b, &encoder->edges[1]) ?:
	      devm_enlist(dev, encoder);
	if (!err && index)
		err = devm_cia402_edges_listen(dev, "encoder-index", index, &encoder->edges[2]);
	if (err)
		return ERR_PTR(err);

	board->capabilities |= CIA402_CAP_ENCODER | (index ? CIA402_CAP_ENCODER_INDEX : 0);
	return encoder;
}
