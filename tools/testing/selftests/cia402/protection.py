#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Bus voltage, temperature, their sensors, the alarm log and the LEDs."""

import pathlib
import time

import ksft
from rig import CONTROL, DECELERATION, ERROR_CODE, MODE, PP, TARGET, RigTest, wait_for, when

ALARM_LOG, RESET_LOG = 1220, 1240


def leds():
    time.sleep(0.1)
    return {name for name in ("hv", "fau", "ter") if int(
        pathlib.Path(f"/sys/class/leds/cia402-sim.0::{name}/brightness").read_text())}


class Bus(RigTest):
    def set_bus(self, mv):
        self.board.bus_mv = mv
        time.sleep(0.025)

    def test_a_bus_that_is_off_is_no_fault_and_an_enable_waits_500_ms_for_it(self):
        self.set_bus(0)
        self.assertEqual((self.plc.status, leds()), (0x0260, set()))
        self.plc.write(CONTROL, 0x06)
        self.plc.write(CONTROL, 0x0f)
        time.sleep(1)
        self.assertEqual(self.plc.status, 0x0221)

        self.set_bus(24000)
        time.sleep(0.3)
        self.set_bus(21000)
        self.board.bus_mv = 21600
        began = time.monotonic()
        time.sleep(0.05)
        self.assertEqual(self.plc.status, 0x0231)
        self.assertAlmostEqual(when(lambda: self.board.enabled) - began, 0.515, delta=0.015)
        self.assertEqual(leds(), {"hv"})

    def test_no_move_waits_for_a_bus_that_is_off(self):
        self.set_bus(0)
        self.plc.write(MODE, PP)
        self.plc.write32(TARGET, 1000)
        for word in 0x06, 0x0f, 0x1f:
            self.plc.write(CONTROL, word)
        self.set_bus(48000)
        self.assertStill(2)
        self.assertEqual(self.plc.status, 0x0637)

    def test_a_fault_or_sto_cancels_a_waiting_enable(self):
        for knob, bad, good in ("sto", 0, 3), ("short_circuit", 1, 0):
            self.new_board()
            self.set_bus(0)
            self.plc.write(CONTROL, 0x06)
            self.plc.write(CONTROL, 0x0f)
            for value in bad, good:
                setattr(self.board, knob, value)
                time.sleep(0.05)
            self.plc.write(CONTROL, 0x8f)
            self.set_bus(48000)
            time.sleep(1)
            self.assertEqual(self.plc.status, 0x0270)

    def test_a_bus_out_of_range_cuts_the_current_and_stays_a_fault_until_it_is_back(self):
        for mv in 21599, 52801:
            self.new_board()
            self.od.fault_reaction_option_code = 1
            self.plc.spin(30000)
            self.set_bus(mv)
            self.assertFault(0x5100)
            self.assertEqual((self.plc.status & 0x10, leds()), (0, {"fau"}))
            self.plc.reset()
            self.assertFault(0x5100)
            self.set_bus(52800)
            self.plc.reset()
            self.assertEqual(self.plc.status, 0x0270)

    def test_a_high_bus_is_a_fault_in_any_state(self):
        self.set_bus(60000)
        self.assertFault(0x5100)


class Temperature(RigTest):
    def heat(self, degrees):
        self.board.temperature_mc = degrees * 1000
        time.sleep(0.08)

    def test_the_warning_sets_bit_7_if_that_is_turned_on(self):
        self.plc.spin(30000)
        for enable, degrees, status in (0, 90, 0x0637), (1, 90, 0x06b7), (1, 85, 0x0637):
            self.plc.write(1105, enable)
            self.heat(degrees)
            self.assertEqual((self.plc.read(1124), self.plc.status), (degrees, status))
        self.assertAlmostEqual(self.board.rate(0.1), 30000, delta=3)

    def test_the_fault_lasts_until_the_drive_is_below_the_warning(self):
        self.plc.spin(30000)
        self.heat(98)
        self.assertEqual(self.plc.status, 0x0637)
        self.heat(99)
        self.assertFault(0x4310)
        self.assertEqual(leds(), {"hv", "fau", "ter"})
        self.heat(85)
        self.plc.reset()
        self.assertEqual(self.plc.read_block(1006, 2), [1, 0x4310])
        self.heat(84)
        time.sleep(0.2)
        self.assertEqual((self.plc.read_block(1006, 2), leds()), ([0, 0], {"hv", "fau"}))
        self.plc.reset()
        self.assertEqual((self.plc.status, leds()), (0x0270, {"hv"}))

    def test_the_fault_reaction_can_ramp_down_first(self):
        self.od.fault_reaction_option_code = 1
        self.plc.write32(DECELERATION, 100000)
        self.plc.spin(50000)
        self.board.temperature_mc = 120000
        when(lambda: self.od.statusword == 0x001f)
        before = self.board.pulses
        when(lambda: not self.board.enabled)
        self.assertAlmostEqual(self.board.pulses - before, 12500, delta=60)
        self.assertFault(0x4310)


class Sensors(RigTest):
    def test_a_sensor_that_fails_or_hangs_is_a_fault(self):
        for sensor in "bus_sensor", "temperature_sensor":
            for failure in 1, 2:
                self.new_board()
                self.plc.spin(30000)
                setattr(self.board, sensor, failure)
                began = time.monotonic()
                self.assertLess(when(lambda: not self.board.enabled) - began, 0.22)
                self.plc.reset()
                self.assertFault(0x5210)
                setattr(self.board, sensor, 0)
                time.sleep(0.05)
                self.plc.reset()
                self.assertEqual(self.plc.status, 0x0270)

    def test_a_few_bad_readings_are_not(self):
        self.plc.spin(30000)
        for failure in 1, 0, 2, 0:
            self.board.bus_sensor = failure
            time.sleep(0.1)
        self.assertEqual(self.plc.status, 0x0637)


class AlarmLog(RigTest):
    def test_it_keeps_the_last_ten_newest_first_until_it_is_reset(self):
        began, expected = time.monotonic(), []
        for number in range(12):
            time.sleep(began + 3 * number + 0.5 - time.monotonic() + 3)
            knob, bad, good, code = (("short_circuit", 1, 0, 0x2130),
                                     ("bus_mv", 70000, 48000, 0x5100))[number % 2]
            setattr(self.board, knob, bad)
            wait_for(lambda: self.plc.read(ERROR_CODE) == code)
            setattr(self.board, knob, good)
            expected[:0] = [3 * number + 3, code]
        self.plc.write(RESET_LOG, 0)
        self.assertEqual(self.plc.read_block(ALARM_LOG, 21), expected[:20] + [0])
        self.plc.write(RESET_LOG, 1)
        self.assertEqual(self.plc.read_block(ALARM_LOG, 21), [0] * 21)


ksft.main()
