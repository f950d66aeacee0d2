// SPDX-License-Identifier: GPL-2.0-only
/* PDO mappings, the network states and the monitors. */

#include "bench.h"
#include "core/exchange.h"

#define CYCLE_MS	10

static void mappings_are_refused_with_the_manuals_abort_codes(struct kunit *test)
{
	static const struct {
		const char *pdo;
		u32 entries[5];
		u32 abort_code;
	} rows[] = {
		{ "rpdo1", { 0x60400010, 0x60600008, 0x60420010, 0x60480120 }, 0 },
		{ "rpdo1", { 0x5fff0010 }, 0x06020000 },
		{ "rpdo1", { 0x60400110 }, 0x06020000 },
		{ "rpdo1", { 0x60410010 }, 0x06040041 },
		{ "rpdo1", { 0x605a0010 }, 0x06040041 },
		{ "tpdo1", { 0x10080020 }, 0x06040041 },
		{ "rpdo1", { 0x60400020 }, 0x08000000 },
		{ "tpdo1", { 0x60640010 }, 0x08000000 },
		{ "tpdo1", { 0x00000018 }, 0x08000000 },
		{ "rpdo1", { 0x60400010, 0x60400010 }, 0x06040043 },
		{ "rpdo100", { 0x607a0020, 0x60ff0020, 0x60810020, 0x00000020 }, 0 },
		{ "rpdo100", { 0x607a0020, 0x60ff0020, 0x60810020, 0x00000020, 8 }, 0x06040042 },
		{ "rpdo100", { 0x32010008, 0x00000008, 0x320a0008, 0x00050008 }, 0 },
		{ "rpdo100", { 0x60600008, 0x60400010 }, 0x06040041 },
		{ "tpdo100", { 0x60610008 }, 0x06040041 },
	};
	char name[CIA402_NAME_SIZE], entries[CIA402_NAME_SIZE];
	unsigned int i, count;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct bench *b = bench_create(test, 0);

		snprintf(entries, sizeof(entries), "%s_mapping_entries", rows[i].pdo);
		bench_set(b, entries, 0);
		for (count = 0; count < 5 && rows[i].entries[count]; count++) {
			snprintf(name, sizeof(name), "%s_mapping_%u", rows[i].pdo, count + 1);
			bench_set(b, name, rows[i].entries[count]);
		}
		KUNIT_EXPECT_EQ_MSG(test, bench_try(b, { entries, count }), rows[i].abort_code,
				    "row %u", i);
		KUNIT_EXPECT_EQ(test, bench_get(b, entries), rows[i].abort_code ? 0 : count);
	}
}

static void a_mapping_changes_only_in_pre_operational_and_while_it_is_off(struct kunit *test)
{
	struct bench *b = bench_create(test, 0);
	int state;

	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo100_mapping_4", 0x60ff0020 }), 0x06010000);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo_assignment_1", 0x1601 }), 0x06010000);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo2_mapping_entries", 0 }), 0x06010002);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo1_mapping_entries", 7 }), 0x06040042);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo100_mapping_entries", 0 },
					{ "rpdo100_mapping_4", 0x60ff0020 },
					{ "rpdo100_mapping_entries", 4 }), 0);

	for (state = 2; state >= 0; state -= 2) {
		bench_set(b, "network_state", state);
		KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo100_mapping_entries", 0 }), 0x06010000);
		KUNIT_EXPECT_EQ(test, bench_try(b, { "tpdo_assignment_entries", 0 }), 0x06010000);
	}
	KUNIT_EXPECT_EQ(test, bench_try(b, { "network_state", 2 }), 0x08000022);

	bench_set(b, "network_state", 1);
	bench_set(b, "network_state", 2);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "network_state", 1 }, { "rpdo100_mapping_entries", 1 },
					{ "network_state", 2 }), 0x06010000);
}

static void an_image_is_judged_as_a_whole(struct kunit *test)
{
	struct bench *b = bench_create(test, 0);

	/* Each of 0x1600 and 0x1700 has the control word. */
	bench_set(b, "rpdo_assignment_entries", 0);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo_assignment_entries", 2 }), 0x06020000);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo_assignment_2", 0x1602 }), 0x06090030);
	bench_set(b, "rpdo_assignment_2", 0x1600);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo_assignment_entries", 2 }), 0x06040043);

	bench_set(b, "rpdo1_mapping_entries", 0);
	bench_set(b, "rpdo_assignment_entries", 2);
	bench_set(b, "rpdo1_mapping_entries", 1);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "network_state", 2 }), 0x06040043);
	KUNIT_EXPECT_EQ(test, bench_get(b, "network_state"), 1);

	KUNIT_EXPECT_EQ(test, bench_try(b, { "rpdo1_mapping_entries", 0 },
					{ "rpdo1_mapping_1", 0x320a0008 },
					{ "rpdo1_mapping_entries", 1 }, { "network_state", 2 }), 0);
	KUNIT_EXPECT_EQ(test, bench_get(b, "receive_image_size"), 10);
	KUNIT_EXPECT_EQ(test, bench_get(b, "transmit_image_size"), 8);
}

