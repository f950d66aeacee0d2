// SPDX-License-Identifier: GPL-2.0-only
/* Velocity mode. At 12,800 steps a turn, 3 rpm are 640 steps/s. */

#include "bench.h"

#define VL	2

static struct bench *running(struct kunit *test, int rpm)
{
	struct bench *b = bench_enabled(test, VL, CIA402_DIALECT_STANDARD);

	bench_set(b, "vl_target_velocity", rpm);
	bench_run(b, 1000);
	return b;
}

static int ms_until(struct bench *b, s32 speed)
{
	int ms;

	for (ms = 0; b->speed != speed && ms < 100000; ms++)
		bench_run(b, 1);
	return ms;
}

static void each_of_the_three_ramps_takes_its_time(struct kunit *test)
{
	struct bench *b = running(test, 0);

	bench_set(b, "vl_acceleration_delta_speed", 900);
	bench_set(b, "vl_acceleration_delta_time", 3);
	bench_set(b, "vl_deceleration_delta_speed", 1200);
	bench_set(b, "vl_quick_stop_delta_speed", 3000);
	bench_set(b, "vl_quick_stop_delta_time", 1);
	bench_set(b, "quick_stop_option_code", 2);

	bench_set(b, "vl_target_velocity", 600);
	KUNIT_EXPECT_EQ(test, bench_status(b), 0x0237);
	KUNIT_EXPECT_EQ(test, ms_until(b, 64000), 1000);
	KUNIT_EXPECT_EQ(test, bench_get(b, "vl_velocity_demand"), 300);
	KUNIT_EXPECT_EQ(test, ms_until(b, 128000), 1000);
	KUNIT_EXPECT_EQ(test, bench_status(b), 0x0637);

	bench_set(b, "vl_target_velocity", -300);
	KUNIT_EXPECT_EQ(test, ms_until(b, -64000), 1000 + 1000);
	bench_word(b, 0x10f);
	KUNIT_EXPECT_EQ(test, ms_until(b, 0), 500);
	bench_word(b, 0x0f);
	KUNIT_EXPECT_EQ(test, ms_until(b, -64000), 1000);
	bench_word(b, 0x02);
	KUNIT_EXPECT_EQ(test, ms_until(b, 0), 100);
}

static void a_time_of_0_is_no_ramp_and_a_speed_of_0_is_refused(struct kunit *test)
{
	struct bench *b = running(test, 0);

	bench_set(b, "vl_acceleration_delta_time", 0);
	bench_set(b, "vl_target_velocity", 30);
	KUNIT_EXPECT_EQ(test, ms_until(b, 6400), 1);
	KUNIT_EXPECT_EQ(test, bench_try(b, { "vl_deceleration_delta_speed", 0 }), 0x06090032);
}

static void one_rpm_is_a_turn_a_minute(struct kunit *test)
{
	struct bench *b = running(test, 1);

	b->travel = 0;
	bench_run(b, 60000);
	EXPECT_NEAR(test, b->travel, 12800 * FINE, FINE / 10);
}

