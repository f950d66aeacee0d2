/* SPDX-License-Identifier: GPL-2.0-only */
/* A drive on a test bench: a clock, and a stage that adds up what it is given. */
#ifndef CIA402_BENCH_H
#define CIA402_BENCH_H

#include <kunit/test.h>
#include <linux/prandom.h>

#include "core/drive.h"

#define FINE		1000000LL
#define READY_MS	230

struct bench {
	struct kunit *test;
	struct cia402_drive drive;
	u64 tick_ns;	/* the latest */
	bool stage_busy;	/* else it puts out each tick's distance at once */
	s64 travel;	/* in millionths of a step */
	s32 speed;	/* steps/s in the last tick */
	s32 top_speed;
	s32 slowest;	/* the lowest magnitude since a test last set it */
};

struct bench_write {
	const char *name;
	s64 value;
};

struct bench *bench_create(struct kunit *test, u32 capabilities);
struct bench *bench_enabled(struct kunit *test, s8 mode, enum cia402_dialect dialect);

/* Returns the first abort code of one transaction. */
u32 bench_transfer(struct bench *b, const struct bench_write *writes, unsigned int count,
		   u32 flags);
s64 bench_get(struct bench *b, const char *name);
void bench_run(struct bench *b, unsigned int ms);
void bench_run_to(struct bench *b, u64 now_ns);
unsigned int bench_run_until_reached(struct bench *b);

/* bench_try(b, { "name", value }, ...) */
#define bench_try(b, ...) \
	bench_transfer(b, (const struct bench_write[]){ __VA_ARGS__ }, \
		       sizeof((const struct bench_write[]){ __VA_ARGS__ }) / \
		       sizeof(struct bench_write), 0)

void bench_set(struct bench *b, const char *name, s64 value);

static inline void bench_word(struct bench *b, u16 word)
{
	bench_set(b, "controlword", word);
}

static inline int bench_status(struct bench *b)
{
	return bench_get(b, "statusword");
}

/* From @min to @max, with small values and both ends as likely as large ones. */
u32 bench_random(struct rnd_state *rng, u32 min, u32 max);
void bench_seed(struct kunit *test, struct rnd_state *rng);

#define EXPECT_NEAR(test, value, expected, tolerance) do {				\
	s64 off_by = (s64)(value) - (s64)(expected);					\
											\
	off_by = abs(off_by);								\
	KUNIT_EXPECT_LE_MSG(test, off_by, tolerance, "%s is not near %s", #value, #expected); \
} while (0)

#endif
