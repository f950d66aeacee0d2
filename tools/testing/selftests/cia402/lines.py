#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Inputs, the touch probe, outputs, the brake and STO."""

import time

import ksft
from rig import (CONTROL, DIGITAL_INPUTS, INPUT_CONFIG, OUTPUT_CONFIG, PP, PV, SPEED, TARGET,
                 TARGET_VELOCITY, RigTest, wait_for, when)

DIGITAL_OUTPUTS, FALLING_VALUE, RISING_VALUE, PROBE_STATUS = 1010, 1014, 1016, 1018
PROBE, FROM_INPUTS, SET_OUTPUT, BUSY_DELAY = 1066, 1067, 1087, 1104
LOCK_DELAY, UNLOCK_DELAY = 1093, 1094
BUSY, BRAKE, FAULT = 1, 2, 4


class Lines(RigTest):
    def set_inputs(self, levels):
        self.board.inputs = levels
        time.sleep(0.003)


class Inputs(Lines):
    def test_each_input_shows_with_its_function(self):
        for config, levels, expected in ((0x1f, 0x00, 0), (0x1f, 0x15, 0x150000),
                                         (0x1f, 0x0a, 0x0a0000), (0x18, 0x07, 0x070004),
                                         (0x18, 0x04, 0x040001), (0x18, 0x02, 0x020002)):
            self.plc.write(INPUT_CONFIG, config)
            self.set_inputs(levels)
            self.assertEqual(self.plc.read32(DIGITAL_INPUTS), expected)

    def test_the_s4_has_its_functions_on_two_inputs(self):
        self.new_board("s4=1")
        for config, levels, expected in ((0x0f, 0x1f, 0x030000), (0x0e, 0x01, 0x010004),
                                         (0x09, 0x02, 0x020001), (0x09, 0x01, 0x010002),
                                         (0x8a, 0x01, 0x010006)):
            self.plc.write(INPUT_CONFIG, config)
            self.set_inputs(levels)
            self.assertEqual(self.plc.read32(DIGITAL_INPUTS), expected)
        for config in 0x0c, 0x03, 0x20:
            self.assertRefused(3, self.plc.write, INPUT_CONFIG, config)

        self.board.inputs = self.board.sto = 0
        time.sleep(0.005)
        self.assertEqual(self.plc.read32(DIGITAL_INPUTS), 0x1000002)
        self.plc.write(SET_OUTPUT, 31)
        self.assertEqual(self.board.outputs, 3)

    def test_an_edge_starts_a_move_once_however_it_bounces(self):
        self.board.bounce_ns = 5000000
        self.plc.enable(PP)
        self.plc.write32(SPEED, 16000)
        self.plc.write32(TARGET, 10)
        for setting, line, end in (2, 0, 10), (8, 3, 20), (3, 1, 10), (6, 2, 20):
            self.plc.write(FROM_INPUTS, setting)
            for levels in 0x1f ^ 1 << line, 0, 1 << line, 0:
                self.board.inputs = levels
                time.sleep(0.05)
            self.assertEqual(self.board.pulses, end)

    def test_a_glitch_shorter_than_the_debounce_time_is_not_seen(self):
        self.od.input_debounce_time = 5000
        self.plc.write(FROM_INPUTS, 2)
        self.plc.write32(TARGET, 10)
        self.plc.enable(PP)
        for seconds, pulses in (0.0045, 0), (0.0051, 10):
            self.board.inputs = 1
            time.sleep(seconds)
            self.board.inputs = 0
            time.sleep(0.05)
            self.assertEqual(self.board.pulses, pulses)

    def test_an_input_that_is_high_at_enable_starts_nothing(self):
        self.plc.write(FROM_INPUTS, 2)
        self.plc.write32(TARGET, 10)
        self.set_inputs(1)
        self.plc.enable(PP)
        self.assertStill()

    def test_an_input_halts(self):
        self.plc.write(FROM_INPUTS, 0x31)
        self.plc.write32(TARGET, 1000000)
        self.plc.enable(PP)
        self.set_inputs(1)
        time.sleep(0.2)
        before = self.board.pulses
        self.set_inputs(2)
        self.plc.wait_reached()
        self.assertAlmostEqual(self.board.pulses - before, 24000**2 / 2 / 640000 + 50, delta=30)
        self.set_inputs(3)
        self.set_inputs(1)
        self.assertStill()

    def test_in_velocity_mode_the_start_input_is_a_gate(self):
        self.plc.write(FROM_INPUTS, 5)
        self.plc.write32(TARGET_VELOCITY, 30000)
        self.plc.enable(PV)
        for levels, rate in (0, 0), (4, 30000), (0, 0), (4, 30000):
            self.set_inputs(levels)
            time.sleep(0.1)
            self.assertAlmostEqual(self.board.rate(0.1), rate, delta=3)

    def test_bit_15_shows_the_ramps(self):
        self.plc.write(1107, 1)
        self.assertRefused(3, self.plc.write, 1105, 1)
        self.plc.enable(PP)
        self.plc.start(30000, 50000, 250000)
        for status in 0x8237, 0x0237, 0x8237, 0x0637:
            time.sleep(0.1)
            self.assertEqual(self.plc.status, status)
            time.sleep(0.2)


