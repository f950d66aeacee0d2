#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Homing. The home point is where the board's shaft is when the drive reads the home offset."""

import time

import ksft
from rig import (CONTROL, HOMING, INPUT_CONFIG, MODE, POSITION, PP, REACTION, SERVO, SLACK, RigTest,
                 for_steppers, wait_for)

METHOD, FAST, SLOW, RAMP, OFFSET = 1050, 1052, 1054, 1056, 1058
RUNNING, NOT_STARTED, DONE, ERROR_MOVING, ERROR_STOPPED = 0x0000, 0x0400, 0x1400, 0x2000, 0x2400

# The index comes at 0 and at +-12,800, so each edge has another one on either side.
NEGATIVE, LEFT, RIGHT, POSITIVE = -20000, -2000, 3000, 20000
LEFT_OF, ON, RIGHT_OF = -8000, 1000, 9000
COUNT = 8

# Method: its edge, the first index beyond it in the final direction, and where it can start.
AROUND = (LEFT_OF, ON, RIGHT_OF)
METHODS = {
    1: (NEGATIVE, -12800, (-21000, LEFT_OF, RIGHT_OF)),
    2: (POSITIVE, 12800, (21000, LEFT_OF, RIGHT_OF)),
    3: (LEFT, -12800, (LEFT_OF, ON)), 4: (LEFT, 0, (LEFT_OF, ON)),
    5: (RIGHT, 12800, (RIGHT_OF, ON)), 6: (RIGHT, 0, (RIGHT_OF, ON)),
    7: (LEFT, -12800, AROUND), 8: (LEFT, 0, AROUND),
    9: (RIGHT, 0, AROUND), 10: (RIGHT, 12800, AROUND),
    11: (RIGHT, 12800, AROUND), 12: (RIGHT, 0, AROUND),
    13: (LEFT, 0, AROUND), 14: (LEFT, -12800, AROUND),
}


