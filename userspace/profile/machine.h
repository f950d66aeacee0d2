/* SPDX-License-Identifier: GPL-2.0-only */
/* A program that runs on an axis. */
#ifndef PROFILE_MACHINE_H
#define PROFILE_MACHINE_H

#include "axis.h"

#define FIXED_OUTPUTS	(LINE(OUT_POSITION_OK) | LINE(OUT_HOMING_ENDED) | LINE(OUT_DRIVE_OK))
/* Of digital_outputs. */
#define OUTPUTS_SHIFT	16

/* The digit that an IRT drive shows after its P. */
enum status {
	STATUS_NONE,
	STATUS_HOMING = 0x7,
	STATUS_AUTOSTART_END,
	STATUS_COMMAND_FAILED,
	STATUS_FOLLOWING_ERROR,
	STATUS_LIMIT_PLUS,
	STATUS_LIMIT_MINUS,
	STATUS_STOP,
	STATUS_NO_SUPPLY = 0xf,
	STATUS_ALARM,		/* no digit: the drive's own fault comes first */
};

enum phase {
	PHASE_OFF,		/* waits for the torque enable */
	PHASE_ENABLING,
	PHASE_READY,		/* the drive is enabled; a profile may be running */
	PHASE_STOPPING,		/* on the stop ramp */
	PHASE_FAILED,		/* until INIT */
};

struct machine {
	const struct program *program;
	struct axis axis;
	int first_profile;	/* to start without a selection, or -1 */
	int override;		/* in % */
	int64_t now_ms;

	/* supervisor.c */
	enum phase phase;
	enum status failure;	/* that leads to PHASE_FAILED */
	enum status shown;
	bool start_is_due;	/* of the first profile, or by AUTOSTART */
	bool init_is_due;	/* once the motor has stopped */
	bool cut_short;		/* the last profile did not reach its END */
	bool ended;		/* one has ended since the last INIT */
	uint16_t inputs;	/* as this cycle began */
	uint16_t rose;
	uint32_t stops;		/* stop_count, as far as it is our own doing */

	/* interpreter.c */
	int step;		/* the next one, or -1 */
	int profile;
	bool begun;		/* it has done its first part, and waits */
	int64_t until_ms;
	bool inputs_matched;
	bool was_below;
	bool manual;
	bool stopping;		/* in a STOPMOVE */
	bool homing;
	bool homed;
	uint16_t variables[VARIABLES];

	/* moves.c */
	int32_t rates[RATES];
	uint16_t window;
	int64_t target;		/* in increments */
	int64_t target_steps;
	int64_t origin;		/* where the last move began */
};

/* supervisor.c */
void machine_initialize(struct machine *m);
void machine_cycle(struct machine *m);
void machine_stop(struct machine *m, enum status failure);
enum status machine_status(const struct machine *m);
bool machine_is_ok(const struct machine *m);

/* interpreter.c. The second returns -1 after saying why a command has failed. */
void interpreter_start(struct machine *m, int profile);
int interpreter_run(struct machine *m);

/* moves.c. Those that can fail return false. */
bool rate_is_valid(const struct machine *m, enum rate rate, int32_t value);
bool set_rate(struct machine *m, enum rate rate, int32_t value);
bool start_move(struct machine *m, int64_t target);
bool start_homing(struct machine *m, int input, bool index);
void take_position(struct machine *m);
bool is_in_position(const struct machine *m);
bool move_was_cut_short(const struct machine *m);

/* blocks.c. They return false for a request that is refused, which then changes nothing. */
bool block_read(const struct machine *m, unsigned int block, uint16_t words[BLOCK_WORDS]);
bool block_write(struct machine *m, unsigned int block, const uint16_t words[BLOCK_WORDS]);

#endif