/* The default image, for profile velocity; or with a mode that does not exist. */
static int exchange(struct bench *b, bool valid)
{
	struct cia402_exchange x = { .rx_size = 8, .rx = { 0x0f, 0, valid ? 3 : 77 } };

	return cia402_exchange_receive(&b->drive, &x);
}

static void cycles(struct bench *b, unsigned int count)
{
	while (count--) {
		KUNIT_ASSERT_EQ(b->test, exchange(b, true), 0);
		bench_run(b, CYCLE_MS);
	}
}

/* At 64,000 steps/s, from which the slow-down ramp takes 100 ms. */
static struct bench *operational(struct kunit *test, const char *setting, s64 value)
{
	struct bench *b = bench_enabled(test, 3, CIA402_DIALECT_STANDARD);

	bench_set(b, "interpolation_time_period_value", CYCLE_MS);
	bench_set(b, "fault_reaction_option_code", 1);
	bench_set(b, "target_velocity", 64000);
	bench_set(b, setting, value);
	bench_set(b, "network_state", 2);
	/* The monitors wait for the first exchange. */
	bench_run(b, 500);
	cycles(b, 20);
	return b;
}

static void a_lost_cycle_counts_8_and_a_good_one_minus_1(struct kunit *test)
{
	struct bench *b = operational(test, "output_sync_mode", 1);

	bench_run(b, CYCLE_MS);
	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_counter"), 8);
	KUNIT_EXPECT_EQ(test, bench_get(b, "input_sync_error"), 1);
	cycles(b, 1);
	KUNIT_EXPECT_EQ(test, bench_get(b, "output_sync_error"), 0);
	KUNIT_EXPECT_EQ(test, exchange(b, false), -ECANCELED);
	bench_run(b, CYCLE_MS);
	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_counter"), 15);
	cycles(b, 20);

	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_counter"), 0);
	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_total"), 2);
	KUNIT_EXPECT_EQ(test, bench_get(b, "output_event_missed_counter"), 2);
	KUNIT_EXPECT_EQ(test, bench_get(b, "input_event_missed_counter"), 2);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "pdo_loss_total", 1 }), 0x06090030);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "cycle_timing_total", 1 }), 0x06090030);
	bench_set(b, "pdo_loss_total", 0);
	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_total"), 0);
	KUNIT_EXPECT_EQ(test, b->speed, 64000);
}

static void the_sync_objects_report_the_cycle(struct kunit *test)
{
	struct bench *b = operational(test, "input_sync_mode", 0x22);

	KUNIT_EXPECT_EQ(test, bench_get(b, "output_sync_mode"), 1);
	KUNIT_EXPECT_EQ(test, bench_get(b, "input_cycle_time"), 10000000);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "output_sync_mode", 2 }), 0x06090031);

	exchange(b, true);
	bench_run(b, 2);
	exchange(b, true);
	bench_set(b, "input_get_cycle_time", 1);
	KUNIT_EXPECT_EQ(test, bench_get(b, "output_cycle_time"), 2000000);
	KUNIT_EXPECT_EQ(test, bench_get(b, "output_cycle_exceeded_counter"), 1);
	KUNIT_EXPECT_EQ(test, bench_get(b, "input_cycle_exceeded_counter"), 1);

	bench_set(b, "network_state", 0);
	KUNIT_EXPECT_EQ(test, bench_get(b, "output_cycle_exceeded_counter"), 0);
}

static void expect_reaction(struct bench *b, int speed, int error_code)
{
	KUNIT_EXPECT_EQ(b->test, bench_get(b, "network_state"), 1);
	KUNIT_EXPECT_EQ(b->test, exchange(b, true), -ENOTCONN);
	bench_run(b, 50);
	EXPECT_NEAR(b->test, b->speed, speed, 640);
	KUNIT_EXPECT_EQ(b->test, bench_get(b, "error_code"), error_code);
	KUNIT_EXPECT_EQ(b->test, bench_get(b, "error_register"), error_code ? 0x10 : 0);
}

/* The speed 50 ms after each of the four reactions. */
static const int speeds[] = { 32000, 64000, 64000, 0 };

static void two_lost_cycles_bring_the_loss_reaction(struct kunit *test)
{
	int reaction;

	for (reaction = 0; reaction <= 3; reaction++) {
		struct bench *b = operational(test, "output_sync_mode", 1);

		bench_set(b, "abort_connection_option_code", 0);
		bench_set(b, "pdo_loss_reaction", reaction);
		bench_run(b, 16);
		KUNIT_EXPECT_EQ(test, bench_get(b, "network_state"), 2);
		bench_run(b, 1);
		expect_reaction(b, speeds[reaction], reaction % 3 ? 0 : 0x8101);
	}
}

static void a_silent_master_brings_the_timing_reaction_first(struct kunit *test)
{
	int reaction;

	for (reaction = 0; reaction <= 3; reaction++) {
		struct bench *b = operational(test, "communication_cycle_period", 1000 * CYCLE_MS);

		bench_set(b, "cycle_timing_reaction", reaction);
		bench_run(b, 11);
		expect_reaction(b, speeds[reaction], reaction % 3 ? 0 : 0x8102);
	}
}

