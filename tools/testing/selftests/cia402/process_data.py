#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""What masters rely on: their habits, the bridge's images and mailbox, the EDS and the presets."""

import configparser
import pathlib
import struct
import time

import ksft
from master import Master
from pymodbus.register_read_message import ReadWriteMultipleRegistersRequest
from rig import HOMING, INPUT_CONFIG, PP, WORD_ORDER, Bridge, Plc, RigTest, ctl, words

TOP = pathlib.Path(__file__).resolve().parents[4]
RX, TX, MAILBOX = 2000, 2100, 2200
READ, WRITE = 1, 2


class Habits(RigTest):
    def setUp(self):
        super().setUp()
        self.plc.write(INPUT_CONFIG, 0x1e)
        self.board.home_switch = 3000, 9000
        ctl("set", "homing_method=20", "homing_zero_speed=3200", "homing_acceleration=640000")
        self.master = self.keep(Master(4))

    def home(self):
        first = reply = self.master.cycle(0x1f, HOMING)
        for _ in range(1000):
            reply = self.master.cycle(0x1f, HOMING)
        self.assertEqual((reply.status & 0x3400, reply.mode), (0x1400, HOMING))
        self.assertAlmostEqual(self.board.shaft, 3000, delta=8)
        return first

    def test_mode_6_and_its_start_come_in_one_cycle_and_show_in_its_reply(self):
        self.master.enable(PP)
        first = self.home()
        self.assertEqual((first.status & 0x3400, first.mode), (0, HOMING))

    def test_the_first_reply_after_the_start_is_no_longer_not_started(self):
        self.assertEqual(self.master.enable(HOMING).status & 0x3400, 0x0400)
        self.assertEqual(self.home().status & 0x3400, 0)

    def test_voltage_enabled_is_set_before_a_mode_is_chosen(self):
        self.assertEqual(self.master.cycle(0, 0), (0x0270, 0, 0))
        self.assertEqual(self.master.enable(0).status, 0x0637)

    def test_halt_may_be_held_while_no_mode_is_active(self):
        self.assertEqual(self.master.enable(0, control=0x10f).status, 0x0637)
        self.home()

    def test_0x04_is_idle_and_0x84_resets_a_fault(self):
        self.master.enable(PP)
        self.assertEqual(self.master.cycle(0x04, PP).status, 0x0270)
        self.board.short_circuit = 1
        self.assertEqual(self.master.cycle(0x04, PP).status, 0x0218)
        self.board.short_circuit = 0
        self.assertEqual(self.master.cycle(0x04, PP).status, 0x0218)
        self.assertEqual(self.master.cycle(0x84, PP).status, 0x0270)
        self.master.enable(PP)

    def test_homing_attained_survives_another_mode(self):
        self.master.enable(HOMING)
        self.home()
        for mode in 1, 2, 3, 8, 9, 0:
            self.assertEqual(self.master.cycle(0x0f, mode).mode, mode)
            self.assertEqual(self.master.cycle(0x0f, HOMING).status & 0x3400, 0x1400)


