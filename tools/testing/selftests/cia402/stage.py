#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The step/dir stage, the current reference and the encoder; and the board as a witness."""

import time

import ksft
from rig import (CONTROL, ERROR_CODE, LIMIT, POSITION, PP, PV, REACHED, REACTION,
                 TARGET_VELOCITY, VELOCITY, Board, RigTest, sysfs, wait_for)

CURRENT_RATIO, STEPS_PER_REV, REDUCTION_RATIO, ENCODER_CPR = 1080, 1081, 1112, 1121


class Pulses(RigTest):
    parameters = ("motor=ideal", "encoder=0")

    def test_1000_reversals_with_late_timers_keep_all_times(self):
        for stage in "pulse_ns=1000", "pulse_ns=8000", "both_edges=1":
            self.new_board(*self.parameters, stage)
            # The standard dialect's buffer turns round with no pause for a handshake.
            self.od.dialect = 1
            self.od.profile_acceleration = self.od.profile_deceleration = 10000000
            self.plc.enable(PP)
            self.board.irq_off_ns = 3000000
            for move in range(1000):
                self.od.target_position = -30 if move % 2 else 30
                self.od.controlword = 0x5f
                self.od.controlword = 0x4f
                wait_for(lambda: not self.od.statusword & 0x1000, every=0.001)
            self.plc.wait_reached()
            self.assertEqual((self.board.stats().count, self.board.pulses), (30000, 0))
            self.assertEqual(self.board.timing_violations, 0)

    def test_a_long_stall_loses_no_pulse(self):
        self.plc.enable(PP)
        self.board.irq_off_ns = 50000000
        self.plc.move(50000, 100000)
        self.assertEqual(self.board.stats().count, 50000)

    def test_moves_of_part_of_a_pulse_add_up(self):
        # 4267 is as near to a third of 12,800 as a whole number gets.
        for pulses_per_rev, moves in (4267, 3000), (3200, 4000):
            self.new_board(*self.parameters, f"pulses_per_rev={pulses_per_rev}")
            self.plc.enable(PP)
            self.od.profile_velocity, self.od.target_position = 16000, 1
            for _ in range(moves):
                self.od.controlword = 0x5f
                self.od.controlword = 0x4f
                wait_for(lambda: self.od.statusword & REACHED, every=0.003)
            self.assertEqual((self.board.stats().count, self.board.shaft), (1000, moves))

    def test_coarse_steps_are_geared_up(self):
        self.plc.write(STEPS_PER_REV, 400)
        self.plc.enable(PP)
        self.plc.move(-100, 2000)
        self.assertEqual((self.board.pulses, self.plc.read32(POSITION)), (-3200, -100))

    def test_a_speed_beyond_the_stage_is_limited_and_sets_bit_11(self):
        self.new_board(*self.parameters, "pulse_ns=10000")
        self.plc.enable(PP)
        self.plc.start(40000, 200000)
        time.sleep(0.2)
        self.assertAlmostEqual(self.board.rate(0.2), 40000, delta=40)
        self.assertTrue(self.plc.status & LIMIT)
        self.plc.wait_reached()
        self.assertEqual((self.board.pulses, self.plc.status), (40000, 0x0637))

    def test_bit_10_waits_for_pulses_that_lag_the_profile(self):
        self.plc.enable(PP)
        self.board.step_delay_ns = 20000
        self.plc.start(10000, 100000, 10000000)
        time.sleep(0.2)
        self.assertEqual(self.plc.status, 0x0237 | LIMIT)
        wait_for(lambda: self.od.statusword & REACHED, every=0.00005)
        self.assertEqual(self.board.pulses, 10000)

    def test_axes_with_their_own_rates_and_directions_share_the_timer(self):
        self.new_board(*self.parameters, "axes=3")
        moves = (30000, 150000), (-7001, 35000), (200, 1000)
        for axis, (steps, speed) in enumerate(moves):
            od = sysfs(axis)
            od.modes_of_operation, od.target_position, od.profile_velocity = PP, steps, speed
            for word in 0x06, 0x07, 0x0f, 0x5f:
                od.controlword = word
        time.sleep(1)
        for axis, (steps, speed) in enumerate(moves):
            self.assertEqual((Board(axis).shaft, Board(axis).timing_violations), (steps, 0))
        self.assertAlmostEqual(Board(2).stats().longest, 1000000, delta=5000)

    def test_the_counters_show_late_pulses_and_overruns_until_they_are_reset(self):
        bins = [f"lateness_under_{2 << power}us" for power in range(7)] + ["lateness_from_128us"]

        def counters():
            return [getattr(self.od, name) for name in (*bins, "overruns")]

        self.plc.enable(PP)
        self.plc.move(5000, 10000)
        time.sleep(0.002)
        self.assertEqual(counters(), [5000, 0, 0, 0, 0, 0, 0, 0, 0])

        self.od.reset_timing = 1
        self.board.irq_off_ns = 20000000
        self.plc.move(5000)
        self.board.irq_off_ns = 0
        time.sleep(0.05)
        self.assertEqual(sum(counters()[:-1]), 5000)
        self.assertTrue(self.od.lateness_from_128us and self.od.overruns)
        # Two stalls in a row can make one gap.
        gap = self.board.stats().longest
        self.assertTrue(gap / 2 - 1500000 < self.od.worst_lateness < min(gap, 20000000) + 1500000)

        self.od.reset_timing = 1
        self.assertEqual(counters() + [self.od.worst_lateness], [0] * 10)


