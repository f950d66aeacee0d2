/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_EMULATOR_H
#define CIA402_EMULATOR_H

#include <linux/types.h>

struct cia402_emulator;
struct device;

/* Returns NULL for a board without the outputs. */
struct cia402_emulator *devm_cia402_emulator_create(struct device *dev, u32 feedback_lines);

/* At least once a tick, under the axis's lock. */
void cia402_emulator_follow(struct cia402_emulator *e, s64 count, u64 now_ns);
/* With the tick stopped; sleeps. */
void cia402_emulator_flush(struct cia402_emulator *e);

#endif
