#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""cia402-modbusd: what each request means."""

import time

from pymodbus.mei_message import ReadDeviceInformationRequest
from pymodbus.register_read_message import ReadWriteMultipleRegistersRequest
from pymodbus.register_write_message import MaskWriteRegisterRequest

import ksft
from rig import (ACCELERATION, CONTROL, MODE, POSITION, PP, SPEED, STATUS, TARGET,
                 TARGET_VELOCITY, WORD_ORDER, Board, Bridge, Plc, RigTest, Wire, run, words)


def block(control, target, speed=24000, acceleration=640000):
    """Registers 1040 to 1049, in profile position mode."""
    return [control, PP, *words(target), *words(speed), *words(acceleration), 0, 0]


def write_and_read(plc, address, values, read_address, count):
    return plc.execute(ReadWriteMultipleRegistersRequest(
        write_address=address, write_registers=values, read_address=read_address,
        read_count=count)).registers


class Functions(RigTest):
    def test_one_axis_answers_every_unit_id_and_echoes_it(self):
        wire = self.keep(Wire())
        for unit in 0, 1, 2, 247, 255:
            wire.socket.sendall(wire.frame("03 03e9 0001", 0xbeef, unit))
            self.assertEqual(wire.receive(), (0xbeef, unit, "03020270"))

    def test_with_several_axes_the_unit_id_picks_one(self):
        self.new_board("axes=2")
        self.keep(Bridge(0, 1))
        for unit, target in (0, 100), (1, 100), (255, 100), (2, -70):
            plc = self.keep(Plc(Bridge.PORT, unit))
            plc.enable(PP)
            plc.move(target)
        self.assertEqual((Board(0).pulses, Board(1).pulses), (300, -70))
        self.assertRefused(0x0b, self.keep(Plc(Bridge.PORT, 3)).read, STATUS)

    def test_holes_read_as_0_and_shift_nothing_with_fc3_or_fc4(self):
        self.board.shaft = 0x12340
        time.sleep(0.3)
        self.plc.write(MODE, PP)
        expected = [0x0270, PP, 0, 0x2340, 0x0001] + [0] * 16
        self.assertEqual(self.plc.read_block(1001, 21), expected)
        self.assertEqual(self.plc.client.read_input_registers(1001, 21, 1).registers, expected)
        self.assertEqual(self.plc.read_block(1005, 1), [1])
        self.assertEqual(self.plc.read_block(1275, 25), [0] * 25)

    def test_fc23_replies_with_the_effect_of_its_own_write(self):
        self.assertEqual(write_and_read(self.plc, CONTROL, [6], STATUS, 1), [0x0231])
        self.assertEqual(write_and_read(self.plc, 1039, [55, 7], 1039, 2), [0, 7])

    def test_fc22_changes_only_the_masked_bits(self):
        self.plc.write(CONTROL, 0x0106)
        self.plc.execute(MaskWriteRegisterRequest(CONTROL, 0xfffe, 0x0041))
        self.assertEqual((self.plc.read(CONTROL), self.plc.status), (0x0107, 0x0233))
        self.plc.write32(TARGET, 0x01234567)
        self.plc.execute(MaskWriteRegisterRequest(TARGET, 0xff00, 0x00aa))
        self.plc.execute(MaskWriteRegisterRequest(TARGET, 0x0fff, 0xb000))
        self.plc.execute(MaskWriteRegisterRequest(TARGET + 1, 0x7fff, 0x8000))
        self.assertEqual(self.od.target_position, 0x8123b5aa - 2**32)

    def test_fc43_identifies_the_drive(self):
        version = run("cia402-modbusd", "--version").stdout.split()[1].encode()
        reply = self.plc.execute(ReadDeviceInformationRequest(1, 0))
        self.assertEqual(reply.information, {0: b"cia402", 1: b"cia402-modbusd", 2: version})
        reply = self.plc.execute(ReadDeviceInformationRequest(4, 2))
        self.assertEqual(reply.information, {2: version})

    def test_each_bad_request_gets_its_exception_at_once(self):
        wire = self.keep(Wire())
        began = time.monotonic()
        for request, reply in (
                ("01 0000 0001", "8101"), ("05 0000 ff00", "8501"), ("11", "9101"),
                ("83 03e9 0001", "8301"), ("2b 0d 01 00", "ab01"), ("00", "8001"),
                ("03 03e7 0002", "8302"), ("04 0513 0002", "8402"), ("03 ffff 007d", "8302"),
                ("06 03e9 0270", "8602"), ("06 03eb 0000", "8602"), ("06 03ec 0000", "8602"),
                ("10 03e9 0001 02 0271", "9002"), ("16 0000 0000 0000", "9602"),
                ("2b 0e 04 09", "ab02"), ("2b 0e 05 00", "ab03"),
                ("03 03e9 0000", "8303"), ("03 03e9 007e", "8303"), ("03 03e9", "8303"),
                ("03 03e9 0001 00", "8303"), ("06 0411 0007", "8603"), ("06 0411 0101", "8603"),
                ("10 0412 0002 04 0001", "9003"), ("10 0412 0002 02 0001", "9003"),
                ("10 0412 0000 00", "9003"), ("10 0412", "9003"), ("16 0410 0000", "9603"),
                ("17 03e9 0001 0412 0002 04 0001", "9703"), ("17 03e9", "9703"),
                ("17 03e9 0000 0412 0002 04 0001 0000", "9703")):
            self.assertEqual(wire.ask(request), reply, request)
        self.assertLess(time.monotonic() - began, 0.25)
        self.assertEqual(self.od.target_position, 0)

    def test_a_bad_count_goes_before_a_bad_address(self):
        self.assertEqual(self.keep(Wire()).ask("17 03e9 0000 0001 0001 02 0000"), "9703")

    def test_the_log_names_register_and_cause_but_cannot_be_flooded(self):
        bridge = self.keep(Bridge())
        plc = self.keep(Plc(Bridge.PORT))
        for _ in range(100):
            self.assertRefused(3, plc.write32, ACCELERATION, 1999)
        self.assertIn("127.0.0.1: axis 0: register 1046: profile_acceleration (6083:00) = 1999: "
                      "the value is too low; valid values: 2000 to 10000000 steps/s^2",
                      bridge.log())
        self.assertEqual(bridge.log().count("1046"), 10)


