#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""cia402ctl's commands for a person, the bridge's configuration, and axes without a device tree."""

import csv
import json
import os
import pathlib
import pty
import signal
import subprocess
import time
import xml.etree.ElementTree

import ksft
from rig import (CONTROL, DRIVER, INPUT_CONFIG, PV, SPEED, STATUS, Board, Bridge, Plc, RigTest, ctl,
                 reload_driver, run, wait_for)

TOP = pathlib.Path(__file__).resolve().parents[4]


def start(*arguments, **options):
    options = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) | options
    return subprocess.Popen(["cia402ctl", *map(str, arguments)], **options)


class Terminal:
    def __init__(self, *arguments):
        self.fd, other = pty.openpty()
        self.process = start(*arguments, stdin=other, stdout=other, stderr=other)
        os.close(other)
        self.text = ""

    def expect(self, words):
        """Reads up to the words, or to the end if there are none."""
        while not words or words not in self.text:
            try:
                self.text += os.read(self.fd, 4096).decode()
            except OSError:
                assert not words, self.text
                os.close(self.fd)
                return self.process.wait()

    def type(self, line):
        os.write(self.fd, line.encode() + b"\n")


class CtlTest(RigTest):
    def ok(self, *arguments):
        result = ctl(*arguments)
        self.assertEqual((result.returncode, result.stderr), (0, ""), arguments)
        return result.stdout

    def fails(self, status, words, *arguments):
        result = ctl(*arguments)
        self.assertEqual(result.returncode, status, result)
        self.assertIn(words, result.stderr)

    def reasons(self):
        return [reason["id"] for reason in json.loads(self.ok("status", "--json"))["reasons"]]


class Moving(CtlTest):
    def test_positions_are_in_steps_turns_or_the_users_unit(self):
        self.ok("unit", "mm", "2.5")
        self.ok("enable")
        for words, shaft in (("by 100", 100), ("to 2turns", 25600), ("by -90 deg", 22400),
                             ("to -1.25MM", -6400), ("by -.5rev", -12800), ("to 0", 0)):
            self.ok("move", *words.split())
            self.assertEqual(self.board.pulses, shaft)
        self.assertIn("= 4.375 mm", self.ok("move", "to", "22400"))
        self.ok("disable")
        self.assertUnpowered()

    def test_what_could_be_misread_moves_nothing(self):
        self.ok("enable")
        for words, message in (("100", "to|by"), ("2 turns", "move to POSITION"),
                               ("by 1,5turns", "with a point"), ("by 1.500", "give a unit"),
                               ("by 0x10", "the unit is not"), ("by 1e3", "the unit is not"),
                               ("by 5mm", "cia402ctl unit"), ("by 9999999turns", "more than"),
                               ("by 1 --speed 0", "above 0"), ("by 1 --speed 5turns", "turns/s"),
                               ("by 1 --for 1", "does not take --for")):
            self.fails(2, message, "move", *words.split())
        self.fails(1, "too high", "move", "by", "1", "--speed", "9999rpm")
        self.assertEqual(self.board.stats().count, 0)

    def test_speed_and_acceleration_last_for_one_motion(self):
        before = self.ok("export")
        self.ok("enable")
        self.ok("move", "by", "10turns", "--speed", "300rpm", "--acceleration", "5turns/s2")
        stats = self.board.stats()
        self.assertAlmostEqual((stats.last - stats.first) / 1e9, 3, delta=0.02)
        self.ok("jog", "-60rpm", "--for", "2", "--acceleration", "600rpm/s")
        self.assertAlmostEqual(self.board.pulses, 128000 - 25600, delta=30)
        self.assertEqual(self.ok("export"), before)

    def test_a_signal_or_a_kill_stops_every_motion_whatever_0x6007_says(self):
        self.od.abort_connection_option_code = 0
        self.od.homing_acceleration = 640000
        self.plc.write(INPUT_CONFIG, 0x1e)
        self.ok("enable")
        for command in "move by 100turns", "jog 2turns/s", "home 19":
            for number in signal.SIGINT, signal.SIGHUP, signal.SIGTSTP, signal.SIGKILL:
                process = start(*command.split())
                time.sleep(0.3)
                self.assertGreater(self.board.rate(0.01), 15000)
                process.send_signal(number)
                process.communicate()
                time.sleep(0.05)
                self.assertStill()
                self.assertEqual(process.returncode, -9 if number == signal.SIGKILL else
                                 0 if "jog" in command else 128 + number)
                self.assertEqual(self.plc.status & 0x6f, 0x27)
                self.assertShaft(self.board.pulses, 1)

    def test_a_terminal_gets_a_progress_bar(self):
        self.ok("enable")
        terminal = Terminal("move", "by", "24000")
        self.assertEqual(terminal.expect(None), 0)
        self.assertRegex(terminal.text, r"\[#{12} {12}\]  5\d% ")
        self.assertTrue(terminal.text.endswith("at 24000 steps = 1.875 turns\r\n"))

    def test_enable_does_not_take_up_an_old_velocity_and_stop_ends_anyones(self):
        self.plc.spin(20000)
        self.fails(1, "turning already", "move", "by", "1")
        self.plc.write(CONTROL, 0)
        self.ok("enable")
        self.assertStill()
        self.od.target_velocity = 20000
        time.sleep(0.2)
        self.ok("stop")
        self.assertStill()
        self.assertEqual(self.od.modes_of_operation_display, PV)

    def test_home_finds_the_switch_or_says_why_not(self):
        self.board.home_switch = 3000, 9000
        self.ok("enable")
        self.fails(2, "name a method", "home")
        self.fails(1, "input_config", "home", "20")
        self.plc.write(INPUT_CONFIG, 0x1e)
        outcome = json.loads(self.ok("home", "20", "--json"))
        self.assertEqual((outcome["position"], outcome["failure"]), (0, None))
        self.assertShaft(3000, 8)

    def test_a_move_that_falls_short_fails_with_the_reason(self):
        self.fails(1, "cia402ctl enable", "move", "by", "1")
        self.plc.write(INPUT_CONFIG, 0x19)
        self.board.limits = -5000, 5000
        self.ok("enable")
        self.fails(1, "positive limit switch is open", "move", "by", "1turn")
        self.fails(1, "positive limit switch is open", "jog", "100")
        self.ok("move", "to", "0")
        self.board.jam = 1
        self.fails(1, "stalled", "move", "by", "1000")
        self.board.jam = 0
        self.ok("move", "to", "1000")

    def test_an_enable_that_fails_does_not_happen_later(self):
        self.board.bus_mv = 12000
        time.sleep(0.05)
        self.fails(1, "bus is too low, at 12.0 V", "enable")
        self.board.bus_mv = 48000
        time.sleep(1)
        self.assertUnpowered()

    def test_reset_and_alarms(self):
        self.assertEqual(self.ok("alarms"), "no alarms\n")
        self.board.short_circuit = 1
        self.fails(1, "its cause is still there", "reset")
        self.board.short_circuit = 0
        self.assertIn("switch-on-disabled", self.ok("reset"))
        self.assertEqual([alarm["code"] for alarm in json.loads(self.ok("alarms", "--json"))],
                         [0x2130])
        self.assertEqual(self.ok("alarms", "clear"), "no alarms\n")


