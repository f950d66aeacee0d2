#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Moves commanded over Modbus, judged by the board's pins and shaft."""

import math
import time

import ksft
from rig import (ACCELERATION, ACK, CONTROL, DECELERATION, MODE, MODE_DISPLAY, POSITION, PP, PV,
                 REACHED, SERVO, SLACK, SPEED, TARGET, TARGET_VELOCITY, TWO_PHASE, VELOCITY,
                 RigTest, for_steppers, wait_for)

# A servo's pulse statistics miss the first and the last few steps, and its speed has a ripple.
PLAY = 20 if SERVO else 0
RIPPLE = 5 if SERVO else 1


class Motion(RigTest):
    def expect_at(self, steps):
        self.assertPulses(steps)
        self.assertShaft(steps)
        self.assertPulses(steps)

    def timed_move(self, *arguments):
        """Seconds from the set-point to the last pulse."""
        self.plc.start(*arguments)
        began = time.monotonic()
        self.plc.wait_reached()
        return self.board.stats().last / 1e9 - began

    def test_the_manuals_position_example(self):
        plc = self.plc
        plc.write(MODE, PP)
        plc.write32(TARGET, 240000)
        plc.write32(SPEED, 100000)
        plc.write32(ACCELERATION, 80000)
        plc.write32(DECELERATION, 80000)
        seen = [plc.status]
        for word in 0x06, 0x07, 0x0f:
            plc.write(CONTROL, word)
            time.sleep(0.25)
            seen.append(plc.status)
        self.assertEqual(seen, [0x0270, 0x0231, 0x0233, 0x0637])
        self.assertPulses(0)

        plc.write(CONTROL, 0x5f)
        began = time.monotonic()
        self.assertEqual(plc.status, 0x1237)
        plc.wait_reached()
        self.assertAlmostEqual(time.monotonic() - began, 3.65, delta=3.65 * 0.005)
        self.assertEqual(plc.status, 0x1637)

        stats = self.board.stats()
        self.assertAlmostEqual(stats.count, 240000, delta=PLAY)
        self.assertAlmostEqual((stats.last - stats.first) / 1e9, 3.65,
                               delta=3.65 * (0.01 if SERVO else 0.005))
        self.expect_at(240000)
        self.assertAlmostEqual(plc.read32(POSITION), 240000, delta=SLACK)

    def test_the_manuals_velocity_example(self):
        self.plc.write32(ACCELERATION, 80000)
        self.plc.enable(PV)
        self.assertEqual(self.plc.status, 0x1637)
        self.plc.write32(TARGET_VELOCITY, 140000)
        time.sleep(2)
        self.assertAlmostEqual(self.board.rate(1), 140000, delta=14 * RIPPLE)
        self.assertAlmostEqual(self.board.shaft, self.board.pulses, delta=64)
        # One encoder count in the 100 ms average is 80 steps/s.
        self.assertAlmostEqual(self.plc.read32(VELOCITY), 140000, delta=160)
        self.assertEqual(self.plc.status, 0x0637)

    def test_the_example_sent_without_waiting_for_the_status_word(self):
        self.plc.write(MODE, PP)
        self.plc.write32(TARGET, 24000)
        for word in 0x06, 0x07, 0x0f, 0x5f:
            self.plc.write(CONTROL, word)
        self.assertStill(0.2)
        self.assertEqual(self.plc.status, 0x0233)
        self.plc.wait_reached()
        self.expect_at(24000)

    def test_a_short_move_is_a_triangle(self):
        self.plc.enable(PP)
        self.assertAlmostEqual(self.timed_move(-20000, 100000, 80000), 1.0,
                               delta=0.012 if SERVO else 0.006)
        self.assertAlmostEqual(self.board.stats().shortest, 1e9 / math.sqrt(80000 * 20000),
                               delta=600 * RIPPLE)
        self.expect_at(-20000)

    @for_steppers
    def test_a_slow_move_starts_and_stops_at_full_speed(self):
        self.plc.enable(PP)
        self.assertAlmostEqual(self.timed_move(8000, 16000, 2000), 0.5, delta=0.0015)
        self.assertAlmostEqual(self.board.stats().longest, 62500, delta=600)
        self.expect_at(8000)

    def test_an_s_curve_starts_with_the_cube_of_time_and_ends_on_target(self):
        self.od.motion_profile_type, self.od.profile_jerk = 3, 600000
        self.plc.enable(PP)
        self.plc.start(60000, 60000, 120000)
        began = time.monotonic()
        time.sleep(0.15)
        self.assertAlmostEqual(self.board.pulses, 600000 * 0.15 ** 3 / 6, delta=12)
        self.plc.wait_reached()
        # s / v + v / a + a / j
        self.assertAlmostEqual(time.monotonic() - began, 1 + 0.5 + 0.2, delta=0.02)
        self.expect_at(60000)

    def test_absolute_and_relative_moves_mix(self):
        self.plc.enable(PP)
        for target, bits, end in ((1001, 0, 1001), (-3, 0x40, 998), (-777, 0, -777),
                                  (-777, 0, -777), (1, 0x40, -776)):
            self.plc.move(target, bits=bits)
            self.expect_at(end)

    def test_a_target_behind_is_reached_by_braking_and_turning_back(self):
        self.plc.enable(PP)
        self.plc.start(500000, 50000, 100000, bits=0x20)
        wait_for(lambda: self.board.pulses >= 20000, every=0.0002)
        self.plc.move(10000, bits=0x20)
        # Out to 20,000 + v^2 / 2a, and back.
        self.assertAlmostEqual(self.board.stats().count, 32500 + 22500, delta=300)
        self.expect_at(10000)

    def test_halt_and_quick_stop_ramp_down_and_keep_the_current(self):
        for word, status in (0x10f, 0x0637), (0x0b, 0x0617):
            self.new_board()
            self.plc.enable(PP)
            self.plc.start(500000, 50000, 100000)
            time.sleep(0.6)
            before = self.board.pulses
            self.plc.write(CONTROL, word)
            self.plc.wait_reached()
            self.assertEqual(self.plc.status, status)
            self.assertAlmostEqual(self.board.pulses - before, 12500, delta=100)
            self.assertGreater(self.board.current_ma, 0)
            self.plc.write(CONTROL, 0x0f)
            self.assertStill()
            self.expect_at(self.od.position_demand_value)

    def test_the_standard_dialect_resumes_and_buffers(self):
        self.od.dialect = 1
        self.plc.enable(PP)
        self.plc.start(30000, 50000)
        self.plc.start(-5000)
        self.assertTrue(self.plc.status & ACK)
        time.sleep(0.2)
        self.plc.write(CONTROL, 0x10f)
        self.plc.wait_reached()
        self.assertStill()
        self.plc.write(CONTROL, 0x0f)
        self.plc.wait_reached()
        self.expect_at(25000)

    def test_a_velocity_reverses_on_the_fly(self):
        self.plc.spin(60000)
        self.plc.write32(TARGET_VELOCITY, -90000)
        self.assertFalse(self.plc.status & REACHED)
        time.sleep(0.4)
        self.assertAlmostEqual(self.board.rate(0.2), -90000, delta=9 * RIPPLE)
        self.assertAlmostEqual(self.plc.read32(VELOCITY), -90000, delta=160)
        self.plc.write32(TARGET_VELOCITY, 0)
        time.sleep(0.4)
        self.assertEqual(self.plc.status, 0x1637)
        self.expect_at(self.od.position_demand_value)

    def test_the_mode_display_follows_once_the_motor_rests(self):
        self.plc.write32(DECELERATION, 100000)
        self.plc.spin(50000)
        self.plc.write(MODE, PP)
        wait_for(lambda: self.plc.read(MODE_DISPLAY) == PP, every=0.0005)
        self.assertGreater(time.monotonic() * 1e9, self.board.stats().last)
        self.assertStill()

    @for_steppers
    def test_disabling_in_mid_move_leaves_the_position_true(self):
        self.new_board("encoder=0", "motor=ideal")
        for word in 0x07, 0x06, 0x00:
            self.plc.enable(PP)
            self.plc.start(100000, 100000)
            time.sleep(0.2003)
            self.plc.write(CONTROL, word)
            # The last update of H-bridges is cut short: 100 us with the board's own step.
            self.assertAlmostEqual(self.plc.read32(POSITION), self.board.pulses,
                                   delta=10 if TWO_PHASE else 0)
            self.assertUnpowered()
        self.plc.enable(PP)
        self.plc.move(0, bits=0)
        self.expect_at(0)


ksft.main()
