// SPDX-License-Identifier: GPL-2.0-only
/* The board's three LEDs, which ask for the axis's triggers. /sys/class/leds shows them. */

#include <linux/device.h>
#include <linux/leds.h>

#include "board.h"

/* The LED core remembers the brightness, and there is nothing else to it. */
static void sim_led_set(struct led_classdev *led, enum led_brightness brightness)
{
}

int devm_sim_leds_add(struct sim_board *board)
{
	static const char *const names[] = { "hv", "fau", "ter" };
	struct device *dev = board->dev;
	unsigned int i;
	int err = 0;

	for (i = 0; IS_ENABLED(CONFIG_LEDS_TRIGGERS) && i < ARRAY_SIZE(names) && !err; i++) {
		struct led_classdev *led = devm_kzalloc(dev, sizeof(*led), GFP_KERNEL);

		if (!led)
			return -ENOMEM;
		led->name = devm_kasprintf(dev, GFP_KERNEL, "%s::%s", dev_name(dev), names[i]);
		led->default_trigger = devm_kasprintf(dev, GFP_KERNEL, "%s-%s", board->axis_name,
						      names[i]);
		led->max_brightness = 1;
		led->brightness_set = sim_led_set;
		err = led->name && led->default_trigger ? devm_led_classdev_register(dev, led) :
							  -ENOMEM;
	}
	return err;
}