class Modbus(RigTest):
    def fc23(self, write, values, read, count, plc=None):
        return (plc or self.plc).execute(ReadWriteMultipleRegistersRequest(
            read_address=read, read_count=count, write_address=write,
            write_registers=values)).registers

    def mail(self, command, index, sub, value=0, length=0):
        """Returns the value and the abort code."""
        reply = self.fc23(MAILBOX, [command, index, sub, length, *words(value)], MAILBOX, 8)
        return struct.unpack("<iI", struct.pack("<4H", *reply[4:]))

    def test_an_si_varan_master_maps_and_runs_through_modbus_alone(self):
        self.assertEqual(ctl("import", TOP / "presets/si-varan.params").returncode, 0)
        for index, sub, value in (
                (0x1600, 1, 0x60400010), (0x1600, 2, 0x60420010), (0x1600, 0, 2),
                (0x1a00, 1, 0x60410010), (0x1a00, 2, 0x10010008), (0x1a00, 3, 0x60440010),
                (0x1a00, 0, 3), (0x1006, 0, 20000), (0x2050, 1, 2)):
            self.assertEqual(self.mail(WRITE, index, sub, value)[1], 0)

        due = time.monotonic()
        for n in range(50):
            reply = self.fc23(RX, [0x0f if n else 0x06, -300 & 0xffff], TX, 3)
            due += 0.02
            time.sleep(due - time.monotonic())
        self.assertEqual(self.od.cycle_timing_total, 0)
        self.assertEqual(struct.unpack("<HBhx", struct.pack("<3H", *reply)), (0x0637, 0, -300))
        self.assertAlmostEqual(self.board.rate(0.01), -64000, delta=20)
        self.assertEqual(self.plc.read_block(RX, 3), [0x0f, -300 & 0xffff, 0])

        # Reading is no cycle.
        for _ in range(2):
            self.plc.read_block(TX, 3)
            time.sleep(0.007)
        self.assertEqual(self.od.last_error_code, 0x8102)
        self.assertRefused(4, self.fc23, RX, [0x0f, 0], TX, 3)

    def test_a_bad_cycle_is_refused_and_its_stop_is_not(self):
        self.assertRefused(4, self.plc.read_block, TX, 4)
        self.plc.enable(PP)
        self.od.network_state = 2
        for code, arguments in (
                (3, (RX, [0, 1, 0], TX, 4)), (2, (RX + 1, [0, 0, 0, 0], TX, 4)),
                (2, (TX, [0, 0, 0, 0], TX, 4)), (2, (RX, [0] * 33, TX, 4)),
                (3, (RX, [0x5f, 7, 100, 0], TX, 4)), (2, (RX, [0x5f, 1, 100, 0], TX, 33))):
            self.assertRefused(code, self.fc23, *arguments)
            self.assertEqual((self.plc.status, self.od.target_position), (0x0637, 0))
        self.assertRefused(2, self.fc23, RX, [0, 1, 100, 0], 1001, 1)
        self.assertEqual((self.plc.status, self.od.target_position), (0x0270, 0))
        for address in 1999, 2032, 2199, 2240:
            self.assertRefused(2, self.plc.read, address)

    def test_the_mailbox_returns_each_abort_code(self):
        for arguments, answer in (
                ((READ, 0x1000, 0), (0x00040192, 0)), ((READ, 0x60c2, 2), (-3, 0)),
                ((WRITE, 0x6098, 0, -2), (-2, 0)), ((WRITE, 0x6042, 0, 0xfffe, 2), (0xfffe, 0)),
                ((READ, 0x6042, 0), (-2, 0)), ((WRITE, 0x6042, 0, 0x10000), (0x10000, 0x06090031)),
                ((READ, 0x5000, 0), (0, 0x06020000)), ((READ, 0x6040, 1), (0, 0x06090011)),
                ((WRITE, 0x6041, 0, 1), (1, 0x06010002)), ((WRITE, 0x1008, 0), (0, 0x06010002)),
                ((WRITE, 0x607a, 0, 5, 2), (5, 0x06070010)), ((READ, 0x607a, 0), (0, 0)),
                ((WRITE, 0x605a, 0, 3), (3, 0x06090030)), ((WRITE, 0x6083, 0, 1), (1, 0x06090032)),
                ((WRITE, 0x1700, 1, 0), (0, 0x06010000)), ((WRITE, 0x1700, 0, 9), (9, 0x06040042)),
                ((WRITE, 0x1010, 1, 0x65766173), (0x65766173, 0x08000020))):
            self.assertEqual(self.mail(*arguments), answer, arguments)
        self.plc.write_block(MAILBOX, [WRITE, 0x6040, 0, 0, 6, 0, 9, 9])
        self.assertEqual((self.plc.status, self.plc.read(MAILBOX + 6)), (0x0231, 0))
        self.assertRefused(3, self.plc.write, MAILBOX, 3)
        self.assertRefused(2, self.plc.write, MAILBOX + 6, 0)

    def test_the_identity_strings_are_the_same_at_every_door(self):
        version = ctl("--version").stdout.split()[1]
        for index, name, text in ((0x1008, "device_name", "cia402"),
                                  (0x1009, "hardware_version", "step-dir"),
                                  (0x100a, "software_version", version)):
            self.assertEqual(self.mail(READ, index, 0), (len(text), 0))
            letters = struct.pack(">32H", *self.plc.read_block(MAILBOX + 8, 32))
            self.assertEqual(letters.rstrip(b"\0").decode(), text)
            self.assertEqual(ctl("get", "6041", f"{index:x}").stdout, f"624\n{text}\n")
            self.assertEqual((self.od.path / f"manufacturer_{name}").read_text(), text + "\n")

    def test_each_address_has_a_mailbox_that_takes_single_writes_in_its_word_order(self):
        other = self.keep(Plc(source="127.0.0.2"))
        self.plc.write(WORD_ORDER, 0)
        for offset, value in (1, 0x607a), (4, 1), (5, 2):
            self.plc.write(MAILBOX + offset, value)
        self.fc23(MAILBOX, [READ, 0x6041, 0], MAILBOX, 8, other)
        self.assertEqual(self.od.target_position, 0)
        self.keep(Plc()).write(MAILBOX, WRITE)
        self.assertEqual(self.od.target_position, 0x10002)
        self.assertEqual(other.read_block(MAILBOX + 4, 4), [0, 0x0270, 0, 0])

        for n in range(3, 33):
            self.keep(Plc(source=f"127.0.0.{n}")).write(MAILBOX + 1, 0)
        late = self.keep(Plc(source="127.0.0.33"))
        self.assertRefused(6, late.write, MAILBOX + 1, 0)
        time.sleep(61)
        late.write(MAILBOX + 1, 0)

    def test_only_a_controller_has_cycles_and_a_mailbox(self):
        self.keep(Bridge("--controller", "127.0.0.2"))
        self.od.network_state = 2
        hmi = self.keep(Plc(Bridge.PORT))
        self.assertEqual(hmi.read(TX), 0x0270)
        self.assertRefused(1, hmi.write_block, RX, [6, 0, 0, 0])
        self.assertRefused(1, hmi.write_block, MAILBOX, [WRITE, 0x6040, 0, 0, 6, 0])


