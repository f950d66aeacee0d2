/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_OBSTACLES_H
#define CIA402_OBSTACLES_H

#include <linux/types.h>

struct cia402_drive;

u32 cia402_obstacles(const struct cia402_drive *d);

#endif
