#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Many of a kind: probes that fail, loads and unloads, saves that are killed, and hours."""

import os
import pathlib
import random
import re
import signal
import subprocess
import time

import ksft
from rig import (CONTROL, DRIVER, HOMING, LONG, POSITION, PP, RigTest, ctl, insert_board,
                 reload_driver, run, wait_for)

BOARDS = [("stage=step-dir",), ("stage=two-phase", "sleeping_pwm=1"),
          ("stage=three-phase", "emulator=1"), ("stage=three-phase", "feedback=resolver")]
FAILSLAB = pathlib.Path("/sys/kernel/debug/failslab")


def threads():
    return len(re.findall(r"(?m)^cia402-(?!modbusd)", run("sh", "-c", "cat /proc/*/comm").stdout))


class Probe(RigTest):
    def fail_each(self, board, arm):
        """arm(n) makes the nth request fail, and returns a test of whether one has."""
        self.new_board(*board)
        (DRIVER / "unbind").write_text("cia402.0")
        bind = os.open(DRIVER / "bind", os.O_WRONLY)
        self.addCleanup(os.close, bind)
        for n in range(1, 10000):
            has_failed = arm(n)
            try:
                os.write(bind, b"cia402.0")
            except OSError:
                self.assertTrue(has_failed(), f"{board}: request {n - 1} left something behind")
                self.assertFalse(os.path.exists("/dev/cia402-0"))
            else:
                if not has_failed():
                    break
                (DRIVER / "unbind").write_text("cia402.0")
            self.assertEqual((self.board.enabled, self.board.outputs), (0, 0))
        print(f"# {' '.join(board)}: {n - 1} requests failed in turn")
        self.assertGreater(n, 30)
        self.plc.enable(PP)
        self.plc.move(1000)
        self.assertShaft(1000, 8)
        (DRIVER / "unbind").write_text("cia402.0")
        self.assertEqual(threads(), 0)

    def test_each_request_for_a_resource_may_fail(self):
        def arm(n):
            self.board.fail_request = n

            def has_failed():
                left, self.board.fail_request = self.board.fail_request, 0
                return not left
            return has_failed

        for board in BOARDS:
            self.fail_each(board, arm)
        self.assertNoLeaks()

    def each_allocation_may_fail(self):
        (FAILSLAB / "ignore-gfp-wait").write_text("N")
        (FAILSLAB / "verbose").write_text("0")
        nth = os.open("/proc/self/fail-nth", os.O_RDWR)

        def has_failed():
            left = int(os.pread(nth, 20, 0))
            os.write(nth, b"0")
            return not left

        def arm(n):
            os.write(nth, str(n).encode())
            return has_failed

        for board in BOARDS[:3]:
            self.fail_each(board, arm)
        self.assertNoLeaks()

    if FAILSLAB.exists():
        test_each_allocation_may_fail = each_allocation_may_fail


class Cycles(RigTest):
    def test_the_modules_load_and_unload_in_mid_move(self):
        dice = random.Random(402)
        for cycle in range(1000 if LONG else 12):
            self.od.ready_delay, self.od.modes_of_operation, self.od.target_velocity = 0, 3, 50000
            self.od.controlword = 6
            self.od.controlword = 15
            time.sleep(dice.uniform(0.01, 0.012))
            self.assertGreater(self.board.pulses, 0, cycle)
            with open("/dev/cia402-0"):
                run("rmmod", "cia402_sim")
            reload_driver()
            insert_board(*BOARDS[cycle % len(BOARDS)])
        self.assertNoLeaks()


class Kills(RigTest):
    def test_a_save_that_is_killed_anywhere_leaves_the_old_file_or_the_new(self):
        file, log = pathlib.Path("/run/killed.params"), pathlib.Path("/run/strace.log")
        self.addCleanup(reload_driver)
        ctl("export", file)
        dice, outcomes = random.Random(402), {"old": 0, "new": 0}
        calls = self.trace(file, log)
        for n in range(1000 if LONG else 15):
            place = dice.randrange(len(calls))
            old = file.read_text()
            self.trace(file, log, 2 + n,
                       f"-einject={calls[place]}:signal=KILL:when="
                       f"{calls[:place + 1].count(calls[place])}")
            self.assertIn(file.read_text(), (old, ctl("export", "-").stdout))
            outcomes["old" if file.read_text() == old else "new"] += 1
        print(f"# killed at {len(calls)} points: {outcomes}")
        self.assertTrue(all(outcomes.values()))

    def trace(self, file, log, velocity=1, *options):
        """Has a keeper save a new setting. Returns the system calls that it made for that."""
        with subprocess.Popen(["cia402ctl", "persist", file],
                              stderr=subprocess.DEVNULL) as keeper:
            time.sleep(0.05)
            with subprocess.Popen(["strace", f"-o{log}", f"-p{keeper.pid}", *options,
                                   "-etrace=%file,write,fsync,flock,close,fchmod,fchown,ioctl"],
                                  stderr=subprocess.DEVNULL):
                time.sleep(0.05)
                self.od.profile_velocity, self.od.store_parameters = velocity, 0x65766173
                wait_for(lambda: self.od.store_state != 1)
                time.sleep(0.01)
                ended = keeper.poll()
                keeper.kill()
        self.assertEqual(ended, -signal.SIGKILL if options else None)
        return re.findall(r"(?m)^(\w+)\(", log.read_text())


class Soak(RigTest):
    parameters = ("motor=ideal", "encoder=0", "pulses_per_rev=200")

    @staticmethod
    def memory_kb():
        pid = pathlib.Path("/run/cia402-modbusd.pid").read_text().strip()
        return [int(re.search(rf"{key}:\s+(\d+)", pathlib.Path("/proc", name).read_text())[1])
                for name, key in (("meminfo", "SUnreclaim"), (f"{pid}/status", "VmData"))]

    def test_a_move_each_minute_across_the_wrap_leaves_no_drift_and_takes_no_memory(self):
        minutes, stride = 24 * 60 if LONG else 3, 64 * 1001
        start = 2 ** 31 - stride * minutes // 2
        self.od.home_offset, self.od.homing_method = start, 35
        self.plc.enable(HOMING)
        self.plc.write(CONTROL, 0x1f)
        began = time.monotonic()
        for minute in range(1, minutes + 1):
            self.plc.enable(PP)
            self.plc.start(stride, 800000, 10000000)
            time.sleep(0.2)
            self.plc.write(CONTROL, 0)
            self.assertEqual(self.board.pulses, 1001 * minute)
            self.assertEqual(self.plc.read32(POSITION) % 2 ** 32,
                             (start + stride * minute) % 2 ** 32)
            time.sleep(began + 60 * minute - time.monotonic())
            if minute == (minutes + 23) // 24:
                before = self.memory_kb()

        self.board.short_circuit = 1
        time.sleep(0.02)
        self.assertAlmostEqual(self.od.alarm_0_time, 60 * minutes % 65536, delta=1)
        after = self.memory_kb()
        print(f"# {minutes} minutes; kB of slab and of the bridge's data: {before}, then {after}")
        self.assertLessEqual(after[0], before[0] + 200)
        self.assertEqual(after[1], before[1])


ksft.main()
