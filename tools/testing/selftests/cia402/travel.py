#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Limit switches, software limits and rotary axes."""

import time

import ksft
from rig import (CONTROL, INPUT_CONFIG, LIMIT, POSITION, PP, PV, TARGET_VELOCITY, RigTest,
                 wait_for, words)

# At the default 24,000 steps/s and 640,000 steps/s^2: v^2 / 2a, and 1 to 3.5 ms to notice.
OVERRUN, SPREAD = 450 + 54, 40


class LimitSwitches(RigTest):
    def setUp(self):
        super().setUp()
        self.board.limits = (-5000, 5000)
        self.plc.write(INPUT_CONFIG, 0x19)

    def test_a_move_ramps_down_at_either_limit_and_can_only_go_back(self):
        for dialect, sign in (0, 1), (0, -1), (1, 1):
            self.setUp()
            self.od.dialect = dialect
            self.plc.enable(PP)
            self.plc.move(sign * 20000)
            self.assertShaft(sign * (5000 + OVERRUN), SPREAD)
            self.assertEqual(self.plc.status, 0x0637 | LIMIT)

            self.board.pulse_stats = 0
            self.plc.move(sign)
            self.assertEqual(self.board.stats().count, 0)
            self.plc.move(0, bits=0)
            self.assertShaft(0)
            self.assertEqual(self.plc.status, 0x0637)

    def test_velocity_mode_stops_and_can_only_go_back(self):
        self.plc.enable(PV)
        for sign in 1, -1:
            self.plc.write32(TARGET_VELOCITY, sign * 24000)
            time.sleep(0.7)
            self.assertShaft(sign * (5000 + OVERRUN), SPREAD)
            self.plc.write32(TARGET_VELOCITY, sign * 100)
            self.assertStill()

    def test_a_switch_that_closes_again_restarts_nothing(self):
        for dialect, mode in (0, PP), (1, PP), (0, PV):
            self.setUp()
            self.od.dialect = dialect
            self.plc.enable(mode)
            self.plc.start(20000)
            self.plc.write32(TARGET_VELOCITY, 24000)
            wait_for(lambda: self.plc.status & LIMIT)
            self.board.limits = (-50000, 50000)
            time.sleep(0.1)
            self.plc.write32(TARGET_VELOCITY, 24000)
            self.assertStill()

    def test_the_halt_ramp_applies_although_the_motor_was_already_slowing_down(self):
        self.od.halt_option_code, self.od.profile_deceleration = 2, 2000
        self.plc.enable(PV)
        self.plc.write32(TARGET_VELOCITY, 24000)
        wait_for(lambda: self.board.shaft > 4500)
        self.plc.write32(TARGET_VELOCITY, 0)
        self.assertShaft(5000 + OVERRUN, SPREAD)

    def test_a_broken_wire_counts_as_an_open_switch(self):
        self.board.limits = (1, 0)
        self.plc.enable(PP)
        for steps in 100, -100:
            self.plc.move(steps)
        self.assertEqual((self.board.stats().count, self.plc.status), (0, 0x0637 | LIMIT))

    def test_a_switch_that_never_stops_chattering_still_stops_the_motor(self):
        self.board.bounce_ns = 1000000000
        self.plc.enable(PP)
        self.plc.move(40000)
        self.assertLess(self.board.shaft, 8000)


class SoftwareLimits(RigTest):
    def limit(self, low, high):
        self.od.min_software_position_limit, self.od.max_software_position_limit = low, high

    def test_a_move_ends_exactly_on_the_limit_with_bit_11(self):
        self.limit(-1001, 3003)
        self.plc.enable(PP)
        for target, bits, end, status in ((9000, 0, 3003, 0x0e37), (5, 0x40, 3003, 0x0e37),
                                          (3000, 0, 3000, 0x0637), (-9000, 0x40, -1001, 0x0e37)):
            self.plc.move(target, bits=bits)
            self.assertEqual((self.board.pulses, self.plc.status), (end, status))

    def test_velocity_mode_brakes_in_time(self):
        self.limit(-10001, 20003)
        self.plc.enable(PV)
        for velocity, end, total in (100000, 20003, 20003), (-100000, -10001, 50007):
            self.plc.write32(TARGET_VELOCITY, velocity)
            time.sleep(0.7)
            self.assertEqual((self.board.pulses, self.board.stats().count), (end, total))
            self.assertTrue(self.plc.status & LIMIT)
        self.limit(-50000, 50000)
        self.assertStill()

    def test_from_outside_only_the_way_back_is_open(self):
        self.limit(1000, 2000)
        self.plc.enable(PP)
        for steps, end in (-50, 0), (50, 50), (5000, 2000):
            self.plc.move(steps)
            self.assertEqual(self.board.pulses, end)

    def test_crossed_limits_allow_no_move(self):
        self.limit(1000, -1000)
        self.plc.enable(PP)
        for steps in 50, -50:
            self.plc.move(steps)
        self.assertEqual(self.board.stats().count, 0)

    def test_homing_is_not_limited(self):
        self.limit(-100, 100)
        self.od.homing_method, self.od.homing_zero_speed = 34, 16000
        self.od.homing_acceleration = 1000000
        self.plc.enable(6)
        self.plc.write(CONTROL, 0x1f)
        self.plc.wait_reached()
        self.assertShaft(12800)


class Rotary(RigTest):
    def test_the_position_wraps_and_an_absolute_move_stays_within_the_turn(self):
        self.plc.write_block(1068, words(-6400) + words(6399))
        self.plc.enable(PP)
        for target, bits, shaft, position in ((32000 + 800, 0x40, 32800, -5600),
                                              (6000, 0, 44400, 6000), (-6400, 0, 32000, -6400),
                                              (-8, 0x40, 31992, 6392), (12800, 0, 25600, 0),
                                              (-40000, 0x40, -14400, -1600)):
            self.plc.move(target, 100000, bits=bits)
            self.assertShaft(shaft)
            self.assertEqual(self.plc.read32(POSITION), position)


ksft.main()