class Looking(CtlTest):
    def test_status_names_each_reason_and_the_next_control_word(self):
        for word, following in (0, "0x06"), (6, "0x07"), (7, "0x0F"):
            self.plc.write(CONTROL, word)
            self.assertIn(f"next comes control word {following}", self.ok("status"))
        self.ok("enable")
        for assignment, expected in (
                ("6060=0", ["no-mode"]), ("6060=1", ["no-start"]),
                ("6040=0x10f", ["halt", "no-start"]), ("6040=0x1f", ["start-high"]),
                ("6060=3", ["no-target"]), ("control_from_inputs=1", ["start-input", "no-target"]),
                ("control_from_inputs=0", ["no-target"]),
                ("607d:1=-9", ["max-position", "no-target"]),
                ("60ff=5", ["max-position", "target-blocked"]), ("607d:1=0", ["target-blocked"]),
                ("60ff=6", [])):
            self.ok("set", assignment)
            time.sleep(0.01)
            self.assertEqual(self.reasons(), expected, assignment)
        self.board.sto = 0
        time.sleep(0.01)
        self.assertEqual(self.reasons(), ["sto", "not-enabled"])

    def test_watch_prints_each_change(self):
        process = start("watch", "--json", "--for", "1")
        time.sleep(0.5)
        self.plc.write(CONTROL, 6)
        printed = process.communicate()[0].splitlines()
        self.assertEqual([json.loads(line)["state"] for line in printed],
                         ["switch-on-disabled", "ready-to-switch-on"])

    def test_describe_knows_every_object_and_register(self):
        objects = json.loads(self.ok("describe", "--json"))
        self.assertCountEqual([o["name"] for o in objects], os.listdir(self.od.path))
        self.assertTrue(all(o["meaning"] for o in objects))
        for word, expected in (("1045",
                                "profile_velocity, object 6081:00, registers 1044 and 1045"),
                               ("1001", "error_register"), ("1001", "statusword"),
                               ("6099", "homing_zero_speed"), ("1131", "host's address"),
                               ("watchdog_time", "values:  0, 100 to 32000 ms"),
                               ("2205", "mailbox")):
            self.assertIn(expected, self.ok("describe", word))
        self.fails(1, "no such object or register", "describe", "1003")

    def test_an_axis_is_found_by_its_label(self):
        self.new_board("axes=2")
        self.ok("-d", "sim1", "enable")
        self.assertEqual((self.board.enabled, Board(1).enabled), (0, 1))
        self.assertEqual(json.loads(self.ok("get", "--json", "1018:4", "1008", "-d", "sim1")),
                         {"serial_number": 100001, "manufacturer_device_name": "cia402"})

    def test_completion_offers_commands_objects_and_labels(self):
        for words, expected in (("al", "alarms"), ("-d si", "sim0"), ("move t", "to"),
                                ("set 6040=6 controlw", "controlword="), ("set statusw", ""),
                                ("scope --sv", "--svg"), ("get statusw", "statusword")):
            self.assertEqual(run("bash", "-c", f"""
                . {TOP}/userspace/system/cia402ctl.bash
                COMP_WORDS=(cia402ctl {words}) COMP_CWORD={len(words.split())}
                _cia402ctl cia402ctl; echo "${{COMPREPLY[*]}}" """).stdout.strip(), expected)