class Files(RigTest):
    def test_the_eds_describes_every_object(self):
        self.assertEqual(ctl("eds", "/tmp/axis.eds").returncode, 0)
        eds = configparser.ConfigParser()
        eds.read("/tmp/axis.eds")
        listed = [eds[group][str(n + 1)][2:]
                  for group in ("MandatoryObjects", "OptionalObjects", "ManufacturerObjects")
                  for n in range(int(eds[group]["SupportedObjects"]))]
        self.assertEqual(listed[:3], ["1000", "1001", "1018"])

        names = []
        for index in listed:
            subs = [name for name in eds if name.startswith(index + "sub")]
            self.assertEqual(len(subs), int(eds[index].get("SubNumber", 0)))
            names += [eds[name]["ParameterName"] for name in subs or [index]]
        self.assertCountEqual(names, [path.name for path in self.od.path.iterdir()])

        for section, facts in {
                "1008": dict(DataType="0x0009", AccessType="const", DefaultValue="cia402"),
                "1018": dict(ObjectType="0x9"), "1C12": dict(ObjectType="0x8"),
                "1018sub2": dict(DefaultValue="402"), "1C32sub20": dict(AccessType="ro"),
                "1700sub4": dict(DefaultValue="0x607a0020", PDOMapping="0"),
                "6040": dict(DataType="0x0006", AccessType="rww", PDOMapping="1"),
                "6083": dict(LowLimit="2000", HighLimit="10000000", DefaultValue="640000"),
                "6502": dict(DefaultValue="0x01a7"),
                "DeviceInfo": dict(VendorNumber="0", NrOfRXPDO="3", NrOfTXPDO="3")}.items():
            self.assertEqual({key: eds[section][key] for key in facts}, facts)

    def test_the_et_preset_has_that_manuals_defaults(self):
        self.assertEqual(ctl("import", TOP / "presets/et.params").returncode, 0)
        expected = {"606d": 6400, "606e": 100, "606f": 6400, "6070": 100, "6080": 300000,
                    "6098": 37, "6099:1": 24000, "6099:2": 3200, "609a": 640000, "3321:2": 1,
                    "320c": 15, "605a": 5, "1c12:1": 0x1700, "1b00:4": 0x60640020, "3320:1": 1}
        self.assertEqual(ctl("get", *expected).stdout.split(), list(map(str, expected.values())))

    def test_a_mapping_is_stored_and_an_import_ends_operational(self):
        self.assertEqual(ctl("set", "1700:0=0", "1700:4=0x60ff0020", "1700:0=4").returncode, 0)
        text = ctl("export").stdout
        self.assertIn("rpdo100_mapping_4 = 0x60ff0020", text)
        self.new_board()
        self.od.network_state = 2
        self.assertEqual(ctl("import", "-", input=text).returncode, 0)
        self.assertEqual((self.od.rpdo100_mapping_4, self.od.network_state), (0x60ff0020, 1))
        self.assertIn("while its count is 0", ctl("set", "1700:4=0x607a0020").stderr)


ksft.main()
