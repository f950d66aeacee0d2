/* SPDX-License-Identifier: GPL-2.0-only */
/* A motion program, as read from its file. Documentation/profile-programs.rst is its manual. */
#ifndef PROFILE_PROGRAM_H
#define PROFILE_PROGRAM_H

#include <stdbool.h>
#include <stdint.h>

#include "text_file.h"

#define MAX_STEPS	4096
#define PROFILES	32
#define LABEL_SIZE	13
#define UNIT_SIZE	9
#define BLOCK_WORDS	8
#define VARIABLES	32
#define INPUTS		16
#define OUTPUTS		14

/* Positions are in increments. */
#define TURN		4096
#define MAX_POSITION	(16384L * TURN)

/* Inputs and outputs count from 1. */
#define LINE(number)	(1U << ((number) - 1))

enum fixed_output { OUT_POSITION_OK = 12, OUT_HOMING_ENDED, OUT_DRIVE_OK };

enum op {
	OP_SETACCEL, OP_SETDECEL, OP_STOPDECEL, OP_SETMAXSPD,	/* in the order of enum rate */
	OP_MOVETOPOS, OP_MOVEREL, OP_WAITPOS, OP_CHKPOS, OP_CHKPOSREL, OP_IFPOSLTJMP,
	OP_SETOUT, OP_CLROUT, OP_WAITINP, OP_TESTINP, OP_IFTRUEJUMP, OP_IFFALSJUMP,
	OP_JUMP, OP_JUMPPROF, OP_WAITDELAY, OP_HOME, OP_STOPMOVE, OP_AUTOSTART, OP_END,
};

/* In rpm/s and rpm. */
enum rate { ACCELERATION, DECELERATION, STOP_DECELERATION, SPEED, RATES };

enum quantity { QUANTITY_NONE, QUANTITY_RAMP, QUANTITY_SPEED, QUANTITY_TIME, QUANTITY_POSITION };

struct step {
	enum op op;
	unsigned int line;
	enum quantity quantity;
	int variable;		/* that has the value, or -1 */
	/* A quantity, the step or profile to jump to, input levels, or HOME's signed input. */
	int32_t value;
	uint16_t lines;		/* the inputs or outputs */
	bool index;		/* HOME ends on the index pulse */
	char label[LABEL_SIZE];	/* to jump to */
};

struct unit {
	char name[UNIT_SIZE];
	double per_turn;
};

struct program {
	const char *path;
	struct step steps[MAX_STEPS];
	unsigned int count;
	int profiles[PROFILES];		/* the first step of each, or -1 */
	struct unit unit;
	uint16_t variables[VARIABLES];	/* at the start */
	uint16_t outputs;		/* all that it sets or clears */
};

/* parse.c. Returns -1 after printing the errors. */
int program_parse(struct program *p, struct text_file *file);

/* Prints file, line, the command and the cause. Returns -1. */
int __attribute__((format(printf, 3, 4)))
step_refuse(const struct program *p, const struct step *step, const char *format, ...);

static inline bool program_starts_itself(const struct program *p)
{
	return p->profiles[0] >= 0 && p->steps[p->profiles[0]].op == OP_AUTOSTART;
}

/* A position takes two words: whole turns, rounded down, and 16 times the increments left over. */
static inline int32_t position_from_words(const uint16_t *words)
{
	return (int16_t)words[0] * TURN + words[1] / 16;
}

static inline void position_to_words(int64_t position, uint16_t *words)
{
	words[0] = (uint64_t)position / TURN;
	words[1] = (uint64_t)position % TURN * 16;
}

static inline int32_t step_value(const struct step *step, const uint16_t *variables)
{
	if (step->variable < 0)
		return step->value;
	if (step->quantity == QUANTITY_POSITION)
		return position_from_words(&variables[step->variable]);
	return variables[step->variable];
}

#endif