static void factors_and_limits_apply_in_the_manuals_order(struct kunit *test)
{
	static const struct {
		int target, set_point[2], dimension[2], min, max;
		int speed, demand, actual, limited;
	} rows[] = {
		{ 600, { 1, 2 }, { 1, 1 }, 0, 40000, 64000, 600, 300 },
		{ 600, { -1, 2 }, { 1, 1 }, 0, 40000, -64000, 600, -300 },
		{ 3000, { 1, 1 }, { 1, 10 }, 0, 40000, 64000, 3000, 3000 },
		{ 100, { 1, 1 }, { 3, -1 }, 0, 40000, -64000, 100, 100 },
		{ 300, { 0, 0 }, { 0, 0 }, 0, 40000, 64000, 300, 300 },
		/* The limits are in the user's unit, and the set-point factor has no say. */
		{ -600, { 2, 1 }, { 1, 2 }, 0, 600, -64000, -300, -600, 1 },
		{ -6, { 2, 1 }, { 1, 2 }, 600, 900, -64000, -300, -600, 1 },
		{ 6, { 1, 1 }, { 1, 1 }, 900, 300, 64000, 300, 300, 1 },
		{ 0, { 1, 1 }, { 1, 1 }, 300, 900, 0, 0, 0 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		struct bench *b = running(test, 0);

		bench_set(b, "vl_set_point_factor_numerator", rows[i].set_point[0]);
		bench_set(b, "vl_set_point_factor_denominator", rows[i].set_point[1]);
		bench_set(b, "vl_dimension_factor_numerator", rows[i].dimension[0]);
		bench_set(b, "vl_dimension_factor_denominator", rows[i].dimension[1]);
		bench_set(b, "vl_velocity_min_amount", rows[i].min);
		bench_set(b, "vl_velocity_max_amount", rows[i].max);
		bench_set(b, "vl_target_velocity", rows[i].target);
		bench_run(b, 1000);
		KUNIT_EXPECT_EQ_MSG(test, b->speed, rows[i].speed, "row %u", i);
		KUNIT_EXPECT_EQ_MSG(test, bench_get(b, "vl_velocity_demand"), rows[i].demand,
				    "row %u", i);
		KUNIT_EXPECT_EQ_MSG(test, bench_get(b, "vl_velocity_actual_value"), rows[i].actual,
				    "row %u", i);
		KUNIT_EXPECT_EQ_MSG(test, bench_status(b), rows[i].limited ? 0x0e37 : 0x0637,
				    "row %u", i);
	}
}

static void the_dimension_factor_scales_the_ramps_too(struct kunit *test)
{
	struct bench *b = running(test, 0);

	bench_set(b, "vl_dimension_factor_denominator", 10);
	bench_set(b, "vl_set_point_factor_numerator", 3);
	bench_set(b, "vl_acceleration_delta_speed", 6000);
	bench_set(b, "vl_target_velocity", 1000);
	KUNIT_EXPECT_EQ(test, ms_until(b, 64000), 1000);
}

static void the_ends_of_every_range_overflow_nothing(struct kunit *test)
{
	static const s64 factors[] = { S16_MIN, -1, 1, S16_MAX };
	struct bench *b = running(test, 0);
	unsigned int i;

	bench_set(b, "vl_deceleration_delta_time", 0);
	for (i = 0; i < 1 << 13; i++) {
		s64 target = factors[i & 3], sign = target < 0 ? -1 : 1;
		static const char *const names[] = {
			"vl_set_point_factor_numerator", "vl_set_point_factor_denominator",
			"vl_dimension_factor_numerator", "vl_dimension_factor_denominator",
		};
		unsigned int n;

		for (n = 0; n < 4; n++) {
			bench_set(b, names[n], factors[i >> (2 + 2 * n) & 3]);
			sign *= factors[i >> (2 + 2 * n) & 3] < 0 ? -1 : 1;
		}
		bench_set(b, "vl_velocity_min_amount", i & BIT(10) ? U32_MAX : 0);
		bench_set(b, "vl_acceleration_delta_speed", i & BIT(11) ? U32_MAX : 1);
		bench_set(b, "vl_acceleration_delta_time", i & BIT(12) ? U16_MAX : 1);
		bench_set(b, "vl_target_velocity", target);
		b->travel = 0;
		bench_run(b, 2);
		KUNIT_ASSERT_GE_MSG(test, b->travel * sign, 0, "case %#x", i);
		KUNIT_ASSERT_LE_MSG(test, abs(b->speed), 800000, "case %#x", i);
		KUNIT_ASSERT_GE_MSG(test, bench_get(b, "vl_velocity_demand") * target, 0,
				    "case %#x", i);
		bench_set(b, "vl_target_velocity", 0);
		bench_run(b, 1);
	}
}

static void the_motors_top_speed_holds_and_a_fault_clears_the_target(struct kunit *test)
{
	struct bench *b = running(test, 600);

	bench_set(b, "max_motor_speed", 64000);
	bench_run(b, 1000);
	KUNIT_EXPECT_EQ(test, b->speed, 64000);
	KUNIT_EXPECT_EQ(test, bench_status(b), 0x0e37);

	b->drive.in.stage_fault = true;
	KUNIT_EXPECT_EQ(test, bench_get(b, "error_code"), 0x2130);
	KUNIT_EXPECT_EQ(test, bench_get(b, "vl_target_velocity"), 0);
}

static void the_actual_value_is_there_in_every_mode(struct kunit *test)
{
	struct bench *b = bench_enabled(test, 3, CIA402_DIALECT_RTA);

	bench_set(b, "target_velocity", -64000);
	bench_run(b, 1000);
	KUNIT_EXPECT_EQ(test, bench_get(b, "vl_velocity_actual_value"), -300);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(each_of_the_three_ramps_takes_its_time),
	KUNIT_CASE(a_time_of_0_is_no_ramp_and_a_speed_of_0_is_refused),
	KUNIT_CASE(one_rpm_is_a_turn_a_minute),
	KUNIT_CASE(factors_and_limits_apply_in_the_manuals_order),
	KUNIT_CASE(the_dimension_factor_scales_the_ramps_too),
	KUNIT_CASE(the_ends_of_every_range_overflow_nothing),
	KUNIT_CASE(the_motors_top_speed_holds_and_a_fault_clears_the_target),
	KUNIT_CASE(the_actual_value_is_there_in_every_mode),
	{ }
};

static struct kunit_suite vl_suite = { .name = "cia402-vl", .test_cases = cases };

kunit_test_suite(vl_suite);
