#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""What watches over a three-phase stage: the bus, the chopper, heat, and the probe."""

import os
import time

import ksft
from rig import CONTROL, PP, PV, RigTest, insert_board, remove_board, run, wait_for, when

TQ = 4
# The default range, 21.6 to 52.8 V, with the thresholds of an IRT 4000 in proportion.
OVER, OVER_BACK = 52800, 52800 * 690 // 710
UNDER, UNDER_BACK = 21600, 21600 * 395 // 380
CHOPPER_ON, CHOPPER_OFF = 52800 * 670 // 710, 52800 * 660 // 710


class Bus(RigTest):
    def hard_stop(self):
        self.od.profile_acceleration = self.od.quick_stop_deceleration = 10000000
        self.od.quick_stop_option_code = 6
        self.plc.spin(640000)
        self.assertAlmostEqual(self.board.speed, 640000, delta=5000)
        self.board.pulse_stats = 0
        self.plc.write(CONTROL, 0x0b)
        time.sleep(0.15)

    def test_a_hard_stop_from_full_speed_trips_without_the_chopper(self):
        self.new_board("chopper=0")
        self.hard_stop()
        self.assertEqual((self.od.last_error_code, self.board.enabled), (0x3210, 0))
        self.assertTrue(OVER < self.board.bus_range_mv[1] < OVER + 1000)

    def test_and_does_not_with_it(self):
        self.hard_stop()
        self.assertEqual((self.plc.status & 0x6f, self.od.last_error_code), (0x07, 0))
        self.assertTrue(CHOPPER_ON < self.board.bus_range_mv[1] < CHOPPER_ON + 1000)
        self.assertStill()
        self.assertEqual(self.board.chopper, 0)

    def set_bus(self, mv):
        self.board.bus_mv = mv
        time.sleep(0.025)

    def test_both_limits_have_a_code_and_a_hysteresis(self):
        for code, limit, back, out in (0x3210, OVER, OVER_BACK, 1), (0x3220, UNDER, UNDER_BACK, -1):
            self.new_board("chopper=0")
            self.od.dialect = 1
            self.plc.enable(PP)
            self.set_bus(limit - 20 * out)
            self.assertEqual(self.od.error_code, 0)
            self.set_bus(limit + 20 * out)
            self.assertFault(code)
            self.assertEqual(self.od.error_register, 4)
            for mv, status in (back + 20 * out, 0x08), (back - 20 * out, 0x50):
                self.set_bus(mv)
                self.plc.reset()
                self.assertEqual(self.plc.status & 0x5f, status)

    def test_the_chopper_has_two_thresholds_even_while_the_drive_is_off(self):
        for mv, on in ((CHOPPER_ON - 20, 0), (CHOPPER_ON + 20, 1), (CHOPPER_OFF + 20, 1),
                       (CHOPPER_OFF - 20, 0)):
            self.board.bus_mv = mv
            time.sleep(0.0021)
            self.assertEqual(self.board.chopper, on, mv)

    def test_the_resistor_gets_two_seconds_of_its_power_and_no_more(self):
        self.board.bus_mv = 50000
        began = when(lambda: self.board.chopper)
        # 250 W into a resistor for 20 W.
        self.assertAlmostEqual(when(lambda: not self.board.chopper) - began, 40 / 230, delta=0.003)
        self.assertFault(0x7112)
        self.board.bus_mv = 48000
        self.plc.reset()
        self.assertTrue(self.plc.status & 8)
        time.sleep(0.8)
        self.plc.reset()
        self.assertFalse(self.plc.status & 8)

    def test_a_bus_sensor_that_hangs_ends_the_chopping_and_the_motion(self):
        self.plc.spin(10000)
        self.set_bus(50000)
        self.board.bus_sensor = 2
        time.sleep(0.055)
        self.assertEqual((self.board.chopper, self.board.enabled, self.od.last_error_code),
                         (0, 0, 0x5210))

    def test_a_temperature_sensor_that_hangs_does_not_hold_up_the_chopper(self):
        self.board.temperature_sensor = 2
        time.sleep(0.12)
        self.board.bus_mv = 50000
        time.sleep(0.0021)
        self.assertEqual((self.board.chopper, self.od.last_error_code), (1, 0))


