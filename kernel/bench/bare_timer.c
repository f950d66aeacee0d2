// SPDX-License-Identifier: GPL-2.0-only
/*
 * A baseline: one hard hrtimer interrupt a step, and nothing else. It pulses an
 * axis's step line for as long as it is bound to it, through driver_override.
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "compat.h"

static unsigned int interval_ns = 10000;
module_param(interval_ns, uint, 0444);
MODULE_PARM_DESC(interval_ns, "From one step to the next");

static bool catch_up;
module_param(catch_up, bool, 0444);
MODULE_PARM_DESC(catch_up, "Send the steps that a late interrupt has missed, back to back");

struct bare_timer {
	struct hrtimer timer;
	struct gpio_desc *step;
	u32 pulse_ns;
};

/* The gap needs no wait: the way from one callback to the next is longer. */
static enum hrtimer_restart step(struct hrtimer *timer)
{
	struct bare_timer *bare = container_of(timer, struct bare_timer, timer);

	gpiod_set_value(bare->step, 1);
	ndelay(bare->pulse_ns);
	gpiod_set_value(bare->step, 0);
	if (catch_up)
		hrtimer_add_expires_ns(timer, interval_ns);
	else
		hrtimer_forward_now(timer, ns_to_ktime(interval_ns));
	return HRTIMER_RESTART;
}

static void stop(void *timer)
{
	hrtimer_cancel(timer);
}

static int bare_timer_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct bare_timer *bare;

	bare = devm_kzalloc(dev, sizeof(*bare), GFP_KERNEL);
	if (!bare)
		return -ENOMEM;
	bare->step = devm_gpiod_get(dev, "step", GPIOD_OUT_LOW);
	if (IS_ERR(bare->step))
		return PTR_ERR(bare->step);
	if (device_property_read_u32(dev, "step-pulse-ns", &bare->pulse_ns))
		return -EINVAL;

	hrtimer_setup(&bare->timer, step, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	hrtimer_start(&bare->timer, interval_ns, HRTIMER_MODE_REL_HARD);
	return devm_add_action_or_reset(dev, stop, &bare->timer);
}

static struct platform_driver bare_timer_driver = {
	.driver.name = "cia402-bare-timer",
	.probe = bare_timer_probe,
};
module_platform_driver(bare_timer_driver);

MODULE_DESCRIPTION("Benchmark baseline: one timer interrupt a step");
MODULE_LICENSE("GPL");
