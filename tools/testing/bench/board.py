#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Finds the top rate of a real axis. THE MOTOR TURNS: couple it to nothing.

At each rate it cruises for a while, and prints the CPU that this takes and the
driver's own counters. The axis has to be disabled, and is left so.
"""

import argparse
import contextlib
import os
import pathlib
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

PROGRAMS = pathlib.Path(__file__).resolve().parents[3] / "build/bench/bin"
BINS = [f"lateness_under_{2 << power}us" for power in range(7)] + ["lateness_from_128us"]
RATES = [12500, 25000, 50000, 100000, 200000, 400000, 600000, 800000]
ENABLED, FAULT, REACHED = 1 << 2, 1 << 3, 1 << 10
# A move cruises for this much longer than it is measured.
SPARE_SECONDS = 0.2
# A quarter of a full step, at the default resolution.
SAFE_STEPS_LATE = 16
SAFE_CPU = 0.7


class Failure(Exception):
    pass


class Axis:
    def __init__(self, number: int) -> None:
        self.path = pathlib.Path(f"/sys/class/cia402/cia402-{number}/od")

    def get(self, name: str) -> int:
        return int((self.path / name).read_text())

    def set(self, **values: int) -> None:
        for name, value in values.items():
            (self.path / name).write_text(str(value))

    def wait(self, what: str, done: Callable[[], object], seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not done():
            if self.get("statusword") & FAULT:
                raise Failure(f"the drive has fault {self.get('last_error_code'):#06x}")
            if time.monotonic() > deadline:
                raise Failure(f"the axis did not {what} within {seconds:.0f} s")
            time.sleep(0.005)

    def enable(self) -> None:
        self.set(modes_of_operation=1)
        for word in 0x06, 0x07, 0x0f:
            self.set(controlword=word)
        self.wait("enable", lambda: self.get("statusword") & ENABLED, 5)

    def ramp_seconds(self, rate: int) -> float:
        return abs(rate) / self.get("profile_acceleration")

    def start(self, rate: int, seconds: float) -> int:
        """Starts a move with that long a cruise, and returns its steps."""
        steps = round(rate * (self.ramp_seconds(rate) + seconds + SPARE_SECONDS))
        self.set(profile_velocity=abs(rate), target_position=steps, controlword=0x5f)
        self.set(controlword=0x4f)
        return steps

    def reach(self, rate: int) -> None:
        self.wait(f"reach {abs(rate)} steps/s", lambda: self.get("velocity_demand_value") == rate,
                  5 + 2 * self.ramp_seconds(rate))
        time.sleep(0.005)

    def finish(self) -> None:
        self.wait("stop", lambda: self.get("statusword") & REACHED, 600)


class Meter:
    """CPU time, as what lowest-priority counting threads lose against the quiet machine."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.quiet = self.count()

    def count(self) -> list[int]:
        command = [str(PROGRAMS / "spare-time")]
        counters = [subprocess.Popen(command + [str(cpu), str(round(self.seconds * 1000))],
                                     stdout=subprocess.PIPE) for cpu in os.sched_getaffinity(0)]
        return [int(counter.communicate()[0]) for counter in counters]

    def share(self) -> float:
        """In CPUs: 1 is all of one."""
        return sum(1 - now / quiet for now, quiet in zip(self.count(), self.quiet))


class Cruise(NamedTuple):
    steps: int
    cpu: float
    histogram: list[int]
    worst_lateness_ns: int
    overruns: int
    mean_tick_ns: int
    worst_tick_ns: int


def cruise(axis: Axis, rate: int, meter: Meter) -> Cruise:
    steps = axis.start(rate, meter.seconds)
    axis.reach(rate)
    axis.set(reset_timing=1)
    result = Cruise(steps, meter.share(), [axis.get(name) for name in BINS],
                    *map(axis.get, ("worst_lateness", "overruns", "mean_tick_time",
                                    "worst_tick_time")))
    axis.finish()
    return result


@contextlib.contextmanager
def enabled(axis: Axis) -> Iterator[None]:
    """Afterwards, however it ends, the axis is stopped and has its settings back."""
    if axis.get("statusword") & (ENABLED | FAULT):
        raise Failure("the axis is enabled or has a fault; it has to be free and disabled")
    saved = {name: axis.get(name) for name in ("modes_of_operation", "profile_velocity",
                                               "profile_deceleration", "target_position",
                                               "motion_profile_type")}
    try:
        axis.set(profile_deceleration=axis.get("profile_acceleration"), motion_profile_type=0)
        axis.enable()
        yield
    finally:
        try:
            if axis.get("statusword") & ENABLED:
                axis.set(controlword=0x10f)
                axis.finish()
        finally:
            axis.set(controlword=0, **saved)


def verdict(rate: int, result: Cruise, steps_per_revolution: int) -> str:
    if result.overruns:
        return "overruns"
    if result.worst_lateness_ns * rate > SAFE_STEPS_LATE * steps_per_revolution / 12800 * 1e9:
        return "too late"
    return "too much CPU" if result.cpu > SAFE_CPU else "ok"


def survey(axis: Axis, top: int, seconds: float) -> int:
    """Returns the highest rate that was fine, as all below it were."""
    top = min(top, axis.get("max_stage_velocity"))
    meter, safe = Meter(seconds), 0
    with enabled(axis):
        print("steps/s    CPU  worst us  overruns  tick us  late under 2, 4 .. 128 us, and more")
        for number, rate in enumerate([rate for rate in RATES if rate < top] + [top]):
            result = cruise(axis, -rate if number % 2 else rate, meter)
            judged = verdict(rate, result, axis.get("steps_per_revolution"))
            print(f"{rate:7} {result.cpu:6.1%} {result.worst_lateness_ns / 1000:9.1f} "
                  f"{result.overruns:9} {result.worst_tick_ns / 1000:8.1f} ", *result.histogram,
                  f" {judged}", flush=True)
            if judged != "ok":
                break
            safe = rate
    return safe


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("axis", type=int, help="the N of /dev/cia402-N")
    parser.add_argument("top", type=int, help="the highest rate to try, in steps/s")
    parser.add_argument("--seconds", type=float, default=10, help="at each rate (default 10)")
    options = parser.parse_args()
    if not 1 <= options.top <= RATES[-1] or not 0.01 <= options.seconds <= 60:
        parser.error(f"the rate goes from 1 to {RATES[-1]}, and the seconds from 0.01 to 60")
    if not (PROGRAMS / "spare-time").exists():
        sys.exit("spare-time is not built: run make -C tools/testing/bench")

    for number in signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, signal.default_int_handler)
    try:
        safe = survey(Axis(options.axis), options.top, options.seconds)
    except (Failure, OSError, KeyboardInterrupt) as problem:
        sys.exit(f"axis {options.axis}: {str(problem) or 'interrupted'}")
    if not safe:
        sys.exit("No rate was fine.")
    print(f"Safe top rate: {safe} steps/s")


if __name__ == "__main__":
    main()
