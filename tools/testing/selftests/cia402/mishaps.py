#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""What can befall a motor that is turning. Each test prints how long it took to stop."""

import pathlib
import re
import signal
import time

import ksft
from rig import PP, WATCHDOG, Bridge, Plc, RigTest, run, wait_for

SPEED = 64000
ENCODER_A, INDEX, INPUT_4 = 1, 3, 13


def interrupts():
    counts = re.findall(r"(?m)^\s*\d+:\s+(\d+) .*cia402-sim",
                        pathlib.Path("/proc/interrupts").read_text())
    return sum(map(int, counts))


class Mishaps(RigTest):
    def stages(self, speed=SPEED):
        for self.stage in "step-dir", "two-phase", "three-phase":
            self.new_board(f"stage={self.stage}")
            self.plc.spin(speed)
            yield

    def assertCut(self, mishap, code, within_ms):
        """The enable line falls in that time, and stays low."""
        began = time.monotonic()
        mishap()
        time.sleep(within_ms / 1000)
        ms = (self.board.disabled_at_ns / 1e9 - began) * 1000
        print(f"# {self.stage}: off after {ms:.1f} ms, code {self.od.last_error_code:#06x}")
        self.assertTrue(0 <= ms <= within_ms, ms)
        self.assertEqual((self.board.enabled, self.od.last_error_code), (0, code))

    def watched_plc(self):
        bridge = self.keep(Bridge())
        self.keep(Plc(Bridge.PORT)).write(WATCHDOG, 100)
        return bridge

    def test_the_bridge_is_killed(self):
        for _ in self.stages():
            bridge = Bridge()
            self.assertCut(bridge.process.kill, 0x8100, 1)
            bridge.process.wait()

    def test_the_bridge_is_frozen(self):
        for _ in self.stages():
            bridge = self.watched_plc()
            try:
                self.assertCut(lambda: bridge.process.send_signal(signal.SIGSTOP), 0x8100, 102)
            finally:
                bridge.process.send_signal(signal.SIGCONT)
                bridge.close()

    def test_the_link_is_lost(self):
        for _ in self.stages():
            self.plc.write(WATCHDOG, 100)
            try:
                self.assertCut(lambda: run("ip", "link", "set", "lo", "down"), 0x8100, 102)
            finally:
                run("ip", "link", "set", "lo", "up")

    def test_the_wall_clock_is_stepped_and_nothing_happens(self):
        for _ in self.stages():
            self.plc.write(WATCHDOG, 100)
            self.board.pulse_stats = 0
            for step in 86400 * 400, -86400 * 400, 1, -1:
                time.clock_settime(time.CLOCK_REALTIME, time.time() + step)
                time.sleep(0.06)
                self.assertEqual(self.plc.status, 0x0637)
            self.assertLess(self.board.stats().longest, 1.2e9 / SPEED)

    def test_the_timers_stall_for_50_ms(self):
        for _ in self.stages(2 * SPEED):
            code = 0x8611 if self.stage == "step-dir" else 0x5400
            self.assertCut(lambda: setattr(self.board, "stall_ns", 50000000), code, 60)

    def test_and_a_motor_that_can_stand_that_loses_no_step(self):
        self.new_board("motor=ideal")
        self.plc.enable(PP)
        self.plc.start(30000, SPEED)
        time.sleep(0.2)
        self.board.stall_ns = 50000000
        self.plc.wait_reached()
        self.assertEqual(self.board.pulses, 30000)
        self.assertAlmostEqual(self.od.overruns, 50, delta=1)

    def test_the_encoder_is_cut(self):
        for _ in self.stages():
            self.assertCut(lambda: setattr(self.board, "encoder_cut", 1),
                           0x7305 if self.stage == "three-phase" else 0x8611, 20)

    def test_an_encoder_wire_chatters(self):
        for line in ENCODER_A, INDEX:
            for _ in self.stages():
                self.assertCut(lambda: setattr(self.board, "chatter", (line, 4000)), 0x7305, 4)
                self.board.jam = 1
                before = interrupts()
                time.sleep(0.21)
                self.assertLess(interrupts() - before, 2000)
                self.board.chatter, self.board.jam = (0, 0), 0
                time.sleep(0.11)
                self.plc.reset()
                self.plc.spin(SPEED)

    def test_an_input_chatters_and_is_still_read(self):
        self.plc.spin(SPEED)
        before = interrupts()
        self.board.chatter = INPUT_4, 4000
        self.assertAlmostEqual(self.board.rate(0.2), SPEED, delta=2)
        self.assertLess(interrupts() - before, SPEED / 8 * 0.2 + 2000)
        self.board.chatter, self.board.inputs = (0, 0), 0x10
        wait_for(lambda: self.od.input_levels == 0x10, 0.004, 0.0005)

    def test_a_pwm_call_fails(self):
        for _ in self.stages():
            def mishap():
                self.board.pwm_error = 1
                self.od.current_ratio = 60
            self.assertCut(mishap, 0x5400, 2)

    def test_the_machine_suspends(self):
        pathlib.Path("/sys/module/suspend/parameters/pm_test_delay").write_text("0")
        pathlib.Path("/sys/power/pm_test").write_text("devices")
        for _ in self.stages():
            self.assertCut(lambda: pathlib.Path("/sys/power/state").write_text("freeze"), 0, 50)


ksft.main()
