#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""For Debian's kernels on the reference CPU, where code takes time and the clock is fine."""

import contextlib
import multiprocessing
import os
import pathlib
import socket
import time

import ksft
from rig import BUILT, POSITION, PP, REACHED, Board, Plc, RigTest, reload_driver, run, sysfs

BENCH = pathlib.Path(__file__).resolve().parents[2] / "bench"


def hog(seconds):
    os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(99))
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        sum(range(10000))


def flood(seconds):
    with socket.socket(type=socket.SOCK_DGRAM) as sink, \
            socket.socket(type=socket.SOCK_DGRAM) as source:
        sink.bind(("127.0.0.1", 0))
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            source.sendto(bytes(1400), sink.getsockname())


@contextlib.contextmanager
def alongside(*loads, seconds):
    processes = [multiprocessing.Process(target=load, args=(seconds,)) for load in loads]
    for process in processes:
        process.start()
    yield
    for process in processes:
        process.join()
        assert process.exitcode == 0


class ReferenceCpu(RigTest):
    def test_400000_steps_a_second_are_exact_while_the_bridge_answers(self):
        self.new_board("motor=ideal", "pulse_ns=100")
        self.plc.enable(PP)
        self.plc.start(300000, 400000, 4000000)
        time.sleep(0.15)
        self.assertAlmostEqual(self.board.rate(0.2), 400000, delta=40)

        positions = []
        while not (status := self.plc.status) & REACHED:
            self.assertEqual(status, 0x0237)
            positions.append(self.plc.read32(POSITION))
            time.sleep(0.02)
        self.assertGreater(len(set(positions)), 5)
        self.assertEqual((self.board.pulses, self.board.shaft), (300000, 300000))

    def test_a_rate_that_the_cpu_cannot_hold_takes_longer_and_is_exact(self):
        self.new_board("motor=ideal", "encoder=0")
        self.plc.enable(PP)
        self.plc.start(-100000, 800000, 10000000)
        time.sleep(0.1)
        self.assertEqual(self.plc.status, 0x0a37)
        self.plc.wait_reached()
        self.assertEqual(self.board.pulses, -100000)

    def test_800000_steps_a_second_keep_the_drivers_times_on_one_edge_and_on_both(self):
        for both_edges in 0, 1:
            self.new_board("motor=ideal", "encoder=0", "pulse_ns=100", f"both_edges={both_edges}")
            self.plc.enable(PP)
            self.plc.move(100001, 800000, 10000000)
            self.plc.move(-3)
            self.assertEqual((self.board.shaft, self.board.timing_violations), (99998, 0))

    def test_a_real_time_hog_and_a_network_flood_cost_no_step_and_no_time(self):
        for loads in (hog,), (flood, flood):
            self.new_board("motor=ideal", "encoder=0", "pulse_ns=100")
            self.plc.enable(PP)
            self.plc.start(60000, 100000, 10000000)
            with alongside(*loads, seconds=0.45):
                self.plc.wait_reached()
            self.assertEqual((self.board.shaft, self.plc.status), (60000, 0x0637))
            self.assertEqual(self.od.overruns, 0)

    def test_eight_axes_beyond_the_cpu_leave_the_bridge_answering_and_are_exact(self):
        self.new_board("motor=ideal", "encoder=0", "pulse_ns=100", "axes=8")
        axes = [sysfs(axis) for axis in range(8)]
        for od in axes:
            od.modes_of_operation, od.target_position = PP, 60000
            od.profile_velocity, od.profile_acceleration = 800000, 10000000
            for word in 0x06, 0x07, 0x0f, 0x5f:
                od.controlword = word
        plc, positions = self.keep(Plc()), set()
        while not all(od.statusword & REACHED for od in axes):
            positions.add(plc.read32(POSITION))
        self.assertGreater(len(positions), 5)
        self.assertGreater(axes[0].overruns, 0)
        for axis in range(8):
            self.assertEqual((Board(axis).shaft, Board(axis).timing_violations), (60000, 0))

    def test_the_survey_for_real_boards_stops_at_the_rate_that_is_too_much(self):
        self.new_board("motor=ideal", "encoder=0", "pulse_ns=100")
        # Two writes a pulse: 40% of the CPU at 50,000 steps/s, and 80% at twice that.
        self.board.step_delay_ns = 3000
        self.od.profile_acceleration = 10000000
        lines = run(BENCH / "board.py", 0, 800000, "--seconds", 0.05).stdout.splitlines()
        self.assertEqual(lines[-1], "Safe top rate: 50000 steps/s")
        self.assertEqual((self.od.profile_velocity, self.board.enabled), (24000, 0))

    def test_two_phases_are_updated_as_often_as_the_kernel_allows(self):
        release = os.uname().release
        atomic = not release.startswith("6.1.") and "-rt-" not in release
        self.new_board("stage=two-phase")
        self.assertEqual(self.od.stage_update_rate, 20000 if atomic else 10000)
        self.plc.enable(PP)
        self.plc.move(20000, 100000)
        self.assertShaft(20000)

    def test_a_hog_that_starves_the_pwm_thread_is_a_fault_with_a_true_position(self):
        self.new_board("stage=two-phase", "sleeping_pwm=1", "motor=ideal", "encoder=0")
        self.plc.enable(PP)
        self.plc.start(100000, 10000)
        with alongside(hog, seconds=0.05):
            pass
        self.assertFault(0x5400)
        self.assertAlmostEqual(self.plc.read32(POSITION), self.board.shaft, delta=64)
        self.plc.reset()
        self.plc.enable(PP)
        self.assertShaft(self.plc.read32(POSITION), 1)

    def test_random_calls_from_a_32_bit_program_do_no_harm(self):
        self.new_board("motor=ideal")
        self.addCleanup(reload_driver)
        run(BUILT / "abuse32", 402, 3000)

    def test_the_physical_motor_follows_a_move(self):
        self.plc.enable(PP)
        self.plc.move(20000, 100000)
        time.sleep(0.2)
        self.assertEqual((self.board.shaft, self.plc.read32(POSITION)), (20000, 20000))


ksft.main()