class TouchProbe(Lines):
    def test_both_edges_are_within_one_count_at_100000_steps_a_second(self):
        for board, config in ((), 0x17), (("s4=1",), 0x07), (("encoder_cpr=4000",), 0x17):
            self.new_board(*board)
            self.plc.write(INPUT_CONFIG, config)
            self.plc.write(1121, 4000 if "encoder_cpr=4000" in board else 400)
            count = 1 if "encoder_cpr=4000" in board else 8
            # This passes in 0.4 ms, which is less than a tick.
            self.board.probe_switch = (20003, 20042)
            self.plc.enable(PP)
            for function, steps, register, edge, status in (
                    (0x11, 40000, RISING_VALUE, 20003, 3), (0x11, -40000, RISING_VALUE, 20042, 3),
                    (0x21, 40000, FALLING_VALUE, 20042, 5)):
                self.plc.write(PROBE, 0)
                self.assertEqual(self.plc.read_block(FALLING_VALUE, 5), [0] * 5)
                self.plc.write(PROBE, function)
                self.assertEqual(self.plc.read(PROBE_STATUS), 1)
                self.plc.move(steps, 100000)
                self.assertAlmostEqual(self.plc.read32(register), edge, delta=count)
                self.assertEqual(self.plc.read(PROBE_STATUS), status)

    def test_the_first_index_is_latched_on_either_edge(self):
        self.board.shaft = 1024
        self.plc.enable(PP)
        for function, register, position, status in ((0x15, RISING_VALUE, 12800, 0x43),
                                                     (0x25, FALLING_VALUE, 38400 + 4, 0x45)):
            self.plc.write(PROBE, 0)
            self.plc.write(PROBE, function)
            self.plc.move(30000, 100000)
            self.assertAlmostEqual(self.plc.read32(register), position, delta=4)
            self.assertEqual(self.plc.read(PROBE_STATUS), status)

    def test_bounce_neither_moves_the_value_nor_fakes_the_other_edge(self):
        self.board.probe_switch, self.board.bounce_ns = (5000, 15000), 3000000
        self.plc.write(INPUT_CONFIG, 0x17)
        self.plc.enable(PP)
        self.plc.write(PROBE, 0x21)
        self.plc.move(10000, 50000)
        self.assertEqual(self.plc.read(PROBE_STATUS), 0x81)
        self.plc.move(10000)
        self.assertAlmostEqual(self.plc.read32(FALLING_VALUE), 15000, delta=8)

    def test_an_input_that_is_not_the_probes_latches_nothing(self):
        self.plc.write(PROBE, 0x11)
        self.set_inputs(8)
        self.assertEqual(self.plc.read(PROBE_STATUS), 0)


class Outputs(Lines):
    def test_outputs_follow_the_register_unless_they_have_a_function(self):
        for config, written, pins in ((0x1f, 0x15, 0x15), (0x1f, 0x0a, 0x0a), (0x1b, 31, 0x1b),
                                      (0x23, 31, 0x19), (0x27, 31, 0x1d), (0x63, 31, 0x18)):
            self.plc.write(OUTPUT_CONFIG, config)
            self.plc.write(SET_OUTPUT, written)
            self.assertEqual(self.board.outputs, pins)
            self.assertEqual(self.plc.read32(DIGITAL_OUTPUTS), pins << 16)

    def test_the_fault_output_is_on_until_the_reset(self):
        self.board.short_circuit = 1
        wait_for(lambda: self.board.outputs == FAULT)
        self.board.short_circuit = 0
        time.sleep(0.5)
        self.assertEqual(self.board.outputs, FAULT)
        self.plc.reset()
        self.assertEqual(self.board.outputs, 0)

    def test_the_busy_output_covers_the_move_and_its_delay(self):
        self.plc.write(OUTPUT_CONFIG, 0x5b)
        self.plc.write(BUSY_DELAY, 150)
        self.plc.enable(PP)
        self.assertEqual(self.board.outputs, 0)
        self.plc.start(1000, 10000)
        when(lambda: self.board.pulses)
        self.assertEqual(self.board.outputs, BUSY)
        off = when(lambda: not self.board.outputs)
        self.assertAlmostEqual(off - self.board.stats().last / 1e9, 0.15, delta=0.002)


