#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Every register of the CSD MT, against figures from its manual and Documentation/compatibility."""

import ksft
from rig import WORD_ORDER, RigTest

U16, I16, U32, I32 = (1, False), (1, True), (2, False), (2, True)
ANY_U16, ANY_I32 = [(0, 0xffff)], [(-2**31, 2**31 - 1)]
RAMP, FLAG, DELAY = [(2000, 10000000)], [(0, 1)], [(0, 1000)]


def only(*values):
    return [(value, value) for value in values]


# Address: type, and the value on a fresh virtual board.
READ_ONLY = {
    1001: (U16, 0x0270), 1002: (I16, 0), 1004: (I32, 0), 1006: (U16, 0), 1007: (U16, 0),
    1008: (U32, 0), 1010: (U32, 0), 1014: (I32, 0), 1016: (I32, 0), 1018: (U16, 0), 1020: (I32, 0),
    1117: (U16, 4), 1118: (U16, 400), 1119: (U16, 500), 1120: (U16, 1), 1124: (I16, 25),
    1152: (U32, 51), 1154: (U32, 402), 1156: (U32, 1), 1158: (U32, 100000),
    **{address: (U16, 0) for address in (*range(1220, 1240), 1250, 1251, 1252)},
}

# Address: type, default, and the runs of valid values.
WRITABLE = {
    1040: (U16, 0, ANY_U16), 1041: (I16, 0, [(0, 3), (6, 6), (8, 9)]), 1042: (I32, 0, ANY_I32),
    1044: (U32, 24000, [(0, 800000)]), 1046: (U32, 640000, RAMP),
    1048: (I32, 0, [(-800000, 800000)]),
    1050: (I16, 0, [(-2, 14), (17, 30), (33, 35), (37, 37)]), 1052: (U32, 16001, [(1, 400000)]),
    1054: (U32, 0, [(0, 16000)]), 1056: (U32, 2000, RAMP), 1058: (I32, 0, ANY_I32),
    1062: (U16, 21300, ANY_U16), 1063: (U16, 50, ANY_U16), 1064: (U16, 21300, ANY_U16),
    1065: (U16, 50, ANY_U16), 1066: (U16, 0, [(0, 37)]),
    1067: (U16, 0, [(halt << 4, halt << 4 | 8) for halt in (0, 1, 3, 5, 7)]),
    1068: (I32, 0, ANY_I32), 1070: (I32, 0, ANY_I32), 1072: (U32, 640000, RAMP),
    1074: (U32, 0, [(0, 400000)]), 1080: (U16, 70, [(0, 120)]),
    1081: (U16, 12800, only(400, 800, 1600, 3200, 6400, 12800)), 1082: (U16, 0, only(0)),
    1083: (U16, 1, only(1)), 1084: (U16, 3, [(0, 5)]), 1085: (U16, 0, [(0, 2), (17, 17)]),
    1086: (U16, 0, [(0, 2)]), 1087: (U16, 0, [(0, 31)]), 1088: (U16, 31, [(0, 31)]),
    1089: (U16, 27, only(0x1b, 0x1f, 0x23, 0x27, 0x5b, 0x5f, 0x63, 0x67)),
    1090: (U32, 712617, [(0, 999999)]), 1092: (U16, 0, FLAG), 1093: (U16, 100, DELAY),
    1094: (U16, 100, DELAY), 1095: (U16, 0, DELAY), 1096: (U16, 230, DELAY),
    1097: (U16, 0, [(0, 0), (100, 32000)]), 1104: (U16, 80, ANY_U16), 1105: (U16, 0, FLAG),
    1106: (U16, 0, FLAG), 1107: (U16, 0, FLAG), 1108: (U16, 0, [(0, 3)]),
    1109: (U16, 100, only(*range(0, 301, 50))), 1110: (U32, 32000, [(1, 64000)]),
    1112: (U16, 50, [(0, 100)]),
    1113: (U16, 100, [(1, 2), (4, 5), *only(8, 10, 20, 25, 40, 50, 100, 200)]),
    1114: (U16, 0, FLAG), 1115: (U16, 64, [(0, 255)]), 1116: (U16, 0, [(0, 32000)]),
    1121: (U16, 400, [(400, 4000)]), 1122: (U16, 0, ANY_U16), 1123: (U16, 0, FLAG),
    1125: (U16, 85, [(50, 85)]), 1126: (U16, 98, [(50, 105)]),
    # The guest's loopback interface.
    **{1130 + n: (U16, octet, [(0, 255)])
       for n, octet in enumerate((127, 0, 0, 1, 255, 0, 0, 0, 0, 0, 0, 0))},
}

