#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""csp, csv and vl, judged at the pins."""

import math
import pathlib
import random
import shutil
import time

import ksft
from master import CSP, CSV, Master
from rig import (CONTROL, INPUT_CONFIG, LIMIT, MODE, PP, SERVO, SLACK, TARGET, TARGET_VELOCITY,
                 Board, RigTest, ctl, for_steppers, run)

VL = 2


def curve(seconds):
    return 25600 * (1 - math.cos(2 * math.pi * max(seconds, 0)))


class Position(RigTest):
    def stream(self, master, seconds, jitter=0.0, lost=()):
        """Returns the pulses as they stood at each exchange, by the master's clock."""
        dice, began, seen = random.Random(402), master.due, []
        for n in range(1, round(seconds / master.period) + 1):
            if n in lost:
                master.skip()
                continue
            reply = master.cycle(0x0f, CSP, round(curve(n * master.period)),
                                 dice.uniform(-jitter, jitter))
            self.assertEqual(reply.status & ~0x0400, 0x1237, n)
            seen.append((time.monotonic() - began, self.board.pulses))
        return seen

    def settle(self, master):
        for _ in range(round(0.3 / master.period)):
            master.cycle(0x0f, CSP, 0)
        self.assertPulses(0)
        self.assertAlmostEqual(self.board.shaft, 0, delta=SLACK or 1)

    def enabled(self, cycle_ms, **options):
        master = self.keep(Master(cycle_ms, **options))
        master.enable(CSP)
        return master

    def best_error(self, seen, period):
        return min(max(abs(pulses - curve(at - delay)) for at, pulses in seen if at >= 2)
                   for delay in (3 * period * n / 600 for n in range(601)))

    def test_a_jittery_curve_ends_exact_and_keeps_within_16_steps(self):
        for cycle_ms in 1, 4, 20:
            self.new_board()
            master = self.enabled(cycle_ms)
            seen = self.stream(master, 4, jitter=0.3)
            self.settle(master)
            self.assertGreater(max(pulses for _, pulses in seen), 51000)
            self.assertEqual((self.od.holes_corrected, self.od.pdo_loss_total), (0, 0))
            error = self.best_error(seen, master.period)
            print(f"# {cycle_ms} ms: within {error:.1f} steps")
            if cycle_ms < 20:
                self.assertLessEqual(error, 16 + SLACK)

    def test_a_lost_cycle_is_bridged(self):
        for cycle_ms in 1, 4:
            self.new_board()
            master = self.enabled(cycle_ms)
            # At the top speed, and at the top acceleration.
            seen = self.stream(master, 3, 0.3, lost=(2248 // cycle_ms, 2500 // cycle_ms))
            self.settle(master)
            self.assertLessEqual(self.best_error(seen, master.period), 16 + SLACK)
            self.assertEqual((self.od.holes_corrected, self.od.pdo_loss_total), (2, 2))

    def test_a_silent_master_gets_the_configured_reaction(self):
        # From 160,850 steps/s, the slow-down ramp takes 20,213 steps.
        for reaction, option, status, code, braking in (
                (0, 1, 0x08, 0x8101, 20213), (0, 0, 0x08, 0x8101, 0), (3, 1, 0x08, 0x8101, 0),
                (2, 0, 0x07, 0, 20213)):
            self.new_board()
            self.od.pdo_loss_reaction = reaction
            self.od.fault_reaction_option_code = option
            self.stream(self.enabled(4), 0.25)
            if SERVO and not braking:
                # Its shaft would coast on.
                time.sleep(0.02)
                self.assertEqual(self.board.enabled, 0)
                self.board.jam, braking = 1, 1600
            time.sleep(1)
            self.assertAlmostEqual(self.board.pulses, 25600 + braking, delta=1300)
            self.assertEqual((self.od.statusword & 0x0f, self.od.last_error_code,
                              self.od.network_state), (status, code, 1))
            self.assertStill()

    def test_a_stream_that_starts_elsewhere_is_a_fault_and_no_burst(self):
        self.plc.enable(PP)
        self.plc.move(50000)
        time.sleep(0.05)
        self.plc.write32(TARGET, 0)
        self.plc.write(CONTROL, 0)
        self.board.pulse_stats = 0
        self.plc.enable(CSP)
        time.sleep(0.5)
        self.assertEqual(self.plc.status & ~0x0400, 0x1237)

        for _ in range(10):
            self.plc.write32(TARGET, 0)
            time.sleep(0.001)
        self.assertEqual(self.board.stats().count, 0)
        self.assertPulses(50000)
        self.assertFault(0x8612)

    def cruise(self, master, steps_a_cycle, cycles):
        target = self.od.position_demand_value
        for n in range(cycles):
            target += round(steps_a_cycle * min(n / 20, 1))
            reply = master.cycle(0x0f, CSP, target)
        return reply

    def test_a_limit_switch_stops_csp_only_in_the_standard_dialect(self):
        for dialect in 0, 1:
            self.new_board()
            self.od.dialect = dialect
            self.plc.write(INPUT_CONFIG, 0x19)
            self.board.limits = -100000, 5000
            master = self.enabled(4)
            reply = self.cruise(master, 128, 150)
            self.assertEqual(reply.status & 0x184f, 0x0807 if dialect else 0x1807)
            if not dialect:
                self.assertGreater(self.board.pulses, 17000)
                continue

            # 32,000 steps/s take 800 steps to stop. A switch that closes restarts nothing.
            stopped = self.board.pulses
            self.assertAlmostEqual(stopped, 5800, delta=100)
            self.board.limits = -100000, 100000
            for _ in range(20):
                master.cycle(0x0f, CSP, stopped + 100)
            self.assertPulses(stopped)
            self.assertFalse(self.cruise(master, -128, 50).status & LIMIT)
            self.assertLess(self.board.pulses, stopped - 4000)

    @for_steppers
    def test_a_stall_shows_in_the_following_error_and_then_faults(self):
        master = self.enabled(4, synchronous=False)
        self.board.jam = 1
        self.cruise(master, 1, 110)
        self.assertAlmostEqual(self.od.following_error_actual_value, self.board.pulses, delta=2)
        self.assertGreater(self.board.pulses, 90)
        self.cruise(master, 1, 130)
        self.assertEqual(self.od.last_error_code, 0x8611)

    def test_the_circle_example_closes_exactly(self):
        self.new_board("axes=2")
        program = pathlib.Path(shutil.which("cia402ctl")).parents[1] / "examples/circle"
        run(program)
        for axis in 0, 1:
            board = Board(axis)
            self.assertAlmostEqual(board.pulses, 0, delta=SLACK)
            self.assertEqual(board.timing_violations, 0)
            # Out and back over a diameter.
            self.assertAlmostEqual(board.stats().count, 4 * 12800, delta=20 + 8 * SLACK)
        self.assertEqual(ctl("get", "error_code", "statusword").stdout.split(), ["0", "561"])


class Velocity(RigTest):
    def test_csv_131072_is_600_rpm(self):
        self.plc.enable(CSV)
        for n in range(1, 129):
            self.plc.write32(TARGET_VELOCITY, 1024 * n)
            time.sleep(0.001)
        time.sleep(0.2)
        self.assertAlmostEqual(self.board.rate(0.5), 128000, delta=5 + 2 * SLACK)

    def test_csv_and_vl_stop_at_a_limit_switch(self):
        for mode, name, value in (CSV, "target_velocity", 16384), (VL, "vl_target_velocity", 75):
            self.new_board()
            self.plc.write(INPUT_CONFIG, 0x19)
            self.board.limits = -100000, 5000
            self.plc.enable(mode)
            setattr(self.od, name, value)
            time.sleep(1)
            self.assertAlmostEqual(self.board.pulses, 5200, delta=100)
            self.assertTrue(self.plc.status & LIMIT)
            self.board.limits = -100000, 100000
            self.assertStill()

    def test_vl_turns_the_shaft_at_its_rpm(self):
        self.plc.enable(VL)
        self.od.vl_target_velocity = -450
        time.sleep(0.5)
        shaft = self.board.shaft
        time.sleep(2)
        self.assertAlmostEqual(self.board.shaft - shaft, -15 * 12800, delta=50)
        self.assertEqual(self.od.vl_velocity_actual_value, -450)
        self.plc.write(MODE, 0)
        time.sleep(0.1)
        self.assertStill()

    @for_steppers
    def test_max_current_limits_the_current_and_the_actual_value_says_so(self):
        self.plc.spin(10000)
        self.assertEqual((self.board.current_ma, self.od.current_actual_value), (2800, 700))
        self.od.motor_rated_current = 2000
        self.od.max_current = 900
        time.sleep(0.01)
        self.assertEqual((self.board.current_ma, self.od.current_actual_value), (1800, 900))


ksft.main()
