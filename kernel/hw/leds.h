/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_LEDS_H
#define CIA402_LEDS_H

#include <linux/types.h>

struct cia402_leds;
struct device;

#ifdef CONFIG_LEDS_TRIGGERS
struct cia402_leds *devm_cia402_leds_create(struct device *dev);
/* @lit has a bit for each enum cia402_led. Runs under the axis's lock. */
void cia402_leds_apply(struct cia402_leds *leds, u32 lit);
#else
static inline struct cia402_leds *devm_cia402_leds_create(struct device *dev) { return NULL; }
static inline void cia402_leds_apply(struct cia402_leds *leds, u32 lit) { }
#endif

#endif
