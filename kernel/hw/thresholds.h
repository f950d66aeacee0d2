/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402_THRESHOLDS_H
#define CIA402_THRESHOLDS_H

struct cia402_board;
struct device;

/* For a @board that has its sensors. The second is for one that has its stage too. */
int cia402_thresholds_read(struct device *dev, struct cia402_board *board);
int cia402_thresholds_refine(struct device *dev, struct cia402_board *board);

#endif
