#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""For a guest with two CPUs."""

import contextlib
import ctypes
import fcntl
import multiprocessing
import os
import random
import struct
import time

import ksft
from rig import CONTROL, DRIVER, PP, TARGET, Plc, Refused, RigTest, sysfs, words

WORDS = 0x06, 0x07, 0x0b, 0x0f, 0x0f, 0x0f, 0x10f, 0x5f, 0x5f, 0x7f, 0x80


def transfer(fd, *writes):
    entries = ctypes.create_string_buffer(b"".join(struct.pack("<HBB4xq16x", index, 0, 1, value)
                                                   for index, value in writes))
    fcntl.ioctl(fd, 0x4020c402, struct.pack("<QI20x", ctypes.addressof(entries), len(writes)))


def write_at_random(seed, stop):
    rng, od, plc = random.Random(seed), sysfs(), Plc()
    while not stop.is_set():
        with contextlib.suppress(OSError, Refused):
            if seed % 3 == 2:
                with open("/dev/cia402-0", "r+b", buffering=0) as device:
                    for _ in range(10):
                        transfer(device, (0x607a, rng.randint(-99, 99)),
                                 (0x6040, rng.choice(WORDS)))
                        time.sleep(rng.random() / 100)
            elif seed % 3:
                od.ready_delay = 0
                od.controlword = rng.choice(WORDS)
            else:
                plc.write_block(CONTROL, [rng.choice(WORDS), PP, *words(rng.randint(-99, 99))])
            os.close(os.open("/dev/cia402-0", os.O_RDONLY))
        time.sleep(rng.random() / 100)


class Races(RigTest):
    parameters = ("motor=ideal", "encoder=0")

    @contextlib.contextmanager
    def writers(self):
        stop = multiprocessing.Event()
        processes = [multiprocessing.Process(target=write_at_random, args=(seed, stop))
                     for seed in range(4)]
        for process in processes:
            process.start()
        try:
            yield
        finally:
            stop.set()
            for process in processes:
                process.join()
        self.assertEqual([process.exitcode for process in processes], [0] * 4)

    def test_racing_writers_leave_the_position_equal_to_the_pulses(self):
        self.od.profile_velocity = 10000
        with self.writers():
            deadline = time.monotonic() + 120
            while self.board.stats().count < 5000 and time.monotonic() < deadline:
                time.sleep(0.5)
        self.plc.write(CONTROL, 0)
        self.assertGreaterEqual(self.board.stats().count, 5000)
        self.assertEqual(self.od.position_demand_value, self.board.pulses)

    def test_the_board_can_be_unbound_and_pulled_from_under_racing_writers(self):
        with self.writers():
            for stage in ("step-dir", "two-phase", "three-phase") * 2:
                self.new_board(f"stage={stage}")
                for action in "unbind", "bind":
                    time.sleep(0.3)
                    (DRIVER / action).write_text("cia402.0")
                    self.assertTrue(action == "bind" or not self.board.enabled)
                time.sleep(0.3)
            self.new_board()
        self.plc.write32(TARGET, 7)
        self.assertEqual(self.od.target_position, 7)


ksft.main()
