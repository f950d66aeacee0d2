// SPDX-License-Identifier: GPL-2.0-only

#include <linux/math64.h>
#include <linux/module.h>

#include "bench.h"
#include "core/transaction.h"

#define MAX_WRITES	8
#define PATIENCE_MS	2000000

static unsigned long seed = 402;
module_param(seed, ulong, 0444);
MODULE_PARM_DESC(seed, "Seed of the property tests");

void bench_seed(struct kunit *test, struct rnd_state *rng)
{
	kunit_info(test, "seed=%lu\n", seed);
	prandom_seed_state(rng, seed);
}

u32 bench_random(struct rnd_state *rng, u32 min, u32 max)
{
	u32 choice = prandom_u32_state(rng) % 16;
	u32 value = prandom_u32_state(rng) % (max - min + 1);

	if (choice < 2)
		return choice ? max : min;
	if (choice < 8)
		return min + value;
	return min + (value >> prandom_u32_state(rng) % fls(max - min));
}

static const struct cia402_object *find(struct bench *b, const char *name)
{
	unsigned int i = 0;

	while (i < cia402_object_count && strcmp(cia402_objects[i].name, name))
		i++;
	KUNIT_ASSERT_LT_MSG(b->test, i, cia402_object_count, "no object %s", name);
	return &cia402_objects[i];
}

u32 bench_transfer(struct bench *b, const struct bench_write *writes, unsigned int count, u32 flags)
{
	const struct cia402_object *objects[MAX_WRITES];
	struct cia402_entry entries[MAX_WRITES];
	struct cia402_transaction t = { entries, objects, count, flags };
	unsigned int i;

	KUNIT_ASSERT_LE(b->test, count, MAX_WRITES);
	for (i = 0; i < count; i++) {
		const struct cia402_object *object = find(b, writes[i].name);

		entries[i] = (struct cia402_entry){
			.index = object->index,
			.subindex = object->subindex,
			.op = CIA402_OP_WRITE,
			.value = writes[i].value,
		};
	}
	cia402_transaction_resolve(&t, b->drive.board.capabilities);
	cia402_transaction_begin(&b->drive, flags);
	cia402_transaction_commit(&b->drive, &t);

	for (i = 0; i < count; i++)
		if (entries[i].abort_code)
			return entries[i].abort_code;
	return 0;
}

void bench_set(struct bench *b, const char *name, s64 value)
{
	KUNIT_ASSERT_EQ_MSG(b->test, bench_try(b, { name, value }), 0, "%s = %lld", name, value);
}

s64 bench_get(struct bench *b, const char *name)
{
	cia402_drive_update(&b->drive);
	return cia402_od_get(&b->drive.od, find(b, name));
}

void bench_run(struct bench *b, unsigned int ms)
{
	while (ms--) {
		s32 distance;

		b->tick_ns += NSEC_PER_MSEC;
		b->drive.in.now_ns = b->tick_ns;
		distance = cia402_drive_tick(&b->drive, b->drive.in.now_ns);
		b->drive.in.stage_busy = b->stage_busy;
		b->drive.in.stage_backlog = 0;
		b->travel += distance;
		b->speed = distance / 1000;
		b->top_speed = max(b->top_speed, abs(b->speed));
		b->slowest = min(b->slowest, abs(b->speed));
	}
}

/* To a moment between two ticks. */
void bench_run_to(struct bench *b, u64 now_ns)
{
	bench_run(b, div_u64(now_ns - b->tick_ns, NSEC_PER_MSEC));
	b->drive.in.now_ns = now_ns;
}

/* Returns the milliseconds until status bit 10 is set. */
unsigned int bench_run_until_reached(struct bench *b)
{
	unsigned int ms;

	for (ms = 0; !(b->drive.od.statusword & 0x0400) && ms < PATIENCE_MS; ms++)
		bench_run(b, 1);
	KUNIT_ASSERT_LT(b->test, ms, PATIENCE_MS);
	return ms;
}

struct bench *bench_create(struct kunit *test, u32 capabilities)
{
	const struct cia402_board board = {
		.capabilities = capabilities,
		.max_pulse_rate = 1000000,
		.pulses_per_rev = 12800,
	};
	struct bench *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, b);
	b->test = test;
	b->tick_ns = NSEC_PER_SEC;
	b->drive.in.now_ns = b->tick_ns;
	cia402_drive_init(&b->drive, &board);
	return b;
}

struct bench *bench_enabled(struct kunit *test, s8 mode, enum cia402_dialect dialect)
{
	struct bench *b = bench_create(test, 0);

	bench_set(b, "dialect", dialect);
	bench_set(b, "modes_of_operation", mode);
	bench_word(b, 0x06);
	bench_word(b, 0x0f);
	bench_run(b, READY_MS);
	KUNIT_ASSERT_EQ(test, bench_status(b) & 0x6f, 0x27);
	return b;
}

MODULE_DESCRIPTION("Unit tests of the CiA 402 drive's core");
MODULE_LICENSE("GPL");
