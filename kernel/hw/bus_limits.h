/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_BUS_LIMITS_H
#define CIA402_BUS_LIMITS_H

struct cia402_board;
struct device;

/* For a @board that has its sensors. The second is for one that has its stage too. */
int cia402_bus_limits_read(struct device *dev, struct cia402_board *board);
int cia402_bus_limits_refine(struct device *dev, struct cia402_board *board);

#endif
