#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""cia402-modbusd: clients that misbehave, devices that come and go, and its own end."""

import random
import socket
import time

import ksft
from rig import (CONTROL, ERROR_CODE, STATUS, WATCHDOG, Bridge, Plc, RigTest, Wire,
                 insert_board, remove_board, run, wait_for)

READ_STATUS, DISABLED = "03 03e9 0001", "03020270"


class Clients(RigTest):
    def assertServedAtOnce(self):
        # In virtual time only waiting takes time, so this does not depend on the machine.
        began = time.monotonic()
        self.assertEqual(self.plc.status, 0x0270)
        self.assertLess(time.monotonic() - began, 0.05)

    def test_requests_in_one_segment_or_a_byte_at_a_time_are_answered_in_order(self):
        wire = self.keep(Wire())
        data = (wire.frame(READ_STATUS, 1) + wire.frame("08 0000 1234", 2) +
                wire.frame("03 048a 0001", 3))
        for pieces in [data], [bytes([byte]) for byte in data]:
            for piece in pieces:
                wire.socket.sendall(piece)
                self.assertServedAtOnce()
                time.sleep(0.7)
            self.assertEqual([wire.receive() for _ in range(3)],
                             [(1, 1, DISABLED), (2, 1, "8801"), (3, 1, "03020001")])

    def test_what_is_not_modbus_ends_only_its_own_connection(self):
        for data in (b"GET / HTTP/1.1\r\n\r\n", bytes.fromhex("0001 0001 0006 01 0303e90001"),
                     bytes.fromhex("0001 0000 0001 01"), bytes.fromhex("0001 0000 00ff 01 03")):
            wire = self.keep(Wire())
            wire.socket.sendall(data)
            self.assertIsNone(wire.receive())
            self.assertServedAtOnce()

    def test_random_requests_each_get_one_reply(self):
        wire, rng = self.keep(Wire()), random.Random(402)
        for _ in range(2000):
            function = rng.choice([3, 4, 6, 16, 22, 23, 43, rng.randrange(128)])
            pdu = bytes([function]) + rng.randbytes(rng.choice([4, 6, rng.randrange(253)]))
            self.assertEqual(int(wire.ask(pdu.hex())[:2], 16) & 0x7f, function)

    def test_a_client_that_does_not_read_waits_alone_and_loses_nothing(self):
        wire = self.keep(Wire())
        wire.socket.sendall(b"".join(wire.frame("03 03e8 007d", n) for n in range(3000)))
        time.sleep(1)
        self.assertServedAtOnce()
        self.assertEqual([wire.receive()[0] for _ in range(3000)], list(range(3000)))

    def test_a_client_that_closes_its_side_first_still_gets_its_reply(self):
        wire = self.keep(Wire())
        wire.socket.sendall(wire.frame(READ_STATUS))
        wire.socket.shutdown(socket.SHUT_WR)
        self.assertEqual((wire.receive(), wire.receive()), ((1, 1, DISABLED), None))

    def test_silent_clients_make_way_and_the_controller_keeps_its_place(self):
        controller, reader = self.keep(Wire()), self.keep(Wire())
        controller.ask("06 0410 0000")
        reader.ask(READ_STATUS)
        silent = [self.keep(Wire()) for _ in range(200)]
        for wire in self.keep(Wire()), controller, reader:
            self.assertEqual(wire.ask(READ_STATUS), DISABLED)
        self.assertIsNone(silent[0].receive())

    def test_only_an_idle_controller_gives_way(self):
        self.keep(Bridge("--max-clients", 2))
        idle, active = self.keep(Wire(Bridge.PORT)), self.keep(Wire(Bridge.PORT))
        for wire in idle, active:
            wire.ask("06 0410 0000")
        self.assertIsNone(self.keep(Wire(Bridge.PORT)).receive())
        time.sleep(61)
        active.ask(READ_STATUS)
        self.assertEqual(self.keep(Wire(Bridge.PORT)).ask(READ_STATUS), DISABLED)
        self.assertEqual((idle.receive(), active.ask(READ_STATUS)), (None, DISABLED))

    def test_those_who_have_been_idle_longest_give_way_to_those_just_come(self):
        self.keep(Bridge("--max-clients", 3))
        writer, reader = self.keep(Wire(Bridge.PORT)), self.keep(Wire(Bridge.PORT))
        writer.ask("06 0410 0000")
        time.sleep(55)
        reader.ask(READ_STATUS)
        time.sleep(6)
        newcomers = [self.keep(Wire(Bridge.PORT)) for _ in range(3)]
        self.assertEqual([wire.ask(READ_STATUS) for wire in newcomers], [DISABLED] * 3)

    def test_a_plc_that_leaks_connections_replaces_its_own(self):
        self.keep(Bridge("--max-clients", 1))
        self.keep(Wire(Bridge.PORT)).ask("06 0410 0000")
        time.sleep(6)
        self.assertIsNone(self.keep(Wire(Bridge.PORT, "127.0.0.2")).receive())
        self.assertEqual(self.keep(Wire(Bridge.PORT)).ask(READ_STATUS), DISABLED)


