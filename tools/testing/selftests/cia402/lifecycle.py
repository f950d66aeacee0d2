#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Probe, unbind, unload and suspend."""

import errno
import os
import pathlib
import select
import time

import ksft
from rig import DRIVER, PP, PV, STATUS, Board, RigTest, insert_board, remove_board, run, sysfs


class Lifecycle(RigTest):
    def test_unbinding_in_mid_move_stops_the_motor_and_hangs_up_open_files(self):
        # A wide pulse, so that the unbind is likely to come in the middle of one.
        self.new_board("pulse_ns=100000")
        for delay in range(10):
            self.od.output_config, self.od.set_output = 0x63, 0x18
            self.plc.spin(4000)
            self.assertEqual(self.board.outputs, 0x1b)
            fd = os.open("/dev/cia402-0", os.O_RDWR)
            self.addCleanup(os.close, fd)
            time.sleep(delay * 25e-6)
            (DRIVER / "unbind").write_text("cia402.0")
            self.assertUnpowered()
            self.assertEqual(self.board.outputs, 0)
            self.assertRefused(4, self.plc.read, STATUS)

            poll = select.poll()
            poll.register(fd, 0)
            self.assertTrue(poll.poll(0)[0][1] & select.POLLHUP)
            self.assertGreaterEqual(len(os.read(fd, 1000)), 32)  # the last changes of state
            with self.assertRaises(OSError) as caught:
                os.read(fd, 1000)
            self.assertEqual(caught.exception.errno, errno.ENODEV)

            (DRIVER / "bind").write_text("cia402.0")
            self.assertEqual(self.plc.status, 0x0270)
            self.assertUnpowered()

    def test_axes_keep_their_numbers_in_whatever_order_they_bind(self):
        self.new_board("axes=2")
        for action, axis in ("unbind", 0), ("unbind", 1), ("bind", 1), ("bind", 0):
            (DRIVER / action).write_text(f"cia402.{axis}")
        for word in 6, 15:
            sysfs(1).controlword = word
        self.assertEqual((Board(0).enabled, Board(1).enabled), (0, 1))

    def test_both_modules_unload_during_a_move_and_load_in_the_other_order(self):
        self.plc.spin(50000)
        remove_board()
        time.sleep(0.01)
        run("rmmod", "cia402")
        insert_board()
        run("insmod", os.environ["CIA402_MODULES"] + "/cia402.ko")
        self.plc.enable(PP)
        self.plc.move(1000)
        self.assertEqual(self.board.pulses, 1000)

    def test_suspend_stops_the_motor_and_resume_does_not_start_it(self):
        self.plc.spin(20000)
        pathlib.Path("/sys/module/suspend/parameters/pm_test_delay").write_text("0")
        pathlib.Path("/sys/power/pm_test").write_text("devices")
        pathlib.Path("/sys/power/state").write_text("freeze")
        self.plc.write(1040, 0x0f)
        self.assertUnpowered()
        self.plc.enable(PV)
        self.assertStill()
        self.plc.spin(-20000)
        self.assertAlmostEqual(self.board.rate(0.1), -20000, delta=2)

    def test_a_board_with_nothing_but_a_stage_moves_and_refuses_what_it_lacks(self):
        self.new_board("bare=1")
        self.assertEqual((self.plc.read(1085), self.od.supported_homing_methods), (17, 2))
        for register, value in (1085, 0), (1088, 0x19), (1089, 0x23), (1067, 1), (1108, 2):
            self.assertRefused(3, self.plc.write, register, value)
        self.plc.enable(PP)
        self.plc.move(1001)
        self.assertShaft(1001)
        self.assertEqual(self.plc.read32(1004), 1001)

    def test_a_board_that_cannot_work_is_refused_with_the_reason(self):
        for parameters, message in (
                ("sleeping_gpio=1", "encoder-a-gpios is on a GPIO chip that sleeps"),
                ("pulse_ns=0", "step-pulse-ns must be a number from 1 to 100000"),
                ("pulses_per_rev=2000000", "pulses-per-revolution must be a number from 1 to"),
                ("without=stage", 'stage must be "step-dir", "two-phase" or "three-phase"'),
                ("without=dir", "a step-dir stage needs step-gpios and dir-gpios"),
                ("without=input stray=input-gpios", "input-gpios is not a list of GPIOs"),
                ("without=encoder-b", "encoder-a-gpios and -b-gpios go together"),
                ("stage=two-phase without=polarity-b", "needs polarity-b-gpios"),
                ("stage=two-phase without=enable", "no line can switch the bridge off"),
                ("stage=two-phase without=max-current-microamp", "needs max-current-microamp"),
                ("stage=two-phase bare=1 without=supply-microvolt", "needs supply-microvolt"),
                ("motor=diesel", "motor must be physical or ideal"),
                ("axes=9", "axes must be from 1 to 8")):
            remove_board()
            insert_board(*parameters.split(), check=False)
            self.assertIn(message, run("dmesg").stdout)
            self.assertFalse(os.path.exists("/dev/cia402-0"))


ksft.main()
