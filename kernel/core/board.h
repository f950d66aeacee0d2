/* SPDX-License-Identifier: GPL-2.0-only */
/* All that the drive knows about the hardware, and all that it asks of it. */
#ifndef CIA402_BOARD_H
#define CIA402_BOARD_H

#include <linux/types.h>

/* Fixed at probe. */
struct cia402_board {
	u32 capabilities;	/* CIA402_CAP_* */
	/* The stage's top speed, as a fraction in turns a second. */
	u32 max_pulse_rate;
	u32 pulses_per_rev;
};

struct cia402_encoder_sample {
	s64 count;		/* edges, four a line */
	s64 count_at_index;
	u32 index_pulses;
	u32 errors;
};

/* Taken before each tick and each transaction. */
struct cia402_sample {
	u64 now_ns;
	struct cia402_encoder_sample encoder;
	bool stage_busy;	/* it has not yet put out all the distance it was given */
	bool stage_full;	/* it is so far behind that it can take no more */
	bool stage_fault;	/* its fault line is active */
	bool stage_failed;	/* its current could not be set, since the last sample */
};

/* To be applied after each tick and each transaction. */
struct cia402_output {
	bool powered;
	u32 current_ma;
	u32 steps_per_rev;	/* changes only while there is no power */
};

#endif
