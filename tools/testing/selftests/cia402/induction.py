#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The induction motor under V/f, against its equivalent circuit."""

import math
import time

import ksft
from rig import CONTROL, MODE, OUTPUT_CONFIG, PP, PV, TARGET_VELOCITY, RigTest, wait_for

VL = 2
# The model: two pole pairs, 20 V at 50 Hz, and these in ohm and henry.
STATOR, LEAKAGE, MAGNETIZING, CAGE = 0.5, 0.004, 0.023, 0.35


def circuit(hz, rpm, boost=0.05):
    """Current in A and torque in Nm."""
    volts = 20 * (boost + (1 - boost) * min(hz / 50, 1))
    omega, slip = 2 * math.pi * hz, 1 - rpm / 30 / hz
    rotor = 1 / (1 / (1j * omega * MAGNETIZING) + slip / CAGE)
    current = abs(volts / (STATOR + 1j * omega * LEAKAGE + rotor))
    return current, 1.5 * 2 * current ** 2 * rotor.real / omega


class Induction(RigTest):
    parameters = ("motor=induction", "encoder=0")

    def rpm(self):
        return self.board.rate(0.1) * 60 / 12800

    def test_vl_gives_the_frequency_and_the_motor_slips_as_its_circuit_says(self):
        self.plc.enable(VL)
        for target, load in (1500, 0), (1500, 400), (600, 200), (2400, 100):
            self.board.load_mnm = 0
            self.od.vl_target_velocity = target
            time.sleep(0.8)
            self.board.load_mnm = load
            time.sleep(0.5)
            rpm = self.rpm()
            current, torque = circuit(target / 30, rpm)
            drag = 2 + rpm * 12800 / 60 / 20000
            self.assertAlmostEqual(torque * 1000, load + drag, delta=5 + load / 50)
            self.assertAlmostEqual(self.board.current_ma, current * 1000, delta=50)
            self.assertAlmostEqual(self.od.current_actual_value, current * 200, delta=15)

    def test_pv_reverses_and_stops_and_then_the_flux_goes(self):
        self.plc.spin(160000)
        self.plc.write32(TARGET_VELOCITY, -160000)
        time.sleep(1.2)
        self.assertTrue(-750 < self.rpm() < -740)
        self.plc.write(CONTROL, 0x10f)
        time.sleep(0.6)
        # The boost: 5% of 20 V across the stator.
        self.assertAlmostEqual(self.board.current_ma, 2000, delta=100)
        time.sleep(0.8)
        self.assertLess(self.board.current_ma, 20)
        self.assertStill()

    def test_the_boost_gives_torque_at_low_speed(self):
        self.board.jam = 1
        self.plc.enable(VL)
        self.od.vl_target_velocity = 60
        for boost in 0, 100:
            self.od.voltage_boost = boost
            time.sleep(0.8)
            torque = circuit(2, 0, boost / 1000)[1]
            self.assertAlmostEqual(self.board.torque_unm / 1e6, torque, delta=torque / 25)

    def test_a_blocked_rotor_ends_in_an_overload(self):
        self.board.jam = 1
        self.plc.enable(VL)
        self.od.vl_target_velocity = 1500
        wait_for(lambda: self.plc.status & 8, 10, every=0.05)
        self.assertFault(0x2350)

    def test_a_fast_stop_needs_the_chopper(self):
        for chopper, code in (0, 0x3210), (1, 0):
            self.new_board(*self.parameters, f"chopper={chopper}")
            self.plc.spin(320000)
            time.sleep(0.3)
            self.plc.write32(TARGET_VELOCITY, 0)
            time.sleep(0.6)
            self.assertEqual(self.od.last_error_code, code)

    def test_it_has_only_the_velocity_modes_and_no_brake(self):
        self.assertEqual((self.od.device_type, self.od.supported_drive_modes,
                          self.od.supported_homing_methods), (0x10192, 0b110, 0))
        self.assertRefused(3, self.plc.write, MODE, PP)
        self.assertRefused(3, self.plc.write, OUTPUT_CONFIG, 0x23)
        self.plc.enable(PV)
        self.assertEqual(self.board.current_ma, 0)


ksft.main()
