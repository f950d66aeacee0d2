#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""The drive from a shell: sysfs, cia402ctl and mbpoll."""

import errno
import os
import time

import ksft
from rig import PP, RigTest, ctl, run


class Sysfs(RigTest):
    def test_the_manuals_move_with_echo_and_cat_alone(self):
        result = run("sh", "-ec", """
            cd /sys/class/cia402/cia402-0
            cat label state
            echo 1 > od/modes_of_operation
            echo 240000 > od/target_position
            echo 100000 > od/profile_velocity
            echo 80000 > od/profile_acceleration
            for word in 6 7 0x0F 0x5F; do echo $word > od/controlword; cat state; done
            sleep 4
            cat state od/statusword od/position_actual_value""")
        self.assertEqual(result.stdout.split(), [
            "sim0", "switch-on-disabled", "ready-to-switch-on", "switched-on", "switched-on",
            "switched-on", "operation-enabled", str(0x1637), "240000"])
        self.assertEqual((self.board.pulses, self.board.shaft), (240000, 240000))

    def test_numbers_are_decimal_or_hex_and_never_octal(self):
        for text, value in (("0100", 100), ("0x10", 16), ("0XfF\n", 255), ("-0x10", -16),
                            ("+5", 5), (" 7 \r\n", 7), ("-2147483648", -2**31), ("09", 9)):
            self.od.target_position = text
            self.assertEqual(self.od.target_position, value)

    def test_a_bad_write_fails_with_its_errno_and_changes_nothing(self):
        self.plc.enable(PP)
        for name, text, error in (
                *(("target_position", text, errno.EINVAL)
                  for text in ("\n", "1.5", "1,5", "1 2", "0x", "12abc", "--1", "1\0002",
                               "1" * 99)),
                ("target_position", "2147483648", errno.ERANGE),
                ("target_position", "9" * 30, errno.ERANGE),
                ("profile_acceleration", "1999", errno.ERANGE),
                ("modes_of_operation", "100", errno.ERANGE),
                ("watchdog_time", "50", errno.EINVAL), ("dialect", "1", errno.EBUSY),
                ("statusword", "0", errno.EACCES)):
            before = getattr(self.od, name)
            with self.assertRaises(OSError, msg=text) as caught:
                setattr(self.od, name, text)
            self.assertEqual(caught.exception.errno, error, text)
            self.assertEqual(getattr(self.od, name), before)
        self.assertIn("profile_acceleration: 1999 is out of range", run("dmesg").stdout)

    def test_another_user_can_look_but_not_command(self):
        def as_nobody(script):
            return run("sh", "-c", script, check=False, user=65534, cwd=self.od.path)

        self.assertEqual(as_nobody("cat statusword").stdout, "624\n")
        as_nobody("echo 6 > controlword; cia402ctl set controlword=6")
        self.assertEqual(self.plc.status, 0x0270)


class Ctl(RigTest):
    def test_get_prints_a_value_a_line_for_names_and_indices(self):
        self.od.target_position = -5
        result = ctl("get", "statusword", "6041", "607A", "0x607a:0", "3321:01")
        self.assertEqual((result.returncode, result.stdout), (0, "624\n624\n-5\n-5\n100\n"))

    def test_every_sysfs_file_is_an_object_with_the_same_value(self):
        names = os.listdir(self.od.path)
        printed = ctl("get", *names[:256]).stdout + ctl("get", *names[256:]).stdout
        self.assertEqual(printed.split(),
                         [(self.od.path / name).read_text().strip() for name in names])

    def test_one_set_enables_and_moves(self):
        result = ctl("set", "6040=6", "6040=0x0F", "6040=0x5f", "modes_of_operation=1",
                     "target_position=-0100")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.plc.wait_reached()
        self.assertEqual(self.board.pulses, -100)

    def test_a_refusal_names_object_cause_and_valid_values(self):
        for argument, message in (
                ("6083=5", "profile_acceleration (6083:00) = 5: the value is too low; "
                           "valid values: 2000 to 10000000 steps/s^2"),
                ("watchdog_time=50", "not a valid value; valid values: 0, 100 to 32000 ms"),
                ("statusword=1", "statusword (6041:00) = 1: the object is read-only"),
                ("profile_velocity=1e3", "= 1e3: not a whole decimal or 0x hex number"),
                ("profile_velocity=", "not a whole decimal"),
                ("speed=1", "speed: no such object"), ("6040:01=1", "6040:01: no such object"),
                ("controlword", "expected OBJECT=VALUE")):
            result = ctl("set", "target_position=9", argument)
            self.assertEqual((result.returncode, self.od.target_position), (1, 0))
            self.assertIn(message, result.stderr)

    def test_a_typing_mistake_beside_a_stop_does_not_hold_it_up(self):
        self.plc.spin(20000)
        self.assertEqual(ctl("set", "targte_velocity=0", "controlword=0").returncode, 1)
        self.assertUnpowered()

    def test_status_speaks_in_words_and_d_picks_the_axis(self):
        self.new_board("axes=2")
        self.plc.spin(20000)
        self.assertIn("state:     operation-enabled, target reached, zero speed\n",
                      ctl("status").stdout)
        self.board.short_circuit = 1
        time.sleep(0.01)
        self.assertIn("error:     0x2130, short circuit", ctl("status").stdout)
        for name in "1", "cia402-1", "/dev/cia402-1":
            self.assertIn("sim1\nstate:     switch-on-disabled", ctl("-d", name, "status").stdout)
        self.assertIn("no axis 2", ctl("-d", "2", "status").stderr)
        self.assertIn("not a cia402 axis", ctl("-d", "/dev/null", "status").stderr)


class Mbpoll(RigTest):
    def mbpoll(self, address, *values, kind=("-t", "4")):
        output = run("mbpoll", "-1", "-0", "-q", "-r", address, *kind, "127.0.0.1", "--",
                     *values).stdout
        return None if values else int(output.split("]:")[1].split()[0])

    def test_the_manuals_move_in_both_word_orders(self):
        for order, kind, steps in (1, ("-t", "4:int"), 240000), (0, ("-t", "4:int", "-B"), -240000):
            self.new_board("motor=ideal")
            self.mbpoll(1162, order)
            self.mbpoll(1041, 1)
            self.mbpoll(1042, steps, 100000, 80000, kind=kind)
            for word, status in (6, 0x0231), (7, 0x0233), (0x0f, 0x0637), (0x5f, 0x1237):
                self.mbpoll(1040, word)
                time.sleep(0.25)
                self.assertEqual(self.mbpoll(1001), status)
            time.sleep(3.5)
            self.assertEqual(self.mbpoll(1001), 0x1637)
            self.assertEqual((self.board.pulses, self.mbpoll(1004, kind=kind)), (steps, steps))


ksft.main()