# These always read 0. Address: a value that is taken, and some that are not.
COMMANDS = {1240: (1, [2]), 1260: (0, [1, 0x1110, 0x1112, 0x6172, 0x6174]),
            1261: (0x6f6c, [1, 0x6f6b, 0x6f6d])}


class LowWordFirst(RigTest):
    order = 1

    def setUp(self):
        super().setUp()
        self.plc.write(WORD_ORDER, self.order)

    def encode(self, kind, value):
        """None if the type cannot hold the value."""
        size, signed = kind
        try:
            data = value.to_bytes(2 * size, "big", signed=signed)
        except OverflowError:
            return None
        registers = [int.from_bytes(data[n:n + 2], "big") for n in range(0, len(data), 2)]
        return registers[::-1] if self.order else registers

    def assertHolds(self, address, kind, value):
        self.assertEqual(self.plc.read_block(address, kind[0]), self.encode(kind, value))

    def test_read_only_registers_have_their_values_and_refuse_others(self):
        for address, (kind, value) in READ_ONLY.items():
            with self.subTest(address=address):
                self.assertRefused(2, self.plc.write_block, address, self.encode(kind, value + 1))
                self.assertRefused(2, self.plc.write, address, self.encode(kind, value)[0])
                self.assertHolds(address, kind, value)

    def test_writable_registers_take_both_ends_of_each_range_and_not_one_past(self):
        for address, (kind, default, ranges) in WRITABLE.items():
            with self.subTest(address=address):
                self.assertHolds(address, kind, default)
                for low, high in ranges:
                    for end, past in (low, low - 1), (high, high + 1):
                        self.plc.write_block(address, self.encode(kind, end))
                        if self.encode(kind, past):
                            self.assertRefused(3, self.plc.write_block, address,
                                               self.encode(kind, past))
                        self.assertHolds(address, kind, end)
                self.plc.write_block(address, self.encode(kind, default))

    def test_the_word_order_and_the_commands(self):
        self.assertRefused(3, self.plc.write, WORD_ORDER, 2)
        self.assertEqual(self.plc.read(WORD_ORDER), self.order)
        for address, (taken, refused) in COMMANDS.items():
            for value in refused:
                self.assertRefused(3, self.plc.write, address, value)
            self.plc.write(address, taken)
            self.assertEqual(self.plc.read(address), 0)
        self.assertEqual(self.plc.read(WORD_ORDER), 1)

    def test_all_other_addresses_are_holes(self):
        used = {WORD_ORDER, *COMMANDS}
        for address, ((size, _), *_) in {**READ_ONLY, **WRITABLE}.items():
            used.update(range(address, address + size))
        for address in set(range(1000, 1300)) - used:
            self.assertRefused(2, self.plc.write, address, 0)
            self.assertEqual(self.plc.read(address), 0)

    def test_the_whole_map_can_be_rewritten_during_a_move_to_no_effect(self):
        self.od.modes_of_operation, self.od.target_position = 1, 20000
        for word in 0x06, 0x5f:
            self.od.controlword = word
        while not self.od.statusword & 0x0400:
            for address in 1040, 1170:
                self.plc.write_block(address, self.plc.read_block(address, 123))
            self.assertShaft(10000, 10000)
        self.assertEqual(self.board.stats().count, 20000)


class HighWordFirst(LowWordFirst):
    order = 0


ksft.main()
