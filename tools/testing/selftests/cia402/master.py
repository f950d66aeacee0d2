# SPDX-License-Identifier: GPL-2.0-only
"""A motion controller on the character device, with the default process images."""

import collections
import fcntl
import os
import struct
import time

from rig import sysfs

EXCHANGE = 0xc0a0c407
CSP, CSV = 8, 9

Reply = collections.namedtuple("Reply", "status mode position")


def sleep_until(moment):
    time.sleep(max(0, moment - time.monotonic()))


class Master:
    def __init__(self, cycle_ms, synchronous=True, axis=0):
        self.fd = os.open(f"/dev/cia402-{axis}", os.O_RDWR)
        self.period = cycle_ms / 1000
        self.od = sysfs(axis)
        self.od.interpolation_time_period_value = cycle_ms
        self.od.output_sync_mode = int(synchronous)
        self.od.network_state = 2
        self.due = time.monotonic()

    def close(self):
        os.close(self.fd)

    def cycle(self, control, mode, target=0, jitter=0.0):
        """Waits for the next cycle, plus that part of one, and exchanges."""
        self.due += self.period
        sleep_until(self.due + jitter * self.period)
        exchange = bytearray(struct.pack("<IH10xHbxi136x", 0, 8, control, mode, target))
        fcntl.ioctl(self.fd, EXCHANGE, exchange)
        return Reply(*struct.unpack_from("<Hbxi", exchange, 80))

    def skip(self):
        self.due += self.period

    def enable(self, mode, control=0x0f):
        reply = self.cycle(0x06, mode)
        for _ in range(1000):
            reply = self.cycle(control, mode, reply.position)
            if reply.status & 0x6f == 0x27:
                return reply
        raise AssertionError(f"not enabled: {reply}")