class Transactions(RigTest):
    def test_a_bad_value_leaves_the_whole_block_unwritten(self):
        self.assertRefused(3, self.plc.write_block, CONTROL, block(6, 1234, acceleration=1))
        self.assertEqual((self.od.target_position, self.od.modes_of_operation), (0, 0))
        self.assertEqual(self.plc.status, 0x0270)

    def test_one_block_with_a_set_point_moves_to_its_own_target(self):
        self.plc.enable(PP)
        self.plc.write32(TARGET, -999)
        self.plc.write_block(CONTROL, block(0x1f, 4321))
        self.plc.wait_reached()
        self.assertEqual((self.board.pulses, self.board.stats().count), (4321, 4321))

    def test_a_block_rewritten_every_scan_moves_once(self):
        self.plc.enable(PP)
        for _ in range(500):
            self.plc.write_block(CONTROL, block(0x5f, 100))
            time.sleep(0.002)
        self.assertEqual(self.board.stats().count, 100)

    def test_a_block_skips_holes_and_unchanged_read_only_registers(self):
        self.board.shaft = -800
        time.sleep(0.3)
        image = self.plc.read_block(1000, 123)
        image[TARGET - 1000], image[1003 - 1000] = 42, 0xffff
        self.plc.write_block(1000, image)
        self.assertEqual((self.od.target_position, self.plc.read32(POSITION)), (42, -800))
        self.plc.write_block(POSITION + 1, [0xffff])
        self.assertRefused(2, self.plc.write_block, POSITION, [0])

    def test_a_stop_is_carried_out_although_its_request_is_refused(self):
        for code, request in (
                (3, lambda: self.plc.write_block(CONTROL, [0] * 10)),
                (2, lambda: self.plc.write_block(990, [0] * 51)),
                (2, lambda: write_and_read(self.plc, CONTROL, [0], 2000, 1)),
                (3, lambda: self.plc.write_block(CONTROL, block(0x10f, 0, acceleration=0)))):
            self.new_board()
            self.plc.enable(PP)
            self.plc.start(1000000)
            time.sleep(0.1)
            self.assertRefused(code, request)
            time.sleep(0.05)
            self.assertStill()
            self.assertEqual((self.od.target_position, self.od.modes_of_operation), (1000000, PP))