class Scope(CtlTest):
    def record(self, *arguments):
        self.ok("enable")
        scope = start("scope", *arguments)
        time.sleep(3)
        self.ok("move", "by", "12800", "--speed", "32000")
        output, errors = scope.communicate()
        self.assertEqual((scope.returncode, errors), (0, ""))
        return output

    def test_every_tick_around_the_trigger_is_in_the_files(self):
        self.record("--trigger", "move", "--before", "100ms", "--for", "1", "--csv", "/tmp/a.csv",
                    "--svg", "/tmp/a.svg")
        with open("/tmp/a.csv") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([row["seconds"] for row in rows],
                         [f"{ms / 1000:.3f}" for ms in range(-100, 901)])
        # 640,000 steps/s^2 for 50 ms, then 32,000 steps/s.
        self.assertEqual([int(rows[n]["velocity_demand"]) for n in (99, 100, 124, 300)],
                         [0, 640, 16000, 32000])
        self.assertAlmostEqual(int(rows[300]["position"]), 800 + 150 * 32, delta=30)
        self.assertEqual((rows[-1]["position"], rows[-1]["statusword"]), ("12800", str(0x0637)))
        picture = xml.etree.ElementTree.parse("/tmp/a.svg")
        self.assertEqual(len(picture.findall("{*}polyline")), 5)

    def test_a_level_triggers_as_it_is_crossed(self):
        trace = json.loads(self.record("--trigger", "position_demand>6400",
                                       "--for", "0.1", "--json"))
        at = trace["seconds"].index(0)
        self.assertTrue(trace["position_demand"][at - 1] <= 6400 < trace["position_demand"][at])

    def test_it_draws_in_the_terminal(self):
        picture = self.record("--trigger", "move", "--for", "0.6")
        self.assertRegex(picture, r"12800 \| +[\u2801-\u28ff]+\n")
        self.assertIn("status 0x0637, operation-enabled, target reached", picture)
        self.fails(2, "a trigger is", "scope", "--trigger", "speed>1")
        self.fails(2, "600 s", "scope", "--for", "601")


class Doctor(CtlTest):
    def findings(self, check, *arguments):
        result = ctl("doctor", "--json", "--for", "0.2", *arguments)
        findings = json.loads(result.stdout)
        self.assertEqual(result.returncode, any(f["verdict"] == "failed" for f in findings))
        return "; ".join(f"{f['verdict']}: {f['text']}" for f in findings if f["check"] == check)

    def test_nothing_moves_without_a_yes(self):
        self.assertRegex(self.findings("encoder"), "^skipped")
        terminal = Terminal("doctor", "--for", "0.2")
        terminal.expect("[y/N]")
        terminal.type("")
        self.assertEqual(terminal.expect(None), 0)
        self.assertEqual(self.board.stats().count, 0)

    def test_the_test_move_finds_what_is_wrong_with_an_encoder(self):
        for board, verdict in (((), "^ok: .* 400 lines$"),
                               (("encoder_cpr=1000",),
                                r"^failed: it gave about (99\d|100\d) lines"),
                               (("encoder_reversed=1",), "^failed: it counts backwards[^;]*$")):
            self.new_board(*board)
            self.od.auto_sync_mode = 2
            before = self.ok("export")
            self.assertRegex(self.findings("encoder", "--yes"), verdict)
            self.assertEqual((self.board.pulses, self.board.stats().count), (0, 6400))
            self.assertEqual(self.ok("export"), before)
            self.assertUnpowered()
        self.board.jam = 1
        self.assertRegex(self.findings("encoder", "--yes"), "^failed: it did not count")

    def test_a_late_timer_lowers_the_rate(self):
        self.assertRegex(self.findings("timer"), "^ok: .* allows 400000 steps/s")
        self.board.irq_off_ns = 2000000
        self.assertRegex(self.findings("timer"), r"^warning: at worst 1\d\d\d us late")

    def test_switches_that_are_the_wrong_way_round_are_found(self):
        self.plc.write(INPUT_CONFIG, 0x19)
        self.assertRegex(self.findings("switches"), "^failed: .* normally closed")
        self.board.inputs = 0x2
        terminal = Terminal("doctor", "--for", "0.2")
        terminal.expect("by hand? [y/N]")
        terminal.type("y")
        for name, pressed in ("negative", 0x0), ("positive", 0x6):
            terminal.expect(f"Press the {name}")
            for levels in pressed, 0x2:
                time.sleep(0.1)
                self.board.inputs = levels
        terminal.expect("back? [y/N]")
        terminal.type("n")
        self.assertEqual(terminal.expect(None), 1)
        self.assertRegex(terminal.text, "ok +switches +the negative limit switch works")
        self.assertRegex(terminal.text, "failed +switches +the positive .* the wrong way round")

    def test_permissions_and_a_missing_axis_are_named(self):
        self.assertRegex(self.findings("driver", "-d", "7"), "^failed: no axis 7")
        os.chmod("/dev/cia402-0", 0o666)
        self.assertRegex(self.findings("permissions"), "^failed: every user")