static void the_timing_monitor_counts_what_is_outside_its_tolerance(struct kunit *test)
{
	/* The next interval in us, and the counter after it. 10% of 10 ms are allowed. */
	static const int steps[][2] = {
		{ 10900, 0 }, { 9100, 0 }, { 11100, 8 }, { 10000, 7 }, { 8900, 15 }, { 10000, 14 },
	};
	struct bench *b = operational(test, "communication_cycle_period", 1000 * CYCLE_MS);
	unsigned int i;

	bench_set(b, "cycle_timing_tolerance", 10);
	exchange(b, true);
	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		bench_run_to(b, b->drive.in.now_ns + steps[i][0] * NSEC_PER_USEC);
		KUNIT_EXPECT_EQ(test, exchange(b, true), 0);
		KUNIT_EXPECT_EQ_MSG(test, bench_get(b, "cycle_timing_counter"), steps[i][1],
				    "row %u", i);
	}
	KUNIT_EXPECT_EQ(test, bench_get(b, "cycle_timing_total"), 2);
	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_total"), 0);

	bench_set(b, "abort_connection_option_code", 2);
	bench_run(b, 5);
	exchange(b, true);
	expect_reaction(b, 0, 0);
	KUNIT_EXPECT_EQ(test, bench_status(b), 0x0270);
}

static void a_threshold_of_0_only_counts(struct kunit *test)
{
	struct bench *b = operational(test, "communication_cycle_period", 1000 * CYCLE_MS);

	bench_set(b, "pdo_loss_threshold", 0);
	bench_set(b, "cycle_timing_threshold", 0);
	bench_run(b, 100 * CYCLE_MS);
	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_counter"), 800);
	KUNIT_EXPECT_EQ(test, bench_get(b, "cycle_timing_counter"), 800);
	cycles(b, 1);
	KUNIT_EXPECT_EQ(test, b->speed, 64000);
}

static void free_run_allows_any_cycle_under_100_ms(struct kunit *test)
{
	struct bench *b = operational(test, "output_sync_mode", 0);

	bench_run(b, 89);
	KUNIT_EXPECT_EQ(test, exchange(b, true), 0);
	KUNIT_EXPECT_EQ(test, exchange(b, true), 0);
	KUNIT_EXPECT_EQ(test, bench_get(b, "pdo_loss_total"), 0);
	bench_run(b, 100);
	expect_reaction(b, 32000, 0x8100);
}

static void a_master_that_leaves_operational_stops_only_what_it_ran(struct kunit *test)
{
	struct bench *b = operational(test, "output_sync_mode", 1);

	bench_set(b, "network_state", 1);
	expect_reaction(b, 32000, 0x8100);

	b = bench_enabled(test, 3, CIA402_DIALECT_RTA);
	bench_set(b, "target_velocity", 64000);
	bench_set(b, "network_state", 2);
	bench_run(b, 1000);
	bench_set(b, "network_state", 0);
	bench_run(b, 1000);
	KUNIT_EXPECT_EQ(test, b->speed, 64000);
}

static void an_exchange_that_is_ignored_does_not_feed_the_watchdog(struct kunit *test)
{
	struct bench *b = bench_create(test, 0);
	int i;

	bench_set(b, "watchdog_time", 100);
	for (i = 0; i < 20; i++) {
		struct cia402_exchange x = { .flags = CIA402_TRANSFER_FEED_WATCHDOG };

		KUNIT_EXPECT_EQ(test, cia402_exchange_receive(&b->drive, &x), -ENOTCONN);
		bench_run(b, CYCLE_MS);
	}
	KUNIT_EXPECT_EQ(test, bench_get(b, "error_code"), 0x8100);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(mappings_are_refused_with_the_manuals_abort_codes),
	KUNIT_CASE(a_mapping_changes_only_in_pre_operational_and_while_it_is_off),
	KUNIT_CASE(an_image_is_judged_as_a_whole),
	KUNIT_CASE(a_lost_cycle_counts_8_and_a_good_one_minus_1),
	KUNIT_CASE(the_sync_objects_report_the_cycle),
	KUNIT_CASE(two_lost_cycles_bring_the_loss_reaction),
	KUNIT_CASE(a_silent_master_brings_the_timing_reaction_first),
	KUNIT_CASE(the_timing_monitor_counts_what_is_outside_its_tolerance),
	KUNIT_CASE(a_threshold_of_0_only_counts),
	KUNIT_CASE(free_run_allows_any_cycle_under_100_ms),
	KUNIT_CASE(a_master_that_leaves_operational_stops_only_what_it_ran),
	KUNIT_CASE(an_exchange_that_is_ignored_does_not_feed_the_watchdog),
	{ }
};

static struct kunit_suite network_suite = { .name = "cia402-network", .test_cases = cases };

kunit_test_suite(network_suite);