class Homing(RigTest):
    def prepare(self, method, start=0, fast=40000, slow=8000, offset=0, board=()):
        self.new_board(*board)
        self.board.shaft = start
        time.sleep(0.03 if SERVO else 0)
        self.board.home_switch, self.board.limits = (LEFT, RIGHT), (NEGATIVE, POSITIVE)
        self.plc.write(INPUT_CONFIG, 0x18)
        self.plc.write(METHOD, method)
        for register, value in (FAST, fast), (SLOW, slow), (RAMP, 1000000), (OFFSET, offset):
            self.plc.write32(register, value)
        self.plc.enable(HOMING)

    @property
    def progress(self):
        return self.plc.status & 0x3400

    def home(self):
        self.plc.write(CONTROL, 0x0f)
        self.plc.write(CONTROL, 0x1f)
        wait_for(lambda: self.progress & 0x0400, 200, every=0.02)
        time.sleep(0.1)
        return self.progress

    def home_point(self, offset=0):
        self.assertEqual(self.home(), DONE)
        self.assertEqual(self.plc.status & 0x0800, 0)
        return self.board.shaft - (self.plc.read32(POSITION) - offset)

    def check_methods(self, index):
        for number, (edge, pulse, starts) in METHODS.items():
            method, points = number if index else number + 16, []
            with self.subTest(method=method):
                for start, fast, slow in zip(starts, (40000, 60000, 20000), (8000, 16000, 3000)):
                    self.prepare(method, start, fast, slow, offset=-start)
                    points.append(self.home_point(-start))
                    self.assertAlmostEqual(points[-1], pulse if index else edge, delta=COUNT)
                    self.assertAlmostEqual(self.board.shaft, points[-1], delta=COUNT)
                self.assertLessEqual(max(points) - min(points), COUNT)

    def test_methods_1_to_14_from_either_side_and_from_on_the_switch(self):
        self.check_methods(index=True)

    def test_methods_17_to_30_from_either_side_and_from_on_the_switch(self):
        self.check_methods(index=False)

    def test_methods_that_cannot_turn_round_fail_from_the_far_side(self):
        for method, start, limit in ((3, RIGHT_OF, POSITIVE), (4, RIGHT_OF, POSITIVE),
                                     (5, LEFT_OF, NEGATIVE), (6, LEFT_OF, NEGATIVE)):
            for number in method, method + 16:
                self.prepare(number, start)
                self.plc.write(CONTROL, 0x1f)
                wait_for(lambda: self.progress != RUNNING)
                self.assertEqual(self.progress, ERROR_MOVING)
                wait_for(lambda: self.progress == ERROR_STOPPED)
                # v^2 / 2a is 800 steps, and noticing takes up to 4 ms.
                self.assertTrue(800 <= abs(self.board.shaft) - abs(limit) <= 960)

    def test_33_and_34_find_the_next_index_even_from_one(self):
        for method, start, pulse in ((33, 5000, 0), (33, 0, -12800), (33, -5000, -12800),
                                     (34, -5000, 0), (34, 0, 12800), (34, 5000, 12800)):
            self.prepare(method, start, offset=77)
            self.assertAlmostEqual(self.home_point(77), pulse, delta=SLACK)

    def test_35_and_37_name_the_present_place_and_need_no_speed(self):
        for method in 35, 37:
            self.prepare(method, 1024, slow=0, offset=-1001)
            self.plc.write(CONTROL, 0x1f)
            self.assertEqual((self.progress, self.plc.read32(POSITION)), (DONE, -1001))
            self.assertPulses(0)
            self.plc.write(MODE, PP)
            self.plc.write(CONTROL, 0x0f)
            self.plc.move(0, bits=0)
            self.assertShaft(1024 + 1001)

    def test_a_hard_stop_is_found_and_backed_off_from(self):
        for method, stop, back in ((-1, -3333, 64), (255, -3333, 200), (-2, 4444, -64),
                                   (254, 4444, 0)):
            for start, slow in (0, 3000), (2000, 16000), (stop, 500):
                with self.subTest(method=method, start=start):
                    self.prepare(method, start, slow=slow, offset=500)
                    self.board.hard_stops = (-3333, 4444)
                    self.plc.write(1115, abs(back))
                    self.assertAlmostEqual(self.home_point(500), stop, delta=COUNT)
                    self.assertAlmostEqual(self.board.shaft, stop + back, delta=COUNT)

    @for_steppers
    def test_without_an_encoder_the_pulses_give_the_home_point(self):
        for slow in 500, 16000:
            self.prepare(20, LEFT_OF, slow=slow, board=("encoder=0", "motor=ideal"))
            self.assertAlmostEqual(self.home_point(), LEFT, delta=1)

    def test_bounce_and_hysteresis_do_not_move_the_home_point(self):
        for method, edge in (20, LEFT), (19, LEFT - 300), (25, RIGHT):
            for start in LEFT_OF, ON:
                self.prepare(method, start, slow=16000)
                self.board.bounce_ns, self.board.home_hysteresis = 4000000, 300
                self.assertAlmostEqual(self.home_point(), edge, delta=COUNT)

    def test_a_switch_narrower_than_the_braking_distance_is_found(self):
        for method, edge in (23, 0), (24, 0), (25, 100), (26, 100):
            for start in LEFT_OF, RIGHT_OF:
                self.prepare(method, start)
                self.board.home_switch = (0, 100)
                self.assertAlmostEqual(self.home_point(), edge, delta=COUNT)

    def test_the_manuals_example(self):
        self.prepare(19, LEFT_OF, 40000, 3200)
        self.plc.write32(RAMP, 100000)
        self.assertAlmostEqual(self.home_point(), LEFT, delta=COUNT)
        self.assertEqual(self.plc.status, 0x1637)
        self.assertAlmostEqual(self.plc.read32(POSITION), 0, delta=SLACK)

    def test_a_search_that_cannot_succeed_is_an_error_and_moves_nothing(self):
        for method, register, value in ((0, METHOD, 0), (19, SLOW, 0), (19, INPUT_CONFIG, 0x19),
                                        (17, INPUT_CONFIG, 0x1a), (4, REACTION, 17),
                                        (33, REACTION, 17), (-1, REACTION, 17)):
            if SERVO and register == REACTION:
                continue
            self.prepare(method)
            self.plc.write(CONTROL, 0x07)
            (self.plc.write32 if register == SLOW else self.plc.write)(register, value)
            self.plc.enable(HOMING)
            self.assertEqual((self.home(), self.board.pulses), (ERROR_STOPPED, 0), method)

    @for_steppers
    def test_a_stall_is_an_error_even_if_it_is_only_to_be_reported(self):
        for method in 17, -1:
            self.prepare(method, -21000 if method == 17 else 0)
            self.plc.write(REACTION, 1)
            self.board.jam = 1
            self.assertEqual(self.home(), ERROR_STOPPED)

    def test_a_limit_that_opens_just_before_the_start_is_not_run_through(self):
        self.prepare(17)
        self.od.input_debounce_time = 20000
        self.board.limits = (1000, POSITIVE)
        time.sleep(0.005)
        self.assertAlmostEqual(self.home_point(), 1000, delta=COUNT)

    def test_a_missing_switch_ends_at_the_second_limit(self):
        self.prepare(23, RIGHT_OF)
        self.board.home_switch = (1, 0)
        self.assertEqual(self.home(), ERROR_STOPPED)
        self.assertAlmostEqual(self.board.shaft, NEGATIVE - 880, delta=80)

    def test_halt_or_a_falling_start_bit_interrupts(self):
        for word in 0x0f, 0x11f:
            self.prepare(19, LEFT_OF, fast=10000)
            self.assertEqual(self.progress, NOT_STARTED)
            self.plc.write(CONTROL, 0x1f)
            self.assertEqual(self.progress, RUNNING)
            time.sleep(0.1)
            self.plc.write(CONTROL, word)
            time.sleep(0.02)
            self.plc.write(CONTROL, word & 0xff)
            self.assertEqual(self.progress, NOT_STARTED)
            self.assertStill()
            self.assertAlmostEqual(self.plc.read32(POSITION), self.board.shaft, delta=COUNT)
            self.assertAlmostEqual(self.home_point(), LEFT, delta=COUNT)

    def test_attained_survives_a_change_of_mode_but_not_of_scale(self):
        self.prepare(35)
        self.home()
        self.plc.enable(PP)
        self.plc.move(100)
        self.plc.enable(HOMING)
        self.assertEqual(self.progress, DONE)
        self.plc.write(1092, 1)
        self.plc.enable(HOMING)
        self.assertEqual(self.progress, NOT_STARTED)

    @for_steppers
    def test_the_supported_methods_are_those_that_the_board_can_do(self):
        for board, expected in (((), [-2, -1, *range(1, 15), *range(17, 31), 33, 34, 35, 37]),
                                (("encoder=0",), [*range(17, 31), 35, 37])):
            self.new_board(*board)
            self.assertEqual([getattr(self.od, f"supported_homing_method_{n + 1}")
                              for n in range(self.od.supported_homing_methods)], expected)
        self.assertEqual(self.od.supported_drive_modes, 0b110100111)


ksft.main()