class Lifetime(RigTest):
    def test_it_waits_for_a_device_and_recovers_when_one_comes_back(self):
        remove_board()
        bridge = self.keep(Bridge())
        plc = self.keep(Plc(Bridge.PORT))
        for _ in range(3):
            self.assertRefused(4, plc.read, STATUS)
            insert_board()
            plc.spin(20000)
            self.assertAlmostEqual(self.board.rate(0.1), 20000, delta=2)
            remove_board()
            time.sleep(0.01)
        self.assertEqual(bridge.log().count("waiting for axis 0"), 4)

    def test_a_disconnect_does_not_stop_the_motor_but_the_watchdog_does(self):
        self.plc.spin(30000)
        self.plc.close()
        self.assertAlmostEqual(self.board.rate(1), 30000, delta=2)

        plc = self.keep(Plc())
        plc.write(WATCHDOG, 100)
        for _ in range(10):
            time.sleep(0.09)
            self.assertEqual(plc.status, 0x0637)
        last_request = time.monotonic()
        for _ in range(10):
            time.sleep(0.02)
            run("cia402ctl", "set", "current_ratio=70")
            self.od.controlword = 0x0f
        self.assertAlmostEqual(self.board.stats().last / 1e9 - last_request, 0.1, delta=0.002)
        self.assertUnpowered()
        self.assertEqual((plc.status, plc.read(ERROR_CODE)), (0x1218, 0x8100))
        plc.write(CONTROL, 0x80)
        self.assertEqual(plc.status, 0x0270)

    def test_a_killed_bridge_stops_the_motor_and_a_stopped_one_does_not(self):
        self.plc.spin(20000)
        bridge = Bridge()
        bridge.close()
        self.assertEqual(bridge.process.returncode, 0)
        self.assertAlmostEqual(self.board.rate(0.1), 20000, delta=2)

        bridge = Bridge()
        bridge.process.kill()
        bridge.process.wait()
        self.assertFault(0x8100)

    def test_a_device_that_came_back_is_supervised_without_a_request(self):
        bridge = Bridge()
        self.new_board()
        wait_for(lambda: bridge.log().count("serving") == 2)
        self.plc.spin(20000)
        bridge.process.kill()
        bridge.process.wait()
        self.assertUnpowered()

    def test_it_listens_on_loopback_unless_told_otherwise(self):
        bridge = Bridge()
        self.assertEqual(run("ss", "-Hltn", "sport = 5020").stdout.split()[3], "127.0.0.1:5020")
        bridge.close()
        self.keep(Bridge("-l", "::1", "-l", "127.0.0.7"))
        for host in "::1", "127.0.0.7":
            with socket.create_connection((host, Bridge.PORT)) as client:
                client.sendall(Wire.frame(READ_STATUS))
                self.assertEqual(client.recv(100)[7:].hex(), DISABLED)

    def test_bad_options_are_named(self):
        for arguments, message in ((["-p", "70000"], "--port 70000: takes a number from 1 to"),
                                   (["-l", "plc"], "plc: not a numeric"),
                                   ([], "port 502: Address already in use")):
            result = run("cia402-modbusd", *arguments, check=False)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(message, result.stderr)


ksft.main()