class Current(RigTest):
    def test_the_current_comes_with_enable_and_falls_at_standstill(self):
        self.plc.write(CONTROL, 0x06)
        self.plc.write(CONTROL, 0x07)
        self.assertUnpowered()
        self.plc.enable(PP)
        self.assertEqual(self.board.current_ma, 4000 * 70 // 100)
        time.sleep(0.1)
        self.assertEqual(self.board.current_ma, 1400)

        self.plc.write(CURRENT_RATIO, 120)
        self.plc.write(REDUCTION_RATIO, 25)
        self.plc.start(1000, 16000)
        wait_for(lambda: self.board.pulses, every=0.00002)
        self.assertEqual(self.board.current_ma, 4800)
        self.plc.wait_reached()
        wait_for(lambda: self.board.current_ma == 1200, every=0.0005)
        self.assertAlmostEqual(time.monotonic() - self.board.stats().last / 1e9, 0.08, delta=0.003)

    def test_a_failing_pwm_is_a_fault(self):
        self.plc.spin(20000)
        self.board.pwm_error = 1
        self.plc.write(CURRENT_RATIO, 80)
        time.sleep(0.005)
        self.assertFault(0x5400)
        self.plc.reset()
        self.assertFault(0x5400)

        self.board.pwm_error = 0
        time.sleep(0.2)
        self.plc.reset()
        self.plc.write(CURRENT_RATIO, 0)
        self.plc.enable(PP)
        self.assertEqual(self.board.current_ma, 0)

    def test_the_motor_code_sets_the_current(self):
        self.plc.write(REDUCTION_RATIO, 100)
        self.plc.enable(PP)
        for code, reported in ((0x1591, [1, 900, 500, 1]), (0x0042, [2, 400, 0, 0]),
                               (712617, [4, 400, 500, 1]), (999999, [1, 400, 500, 1])):
            self.plc.write32(1090, code)
            time.sleep(0.001)
            self.assertEqual(self.plc.read_block(1117, 4), reported)
            self.assertEqual(self.board.current_ma, reported[0] * 700)

    def test_a_reset_held_while_the_cause_goes_does_not_count(self):
        self.plc.spin(20000)
        self.board.short_circuit = 1
        time.sleep(0.001)
        self.assertUnpowered()
        self.assertEqual(self.plc.read(ERROR_CODE), 0x2130)
        self.plc.write(CONTROL, 0x80)
        self.board.short_circuit = 0
        time.sleep(0.5)
        self.plc.write(CONTROL, 0x80)
        self.assertFault(0x2130)
        self.plc.write(CONTROL, 0x00)
        self.plc.write(CONTROL, 0x80)
        self.assertEqual(self.plc.status, 0x0270)
        self.plc.enable(PV)
        self.assertStill()


class Encoder(RigTest):
    def test_a_shaft_turned_by_hand_is_followed_and_the_index_latched(self):
        self.board.shaft = 30000
        self.assertEqual(self.plc.read32(POSITION), 30000)
        self.assertEqual((self.od.encoder_index_count, self.od.encoder_index_position), (2, 25600))
        self.board.shaft = -13000
        self.assertEqual(self.plc.read32(POSITION), -13000)
        self.assertEqual((self.od.encoder_index_count, self.od.encoder_index_position), (6, -12800))
        self.assertEqual(self.od.encoder_errors, 0)

    def test_enabling_sends_no_pulse_and_an_absolute_move_starts_from_the_shaft(self):
        self.board.shaft = 1000
        self.plc.enable(PP)
        # The rotor snaps to the field, which repeats every 256 steps.
        self.assertEqual((self.board.pulses, self.board.shaft), (0, 1024))
        self.plc.move(5000, bits=0)
        time.sleep(0.2)
        self.assertEqual((self.board.pulses, self.board.shaft), (5000 - 1024, 5000))

    def test_both_lines_changing_together_is_an_error_and_no_count(self):
        self.board.shaft = 80
        for glitches in 1, 2, 3:
            self.board.encoder_glitches = glitches
            self.assertEqual((self.od.encoder_errors, self.plc.read32(POSITION)), (glitches, 80))
        self.board.shaft = 160
        self.assertEqual(self.plc.read32(POSITION), 160)

    def test_an_index_pulse_that_is_too_short_to_be_read_counts_once(self):
        self.board.shaft = 80
        before = self.od.encoder_index_count
        for blips in 1, 2:
            self.board.shaft = 800 * blips
            self.board.index_blips = blips
            self.assertEqual((self.od.encoder_index_count - before, self.od.encoder_index_position),
                             (blips, 800 * blips))

    def test_another_resolution_is_scaled(self):
        self.new_board("encoder_cpr=1000")
        self.plc.write(ENCODER_CPR, 1000)
        self.plc.enable(PP)
        self.plc.move(-6400)
        time.sleep(0.2)
        self.assertEqual((self.board.shaft, self.plc.read32(POSITION)), (-6400, -6400))

    def test_a_coarse_stage_ends_in_the_same_place_after_each_enable(self):
        self.new_board("pulses_per_rev=400")
        for _ in range(4):
            self.plc.enable(PP)
            self.plc.move(12, bits=0)
            self.assertShaft(0)

    def test_a_new_scale_waits_for_the_current_to_go_and_zeroes_the_position(self):
        self.plc.enable(PP)
        self.plc.write(STEPS_PER_REV, 3200)
        self.plc.move(2560)
        self.assertShaft(2560)
        self.plc.write(CONTROL, 0x07)
        self.assertEqual(self.plc.read32(POSITION), 0)
        self.plc.enable(PP)
        self.plc.move(800, 2000, bits=0)
        self.assertShaft(2560 + 3200)
        self.assertEqual(self.plc.read32(POSITION), 800)

    def test_the_direction_reverses_motor_and_encoder_together(self):
        self.plc.write(1092, 1)
        self.plc.enable(PP)
        self.plc.move(4000)
        self.assertShaft(-4000)
        self.assertEqual((self.plc.read32(POSITION), self.plc.status), (4000, 0x0637))

    def test_only_the_first_enable_resets_the_position(self):
        self.plc.write(1114, 1)
        self.board.shaft = 1024
        self.plc.enable(PP)
        self.plc.move(512, bits=0)
        self.assertShaft(1536)
        self.plc.enable(PP)
        self.assertEqual(self.plc.read32(POSITION), 512)

    def test_the_velocity_is_averaged_over_the_time_set(self):
        self.plc.write(1113, 200)
        self.plc.enable(PP)
        self.plc.start(100000, 16000)
        time.sleep(0.101)
        self.assertAlmostEqual(self.plc.read32(VELOCITY), self.board.shaft * 5, delta=200)
        self.plc.write(1113, 10)
        time.sleep(0.002)
        self.assertAlmostEqual(self.plc.read32(VELOCITY), 16000, delta=800)

    def test_a_coasting_shaft_shows_its_velocity(self):
        self.od.velocity_samples = 10
        self.board.inertia_gcm2 = 6000
        self.od.profile_acceleration = 100000
        self.plc.spin(50000)
        time.sleep(0.3)
        self.plc.write(CONTROL, 0)
        time.sleep(0.1)
        before = self.board.shaft
        time.sleep(0.01)
        self.assertGreater(self.board.shaft - before, 300)
        self.assertAlmostEqual(self.plc.read32(VELOCITY), (self.board.shaft - before) * 100,
                               delta=1600)
        time.sleep(1)
        self.assertEqual(self.plc.read32(VELOCITY), 0)


class Witness(RigTest):
    """The board has to be able to say no, or the other tests prove nothing."""

    def setUp(self):
        super().setUp()
        self.plc.write(REACTION, 17)

    def test_the_board_counts_each_kind_of_timing_violation(self):
        for time_ns, expected in (("min_pulse_ns", 20), ("min_gap_ns", 19), ("min_setup_ns", 20),
                                  ("min_hold_ns", 1)):
            self.new_board()
            self.plc.enable(PP)
            setattr(self.board, time_ns, 1000000000 if time_ns != "min_pulse_ns" else 2000)
            self.plc.move(-10)
            self.plc.move(10)
            self.assertEqual(self.board.timing_violations, expected, time_ns)
        self.new_board()

    def test_the_physical_motor_stalls_when_asked_too_much(self):
        self.board.inertia_gcm2 = 20000
        self.plc.enable(PV)
        self.od.profile_acceleration = 10000000
        self.plc.write32(TARGET_VELOCITY, 100000)
        time.sleep(0.3)
        self.assertLess(self.board.shaft, self.board.pulses / 10)

    def test_a_jam_or_a_hard_stop_costs_whole_electrical_cycles(self):
        self.plc.enable(PP)
        self.board.jam = 1
        self.plc.move(1000, 8000)
        self.assertEqual(self.board.shaft, 0)
        self.board.jam = 0
        time.sleep(0.2)
        self.assertEqual(self.board.shaft, 1000 - 4 * 256)

        self.board.hard_stops = (-500, 500)
        self.plc.move(-20000, 8000)
        self.assertTrue(-500 <= self.board.shaft < -500 + 256)

    def test_a_powered_shaft_cannot_be_turned_by_hand(self):
        self.plc.enable(PP)
        with self.assertRaises(OSError):
            self.board.shaft = 100


ksft.main()
