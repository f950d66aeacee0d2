/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_MONITORS_H
#define CIA402_MONITORS_H

#include <linux/types.h>

struct cia402_monitors;
struct device;

/* Returns NULL for a board without any. */
struct cia402_monitors *devm_cia402_monitors_create(struct device *dev);

/* Under the axis's lock. */
void cia402_monitors_apply(struct cia402_monitors *m, const s16 mv[2]);
/* With the tick stopped: leaves them at 0 V. Sleeps. */
void cia402_monitors_flush(struct cia402_monitors *m);

#endif