class Configuration(CtlTest):
    def test_the_bridge_reads_its_file_as_an_editor_saved_it(self):
        self.new_board("axes=2")
        text = (TOP / "userspace/system/modbusd.conf").read_text()
        text += "Axis = sim1\n\taxis=0 # für X\ncontroller = 127.0.0.2\n"
        pathlib.Path("/tmp/a.conf").write_text(text, "utf-16", newline="\r\n")
        self.keep(Bridge("--config", "/tmp/a.conf"))
        self.keep(Plc(Bridge.PORT, source="127.0.0.2")).enable(PV)
        self.assertEqual((self.board.enabled, Board(1).enabled), (0, 1))
        self.assertRefused(1, self.keep(Plc(Bridge.PORT)).write, CONTROL, 0)

    def test_a_mistake_in_it_is_named_with_its_line(self):
        for line, message in (("controler = 10.0.0.1", "controler: no such setting"),
                              ("port = 0", "0: takes a number"), ("allow =", "allow: the value"),
                              ("listen = plc", "plc: not a numeric"),
                              ("axis = 0,1", "0,1: name one"),
                              ("config = /x", "config: no such"),
                              ("port 502", "port 502: expected")):
            pathlib.Path("/tmp/b.conf").write_text(f"# A comment\n{line}\n")
            result = run("cia402-modbusd", "-f", "/tmp/b.conf", check=False)
            self.assertEqual(result.returncode, 2)
            self.assertIn(f"/tmp/b.conf:2: {message}", result.stderr)

    def test_the_bridge_can_wait_for_the_stored_parameters(self):
        reload_driver("persist=1")
        self.addCleanup(reload_driver)
        self.new_board()
        self.keep(Bridge("--await-parameters"))
        plc = self.keep(Plc(Bridge.PORT))
        self.assertRefused(4, plc.read, STATUS)
        self.assertEqual(self.reasons(), ["no-parameters"])
        ctl("import", "-", input="format = 1\nprofile_velocity = 9000\nend\n")
        self.assertEqual(plc.read32(SPEED), 9000)


class WithoutADeviceTree(CtlTest):
    def describe(self, text):
        return run("insmod", os.environ["CIA402_MODULES"] + "/cia402-board.ko", f'axes="{text}"',
                   check=False).returncode

    def test_a_module_parameter_describes_an_axis(self):
        self.new_board("bare=1", "describe=0")
        self.assertFalse((DRIVER / "cia402.0").exists())
        self.assertEqual(self.describe(
            "label=<a&b> stage=step-dir step-gpios=cia402-sim.0/0 dir-gpios=!cia402-sim.0/1 "
            "enable-gpios=cia402-sim.0/2 pulses-per-revolution=6400 step-pulse-ns=2000"), 0)
        self.addCleanup(wait_for, lambda: not run("rmmod", "cia402_board", check=False).returncode)
        self.ok("-d", "<a&b>", "enable")
        self.ok("move", "by", "1turn")
        self.assertEqual(self.board.pulses, -6400)

        picture = xml.etree.ElementTree.fromstring(self.ok("scope", "--for", "0.1", "--svg", "-"))
        self.assertIn("Axis <a&b>", picture.itertext())

    def test_a_mistake_in_it_is_named(self):
        for text, message in (("step-gpios=17", "a GPIO is CHIP/LINE"),
                              ("step-pulse-ns=2us", "step-pulse-ns: not a decimal number"),
                              ("label=a label=b", "label: it is given twice")):
            self.assertNotEqual(self.describe(text), 0)
            self.assertIn(message, run("dmesg").stdout)


ksft.main()
