#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""For Debian's kernels on the reference CPU, where code takes time and the clock is fine."""

import time

import ksft
from rig import POSITION, PP, REACHED, RigTest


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

    def test_the_physical_motor_follows_a_move(self):
        self.plc.enable(PP)
        self.plc.move(20000, 100000)
        time.sleep(0.2)
        self.assertEqual((self.board.shaft, self.plc.read32(POSITION)), (20000, 20000))


ksft.main()