class WordOrder(RigTest):
    def test_values_arrive_whole_in_both_word_orders(self):
        for order, value, registers in ((1, 0x00010002, [2, 1]), (1, -2, [0xfffe, 0xffff]),
                                        (0, 0x00010002, [1, 2]), (0, -2, [0xffff, 0xfffe])):
            self.plc.write(WORD_ORDER, order)
            for address, name in (TARGET, "target_position"), (TARGET_VELOCITY, "target_velocity"):
                self.plc.write_block(address, registers)
                self.assertEqual(getattr(self.od, name), value)
                self.assertEqual(self.plc.read_block(address, 2), registers)

    def test_a_value_written_by_words_never_takes_effect_in_part(self):
        for order, first, second in (1, 0, 1), (0, 1, 0):
            self.new_board()
            self.plc.spin(65535)
            self.plc.write(WORD_ORDER, order)
            self.board.pulse_stats = 0
            self.plc.write(TARGET_VELOCITY, first)
            time.sleep(0.1)
            self.assertEqual(self.od.target_velocity, 65535)
            self.plc.write(TARGET_VELOCITY + 1, second)
            time.sleep(0.1)
            self.assertEqual(self.od.target_velocity, 65536)
            stats = self.board.stats()
            self.assertLess(stats.longest - stats.shortest, 1000)

    def test_the_first_word_waits_for_an_address_not_a_connection(self):
        first = Plc()
        first.write(TARGET, 5)
        first.close()
        other = self.keep(Plc(source="127.0.0.2"))
        other.write(TARGET + 1, 2)
        self.assertEqual(self.od.target_position, 0x20000)
        self.plc.write(TARGET + 1, 1)
        self.assertEqual(self.od.target_position, 0x10005)

    def test_a_refused_request_neither_stores_nor_spends_a_first_word(self):
        self.plc.write(SPEED, 7)
        self.assertRefused(3, self.plc.write, SPEED + 1, 0x100)
        self.assertRefused(3, self.plc.write_block, MODE, [7, 0, 0, 9])
        self.plc.write(SPEED + 1, 1)
        self.assertEqual(self.od.profile_velocity, 0x10007)

    def test_time_a_whole_write_or_a_new_word_order_forgets_the_first_word(self):
        def there_and_back():
            self.plc.write(WORD_ORDER, 0)
            self.plc.write(WORD_ORDER, 1)

        other = self.keep(Plc(source="127.0.0.2"))
        for between, low in ((lambda: time.sleep(9.9), 5), (lambda: time.sleep(10.1), 3),
                             (lambda: self.plc.write32(TARGET, 4), 4), (there_and_back, 3),
                             (lambda: other.write32(TARGET, 6), 6),
                             (lambda: self.plc.write(WORD_ORDER, 1), 5)):
            self.plc.write32(TARGET, 3)
            self.plc.write(TARGET, 5)
            between()
            self.plc.write(TARGET + 1, 1)
            self.assertEqual(self.od.target_position, 0x10000 + low)

    def test_too_many_first_words_are_refused_rather_than_dropped(self):
        self.keep(Bridge())
        for host in range(1, 130):
            wire = Wire(Bridge.PORT, f"127.0.1.{host}")
            self.assertEqual(wire.ask("06 0412 0001"), "0604120001" if host <= 128 else "8606")
            wire.close()


ksft.main()
