// SPDX-License-Identifier: GPL-2.0-only
/* Reading the board's description, with errors that say what to fix. */

#include <linux/device.h>
#include <linux/property.h>

#include "property.h"

/* Leaves @value as it is if the board does not have the property. */
int cia402_property_u32(struct device *dev, const char *name, u32 min, u32 max, u32 *value)
{
	if (!device_property_present(dev, name))
		return 0;

	if (device_property_read_u32(dev, name, value) || *value < min || *value > max)
		return dev_err_probe(dev, -EINVAL, "%s must be a number from %u to %u\n",
				     name, min, max);
	return 0;
}

/* Gets a line for use in hard interrupts. @gpio becomes NULL if the board has none. */
int cia402_property_gpio(struct device *dev, const char *name, enum gpiod_flags flags,
			 struct gpio_desc **gpio)
{
	*gpio = devm_gpiod_get_optional(dev, name, flags);
	if (IS_ERR(*gpio))
		return dev_err_probe(dev, PTR_ERR(*gpio), "cannot get %s-gpios\n", name);

	if (*gpio && gpiod_cansleep(*gpio))
		return dev_err_probe(dev, -EINVAL,
				     "%s-gpios is on a GPIO chip that sleeps; use a pin of the SoC\n",
				     name);
	return 0;
}