class Heat(RigTest):
    def press(self, torque):
        self.board.jam, self.od.torque_slope = 1, 10000000
        self.plc.enable(TQ)
        self.od.target_torque = torque

    def test_i2t_trips_when_the_overload_is_used_up(self):
        # Three times the rated current for 2 s is the limit.
        for torque, seconds in (3000, 2), (2000, 2 * 8 / 3):
            self.new_board()
            self.press(torque)
            began = time.monotonic()
            wait_for(lambda: not self.board.enabled)
            self.assertAlmostEqual(time.monotonic() - began, seconds, delta=seconds / 50)
            self.plc.reset()
            self.assertFault(0x2350)

    def test_the_rated_current_costs_nothing(self):
        self.press(1000)
        time.sleep(1)
        self.assertEqual(self.od.i2t_load, 0)

    def test_the_current_is_derated_by_2_percent_a_degree_above_45(self):
        self.press(3000)
        for degrees, ma in (45, 15000), (50, 13500), (60, 10500), (30, 15000):
            self.board.temperature_mc = degrees * 1000
            time.sleep(0.07)
            self.assertAlmostEqual(self.board.current_ma, ma, delta=100)

    def test_the_fan_runs_from_40_degrees_or_whenever_that_is_not_known(self):
        for degrees, on in (39, 0), (41, 1), (38, 1), (36, 0):
            self.board.temperature_mc = degrees * 1000
            time.sleep(0.08)
            self.assertEqual(self.board.fan, on, degrees)
        self.new_board("without=temperature")
        self.assertEqual(self.board.fan, 0)
        self.plc.enable(PP)
        self.assertEqual(self.board.fan, 1)


class Stage(RigTest):
    def test_a_load_that_overhauls_the_motor_is_an_over_speed(self):
        self.plc.enable(TQ)
        self.od.max_torque = 100
        self.board.load_mnm = -500
        wait_for(lambda: not self.board.enabled, every=0.0005)
        self.assertEqual(self.od.last_error_code, 0x7310)
        self.assertAlmostEqual(self.board.speed, 640000 * 1.2, delta=80000)
        self.board.jam = 1

    def test_a_current_far_above_the_maximum_is_a_fault(self):
        # An alignment sets a voltage, and this winding has a tenth of its resistance.
        self.new_board("feedback=encoder")
        self.board.resistance_percent, self.board.jam = 10, 1
        self.plc.write(CONTROL, 0x06)
        self.plc.write(CONTROL, 0x0f)
        time.sleep(0.1)
        self.assertEqual((self.od.last_error_code, self.board.enabled), (0x2310, 0))
        self.assertLess(self.board.current_range_ma[1], 15000 * 1.35)

    def test_a_pwm_that_fails_or_is_late_cuts_the_power(self):
        for board, knob, value in (((), "pwm_error", 1), (("bare=1",), "pwm_error", 1),
                                   (("sleeping_pwm=1",), "pwm_delay_us", 20000)):
            self.new_board(*board)
            self.plc.spin(100000)
            self.board.pulse_stats = 0
            setattr(self.board, knob, value)
            time.sleep(0.008)
            self.assertEqual((self.board.enabled, self.od.last_error_code), (0, 0x5400))
            self.assertLess(self.board.current_range_ma[1], 15000)
            self.board.pwm_error, self.board.pwm_delay_us, self.board.jam = 0, 50, 1
            time.sleep(0.3)
            self.board.jam = 0
            self.plc.reset()
            self.plc.enable(PV)

    def test_sto_and_an_unbind_leave_the_shaft_to_coast(self):
        def unbind():
            with open("/sys/bus/platform/drivers/cia402/unbind", "w") as file:
                file.write("cia402.0")

        for action in (lambda: setattr(self.board, "sto", 0)), unbind:
            self.new_board("emulator=1")
            self.plc.spin(300000)
            action()
            time.sleep(0.005)
            self.assertEqual((self.board.enabled, self.board.current_ma), (0, 0))
            self.assertGreater(self.board.speed, 280000)
        self.assertEqual(self.board.monitors_mv, [2, 2])

    def test_a_description_that_lacks_something_is_refused_by_name(self):
        for board, words in (
                ("without=enable", "needs enable-gpios"), ("without=motor-type", "motor-type must"),
                ("without=pole-pairs", "needs pole-pairs"), ("encoder=0", "needs an encoder"),
                ("without=encoder-lines", "needs encoder-lines"),
                ("without=current-v", "go together"), ("without=bus-voltage", "supply-microvolt"),
                ("without=rotor-inertia-gcm2", "needs rotor-inertia-gcm2"),
                ("without=chopper-power-milliwatt", "needs chopper-power-milliwatt"),
                ("without=monitor-codes", "needs monitor-codes")):
            remove_board()
            insert_board("stage=three-phase", board)
            self.assertFalse(os.path.exists("/dev/cia402-0"), board)
            self.assertIn(words, "".join(run("dmesg").stdout.splitlines()[-3:]))


ksft.main()
