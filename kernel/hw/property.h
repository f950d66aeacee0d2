/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_PROPERTY_H
#define CIA402_PROPERTY_H

#include <linux/gpio/consumer.h>

struct iio_channel;

int cia402_property_u32(struct device *dev, const char *name, u32 min, u32 max, u32 *value);
int cia402_property_required(struct device *dev, const char *name, u32 scale, u32 max, u32 *value);
int cia402_property_channel(struct device *dev, const char *name, struct iio_channel **channel);
int cia402_property_gpio(struct device *dev, const char *name, enum gpiod_flags flags,
			 struct gpio_desc **gpio);
int cia402_property_gpios(struct device *dev, const char *name, enum gpiod_flags flags,
			  struct gpio_desc **gpios, int most);

#endif