class Brake(Lines):
    def setUp(self):
        super().setUp()
        self.plc.write(OUTPUT_CONFIG, 0x27)
        self.board.brake, self.board.load_mnm = 1, 100

    def test_current_brake_and_ready_come_at_their_delays_and_never_out_of_order(self):
        for delays, expected in (((100, 0, 230), (0, 100, 230)), ((300, 50, 400), (50, 300, 400)),
                                 ((0, 200, 0), (200, 202, 202))):
            self.plc.write_block(UNLOCK_DELAY, delays)
            self.plc.write(CONTROL, 0x06)
            wait_for(lambda: not self.board.enabled)
            self.plc.write(CONTROL, 0x0f)
            began = time.monotonic()
            for condition, ms in zip((lambda: self.board.current_ma, lambda: self.board.outputs,
                                      lambda: self.od.statusword & 4), expected):
                self.assertAlmostEqual((when(condition) - began) * 1000, ms + 1, delta=1.5)
            self.assertEqual(self.plc.read32(DIGITAL_OUTPUTS), BRAKE << 16 | 1)
        self.assertRefused(4, self.plc.write, OUTPUT_CONFIG, 0x1b)

    def test_an_ordered_disable_holds_the_load_until_the_brake_has_closed(self):
        self.plc.write(LOCK_DELAY, 150)
        for word, status in (0x07, 0x0233), (0x06, 0x0231), (0x00, 0x0270):
            self.plc.enable(PP)
            self.plc.write(CONTROL, word)
            began = time.monotonic()
            self.assertEqual((self.board.outputs, self.plc.status), (0, 0x0637))
            self.assertAlmostEqual(when(lambda: not self.board.enabled) - began, 0.15, delta=0.002)
            self.assertEqual(self.plc.status, status)
        self.assertShaft(0, 16)

    def test_a_disable_in_mid_move_stops_the_pulses_before_the_wait(self):
        self.plc.spin(20000)
        self.plc.write(CONTROL, 0x00)
        self.plc.write(CONTROL, 0x0f)
        time.sleep(0.002)
        self.assertStill(0.05)
        time.sleep(0.5)
        self.assertEqual(self.plc.status, 0x0270)
        self.assertUnpowered()

    def test_settings_that_leave_no_current_are_refused(self):
        for register in 1080, 1112:
            self.assertRefused(3, self.plc.write, register, 0)

    def test_the_brake_stays_locked_when_the_defaults_take_its_output_away(self):
        self.plc.write(SET_OUTPUT, BRAKE)
        self.plc.write(1261, 0x6f6c)
        self.assertEqual(self.board.outputs, 0)

    def test_a_fault_or_sto_locks_and_cuts_at_once(self):
        for knob, value in ("short_circuit", 1), ("sto", 1), ("bus_mv", 0):
            self.setUp()
            self.plc.enable(PP)
            setattr(self.board, knob, value)
            when(lambda: not self.board.outputs)
            self.assertEqual(self.board.enabled, 0)
            self.assertShaft(0, 32)


class Sto(Lines):
    def test_either_channel_disables_and_only_both_close_edm(self):
        for channels, edm in (2, 0), (1, 0), (0, 1):
            self.plc.spin(20000)
            self.board.sto = channels
            time.sleep(0.004)
            self.assertEqual((self.plc.status, self.board.edm), (0x0270, edm))
            for word in 0x06, 0x07, 0x0f:
                self.plc.write(CONTROL, word)
            self.assertEqual(self.plc.status, 0x0270)

            self.board.sto = 3
            time.sleep(0.5)
            self.plc.write(CONTROL, 0x0f)
            self.assertEqual((self.plc.status, self.board.edm), (0x0270, 0))
            self.assertUnpowered()
            self.plc.enable(PV)
            self.assertStill()

    def test_test_pulses_of_1_ms_are_ignored(self):
        self.plc.spin(30000)
        for pulse in range(50):
            self.board.sto = pulse % 3
            time.sleep(0.0009)
            self.assertEqual(self.board.edm, 0)
            self.board.sto = 3
            time.sleep(0.0391)
        self.assertEqual(self.plc.status, 0x0637)
        self.assertAlmostEqual(self.board.shaft, self.board.pulses, delta=16)


ksft.main()
