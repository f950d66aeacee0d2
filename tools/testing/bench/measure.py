#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Usage: measure.py BENCH_MODULES [PART...]

Runs in the guest, on the reference CPU, and writes results.json into the share.
"""

import array
import cmath
import contextlib
import json
import math
import os
import pathlib
import random
import re
import socket
import struct
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from board import PROGRAMS, Axis, Failure, Meter, cruise

Result = dict[str, Any]

RATES = [25000, 50000, 100000, 200000, 400000, 800000]
PROCESS_RATES = RATES[:3]
SECONDS = 0.5
EDGES = 400000
STEPPING = ["motor=ideal", "encoder=0", "pulse_ns=100"]
STEADY, SWING = 100000, 8000
PLAIN_PORT = 5021
DEVICE = "cia402.0"
DRIVERS = pathlib.Path("/sys/bus/platform/drivers")


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


@contextlib.contextmanager
def running(program: str, *arguments: object) -> Iterator["subprocess.Popen[bytes]"]:
    with subprocess.Popen([PROGRAMS / program, *map(str, arguments)],
                          stdout=subprocess.PIPE) as process:
        if not process.stdout or not process.stdout.readline():
            raise Failure(f"{program} did not start")
        try:
            yield process
        finally:
            process.terminate()


def bench_module(name: str) -> str:
    return f"{sys.argv[1]}/cia402-{name}.ko"


class Board(Axis):
    """The virtual board's files, which are numbers as an axis's are."""

    def __init__(self, number: int = 0) -> None:
        self.path = pathlib.Path(f"/sys/kernel/debug/cia402-sim/{number}")

    def stats(self) -> list[int]:
        return [int(word) for word in (self.path / "pulse_stats").read_text().split()]

    def rate(self, during: Callable[[], Any]) -> tuple[float, Any]:
        began, pulses = time.monotonic(), self.get("pulses")
        result = during()
        return (self.get("pulses") - pulses) / (time.monotonic() - began), result

    def edge_errors(self, rate: int) -> Result:
        """How late the pulses come, against an even train through the earliest of them."""
        began = time.monotonic_ns()
        self.set(pulse_stats=0)
        time.sleep(SECONDS)
        log = array.array("q", (self.path / "edge_log").read_bytes())
        times = [at for at in log[:round(rate * SECONDS)] if at > began]
        errors = sorted(at - n * 1000000000 // rate for n, at in enumerate(times))
        return {"p999_ns": errors[len(errors) * 999 // 1000 - 1] - errors[0],
                "worst_ns": errors[-1] - errors[0]}


def remove_board() -> None:
    if os.path.exists("/sys/module/cia402_sim"):
        run("rmmod", "cia402_sim")


def new_board(*parameters: str) -> tuple[Axis, Board]:
    remove_board()
    time.sleep(0.3)
    run("insmod", os.environ["CIA402_MODULES"] + "/cia402-sim.ko", *parameters)
    time.sleep(0.3)
    return Axis(0), Board()


def ready(axis: Axis) -> None:
    axis.set(profile_acceleration=10000000)
    axis.enable()


def hangs() -> int:
    """How often the kernel has found its timer interrupt overrun."""
    return sum(map(int, re.findall(r"nr_hangs\s*: (\d+)",
                                   pathlib.Path("/proc/timer_list").read_text())))


def driver(meter: Meter, *parameters: str) -> Result:
    results = {}
    for rate in RATES:
        axis, board = new_board(*STEPPING, *parameters)
        board.set(stopwatch=0)
        ready(axis)
        before = hangs()
        result = cruise(axis, rate, meter)
        results[str(rate)] = result._asdict() | {"hangs": hangs() - before,
                                                 "lost": result.steps - board.get("shaft")}
    return results


def both_edges(meter: Meter) -> Result:
    return driver(meter, "both_edges=1")


def edge_times(meter: Meter) -> Result:
    results = {}
    # Just off the round rates, the pulses meet the ticks at every phase.
    for rate in (rate - 13 for rate in RATES):
        axis, board = new_board(*STEPPING, f"edge_log={EDGES}")
        board.set(stopwatch=0)
        ready(axis)
        axis.start(rate, SECONDS)
        axis.reach(rate)
        results[str(rate)] = board.edge_errors(rate)
    return results


def free_pins() -> Board:
    board = new_board(*STEPPING)[1]
    (DRIVERS / "cia402/unbind").write_text(DEVICE)
    board.set(stopwatch=0)
    return board


def bare_timer(meter: Meter, *parameters: str) -> Result:
    results = {}
    board = free_pins()
    (DRIVERS.parent / "devices" / DEVICE / "driver_override").write_text("cia402-bare-timer")
    for rate in RATES:
        before = hangs()
        run("insmod", bench_module("bare-timer"), f"interval_ns={1000000000 // rate}",
            *parameters)
        held, cpu = board.rate(meter.share)
        run("rmmod", "cia402_bare_timer")
        results[str(rate)] = {"cpu": cpu, "held": abs(held), "hangs": hangs() - before}
    return results


def catching_up(meter: Meter) -> Result:
    return bare_timer(meter, "catch_up=1")


def process(meter: Meter) -> Result:
    results = {}
    board = free_pins()
    chip = next(pathlib.Path("/sys/devices/platform/cia402-sim.0").glob("gpiochip*"))
    for rate in PROCESS_RATES:
        with running("gpio-process", f"/dev/{chip.name}", 0, 1000000000 // rate, 2000):
            time.sleep(0.11)
            held, cpu = board.rate(meter.share)
        results[str(rate)] = {"cpu": cpu, "held": abs(held)}
    return results


def requests(port: int, clients: int, seconds: float = SECONDS) -> int:
    return int(run(PROGRAMS / "modbus-load", port, clients, round(seconds * 1000)))


def four_axes(meter: Meter) -> Result:
    new_board(*STEPPING, "axes=4")
    axes, boards = [Axis(n) for n in range(4)], [Board(n) for n in range(4)]
    for axis, board in zip(axes, boards):
        board.set(stopwatch=0)
        ready(axis)
    requests(502, 1, 0.01)
    before = hangs()
    steps = [axis.start(400000, 2 * SECONDS + 0.2) for axis in axes]
    axes[-1].reach(400000)
    result = {"cpu": meter.share(), "requests": requests(502, 1)}
    for axis in axes:
        axis.finish()
    return result | {
        "lost": sum(abs(wanted - board.get("shaft")) for wanted, board in zip(steps, boards)),
        "overruns": sum(axis.get("overruns") for axis in axes),
        "worst_lateness_ns": max(axis.get("worst_lateness") for axis in axes),
        "hangs": hangs() - before}


def first_pulse(meter: Meter) -> Result:
    axis, board = new_board(*STEPPING)
    axis.enable()
    axis.set(profile_velocity=16000, target_position=16)
    dice, delays = random.Random(402), []
    with socket.create_connection(("127.0.0.1", 502)) as plc:
        for _ in range(500):
            axis.set(controlword=0x4f)
            board.set(pulse_stats=0)
            time.sleep(dice.uniform(0, 0.001))
            began = time.monotonic_ns()
            plc.sendall(struct.pack(">HHHBBHH", 1, 0, 6, 1, 6, 1040, 0x5f))
            plc.recv(256)
            axis.finish()
            delays.append(board.stats()[1] - began)
    if min(delays) < 0:
        raise Failure("a move sent no pulse")
    return {"worst_ns": max(delays)}


def encoder(meter: Meter) -> Result:
    results = {}
    for rate in 1000, 99987, 399987:
        axis, board = new_board("motor=ideal", "pulse_ns=100")
        # One step a count, only reported; and the shaft leaves the lines to the generator.
        axis.set(encoder_cpr=3200, following_error_reaction_code=1)
        board.set(stopwatch=0, jam=1)
        ready(axis)
        axis.start(rate, SECONDS)
        axis.reach(rate)
        before, edges = hangs(), round(200000 * SECONDS)
        (board.path / "encoder_signal").write_text(f"5000 {edges}")
        time.sleep(SECONDS + 0.01)
        results[str(rate)] = {"edges": edges, "lost": edges - axis.get("position_actual_value"),
                              "errors": axis.get("encoder_errors"), "hangs": hangs() - before}
    return results


def timed(name: str, *parameters: str) -> Result:
    run("insmod", bench_module(f"time-{name}"), *parameters)
    folder = pathlib.Path(f"/sys/module/cia402_time_{name}/parameters")
    result = {key: int((folder / key).read_text()) for key in ("mean_ns", "worst_ns")}
    run("rmmod", f"cia402_time_{name}")
    return result


def trajectory(meter: Meter) -> Result:
    return {"trapezoid": timed("trajectory"), "s_curve": timed("trajectory", "smooth=1")}


def speed_gain(axis: Axis, board: Board, hz: int) -> float:
    """The shaft's speed over the target's, for a small sine on top of a steady speed."""
    began, seen = time.monotonic(), []
    for ms in range(1, 301):
        time.sleep(max(0.0, began + ms / 1000 - time.monotonic()))
        axis.set(target_velocity=round(STEADY + SWING * math.sin(2 * math.pi * hz * ms / 1000)))
        seen.append((board.get("speed") - STEADY, time.monotonic()))
    return abs(sum(speed * cmath.exp(-2j * math.pi * hz * at)
                   for speed, at in seen[100:])) / 100 / SWING


def servo(meter: Meter) -> Result:
    axis, board = new_board("stage=three-phase")
    axis.set(acceleration_feed_forward=0, position_loop_gain=1, csv_scale_correction=1)
    ready(axis)
    cpu = meter.share()
    axis.set(modes_of_operation=9, target_velocity=STEADY)
    time.sleep(0.2)
    gains = {str(hz): speed_gain(axis, board, hz) for hz in range(20, 301, 20)}
    if axis.get("last_error_code"):
        raise Failure("the servo had a fault")
    rate = axis.get("stage_update_rate")
    remove_board()
    return {"gains": gains, "cpu": cpu, "rate": rate, "update": timed("control")}


def exchange(meter: Meter) -> Result:
    new_board("motor=ideal", "pulse_ns=100")
    target, word = map(int, run(PROGRAMS / "time-exchange").split())
    return {"target_ns": target, "word_ns": word}


def private_kb() -> int:
    pid = int(pathlib.Path("/run/cia402-modbusd.pid").read_text())
    rollup = pathlib.Path(f"/proc/{pid}/smaps_rollup").read_text()
    return sum(map(int, re.findall(r"Private_\w+:\s+(\d+)", rollup)))


def bridge(meter: Meter) -> Result:
    new_board()
    results: Result = {}
    with running("plain-server", PLAIN_PORT):
        for clients in 1, 32:
            results[str(clients)] = {"bridge": requests(502, clients),
                                     "plain": requests(PLAIN_PORT, clients)}
    results["private_kb"] = private_kb()
    results["load"] = 3 * requests(502, 32, 3)
    results["private_kb_after"] = private_kb()
    return results


def idle(meter: Meter) -> Result:
    new_board()
    return {"cpu": meter.share()}


def main() -> None:
    every: list[Callable[[Meter], Result]] = [
        idle, driver, both_edges, edge_times, four_axes, first_pulse, encoder, trajectory,
        exchange, servo, bridge, process, bare_timer, catching_up]
    parts = {part.__name__: part for part in every}
    if unknown := set(sys.argv[2:]) - set(parts):
        sys.exit(f"no part {min(unknown)}; there are: {' '.join(parts)}")

    remove_board()
    time.sleep(1)
    Meter(0.01)
    meter = Meter(SECONDS)
    results: Result = {"kernel": os.uname().release}
    for name in sys.argv[2:] or parts:
        print("measuring", name, file=sys.stderr, flush=True)
        results[name] = parts[name](meter)
    with open(os.environ["VM_SHARE"] + "/results.json", "w") as file:
        print(json.dumps(results, indent=1), file=file)


main()
