// SPDX-License-Identifier: GPL-2.0-only
/* Reading the board's description, with errors that say what to fix. */

#include <linux/device.h>
#include <linux/iio/consumer.h>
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

/* For one that the board has to have. It is in units @scale times as small as @value. */
int cia402_property_required(struct device *dev, const char *name, u32 scale, u32 max, u32 *value)
{
	int err;

	if (!device_property_present(dev, name))
		return dev_err_probe(dev, -EINVAL, "this stage needs %s\n", name);
	err = cia402_property_u32(dev, name, scale, max * scale, value);
	*value /= scale;
	return err;
}

/* @channel becomes NULL if the board has no IIO channel of this name. */
int cia402_property_channel(struct device *dev, const char *name, struct iio_channel **channel)
{
	bool described = device_property_match_string(dev, "io-channel-names", name) >= 0;
	struct iio_channel *found = ERR_PTR(-ENODEV);

	if (IS_REACHABLE(CONFIG_IIO))
		found = devm_iio_channel_get(dev, name);
	*channel = IS_ERR(found) ? NULL : found;
	if (!IS_ERR(found) || (found == ERR_PTR(-ENODEV) && !described))
		return 0;
	return dev_err_probe(dev, PTR_ERR(found), "cannot get the %s channel\n", name);
}

static int get_line(struct device *dev, const char *name, unsigned int index,
		    enum gpiod_flags flags, struct gpio_desc **gpio)
{
	*gpio = devm_gpiod_get_index_optional(dev, name, index, flags);
	if (IS_ERR(*gpio))
		return dev_err_probe(dev, PTR_ERR(*gpio), "cannot get %s-gpios\n", name);

	if (*gpio && gpiod_cansleep(*gpio))
		return dev_err_probe(dev, -EINVAL,
				     "%s-gpios is on a GPIO chip that sleeps; use a pin of the SoC\n",
				     name);
	return 0;
}

/* Gets a line for use in hard interrupts. @gpio becomes NULL if the board has none. */
int cia402_property_gpio(struct device *dev, const char *name, enum gpiod_flags flags,
			 struct gpio_desc **gpio)
{
	return get_line(dev, name, 0, flags, gpio);
}

/* The same for a list of up to @most. Returns its length. */
int cia402_property_gpios(struct device *dev, const char *name, enum gpiod_flags flags,
			  struct gpio_desc **gpios, int most)
{
	int i, err, count = max(gpiod_count(dev, name), 0);
	char property[32];

	/* gpiolib cannot tell a list that is malformed from one that is not there. */
	snprintf(property, sizeof(property), "%s-gpios", name);
	if (!count && device_property_present(dev, property))
		return dev_err_probe(dev, -EINVAL, "%s is not a list of GPIOs\n", property);
	if (count > most)
		return dev_err_probe(dev, -EINVAL, "%s-gpios can have %d lines at most\n", name,
				     most);

	for (i = 0; i < count; i++) {
		err = get_line(dev, name, i, flags, &gpios[i]);
		if (err)
			return err;
		if (!gpios[i])
			return dev_err_probe(dev, -EINVAL, "%s has a gap\n", property);
	}
	return count;
}
