#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Usage: report.py RESULTS_JSON

Holds measure.py's results against the targets. Prints the table, writes it into
Documentation/benchmarks.rst and draws that page's plots.
"""

import json
import pathlib
import sys
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

from plots import draw

Results = dict[str, Any]

DOCUMENTATION = pathlib.Path(__file__).resolve().parents[3] / "Documentation"
BEGIN = ".. From here to the end mark, 'make bench' writes the page.\n"
END = ".. End mark\n"


class Row(NamedTuple):
    measure: str
    measured: str
    target: str
    met: bool | None


def exactness(result: Results) -> str:
    return f"{result['lost']} steps lost, {result['overruns']} overruns, {result['hangs']} hangs"


def is_exact(result: Results) -> bool:
    return not (result["lost"] or result["overruns"] or result["hangs"])


def cpu_row(measure: str, ours: Results, baseline: Results, name: str, most: float) -> Row:
    ratio = ours["cpu"] / baseline["cpu"]
    return Row(measure, f"{ours['cpu']:.1%} CPU, {ratio:.2f} of the {name}'s; {exactness(ours)}",
               f"Exact, and at most {most}", ratio <= most and is_exact(ours))


def stepping(results: Results) -> Iterator[Row]:
    bare = results["bare_timer"]["800000"]
    yield cpu_row("One axis, 800,000 steps/s", results["driver"]["800000"], bare, "bare timer", 0.6)
    yield cpu_row("The same on both edges", results["both_edges"]["800000"], bare, "bare timer",
                  0.6)
    yield cpu_row("One axis, 100,000 steps/s", results["driver"]["100000"],
                  results["process"]["100000"], "process", 0.2)
    four = results["four_axes"]
    yield Row("Four axes, 400,000 steps/s each",
              f"{four['cpu']:.0%} CPU, {four['requests']:,} requests/s; {exactness(four)}",
              "Exact, and the bridge answers", is_exact(four) and four["requests"] > 0)


def timing(results: Results) -> Iterator[Row]:
    edges = results["edge_times"]
    most = max(at["p999_ns"] for rate, at in edges.items() if int(rate) <= 100000) / 1000
    worst = max(at["worst_ns"] for at in edges.values()) / 1000
    first = results["first_pulse"]["worst_ns"] / 1e6
    yield Row("Edge time, up to 100,000 steps/s", f"99.9% within {most:.1f} µs", "3 µs", most <= 3)
    yield Row("Edge time, any rate", f"All within {worst:.1f} µs", "20 µs", worst <= 20)
    yield Row("Control word to first pulse", f"{first:.2f} ms at worst", "Under 1.5 ms",
              first < 1.5)
    for rate, counted in results["encoder"].items():
        yield Row(f"Encoder at 200,000 edges/s, {round(int(rate), -3):,} steps/s",
                  f"{counted['lost']} of {counted['edges']:,} counts lost", "None",
                  not counted["lost"])
    for name, key in ("linear", "trapezoid"), ("S-curve", "s_curve"):
        mean, worst = (results["trajectory"][key][what] / 1000 for what in ("mean_ns", "worst_ns"))
        yield Row(f"Trajectory update, {name}", f"{mean:.2f} µs on average, {worst:.2f} at worst",
                  "Under 1 and 10 µs", mean < 1 and worst < 10)


def servo(results: Results) -> Iterator[Row]:
    found = results["servo"]
    gains = [(int(hz), gain) for hz, gain in found["gains"].items()]
    edge = 0.5 ** 0.5
    hz = next(low + (high - low) * (above - edge) / (above - below)
              for (low, above), (high, below) in zip(gains, gains[1:]) if below < edge)
    yield Row("Speed loop, to -3 dB",
              f"{hz:.0f} Hz, with a peak gain of {max(found['gains'].values()):.2f}",
              "150 Hz, as an IRT 4000", hz >= 150)
    mean, worst = (found["update"][what] / 1000 for what in ("mean_ns", "worst_ns"))
    yield Row("Control update, arithmetic", f"{mean:.2f} µs on average, {worst:.2f} at worst",
              "None set", None)
    yield Row(f"A servo that holds, {found['rate']:,} updates/s",
              f"{found['cpu']:.1%} CPU, with the virtual motor's own", "None set", None)


def service(results: Results) -> Iterator[Row]:
    bridge, idle = results["bridge"], results["idle"]["cpu"]
    target, word = (results["exchange"][what] / 1000 for what in ("target_ns", "word_ns"))
    yield Row("Cyclic exchange", f"{target:.2f} µs; {word:.2f} with a new control word",
              "Under 5 µs", target < 5)
    for clients in "1", "32":
        ours, plain = bridge[clients]["bridge"], bridge[clients]["plain"]
        yield Row(f"Bridge, {clients} client{'s' * (clients != '1')}",
                  f"{ours:,} requests/s, {ours / plain:.2f} of the plain server's", "At least 1",
                  ours >= plain)
    before, after = bridge["private_kb"], bridge["private_kb_after"]
    yield Row("Bridge, private memory",
              f"{before} kB, and {after} kB after {round(bridge['load'], -3):,} more requests",
              "Under 2 MB, and flat", after <= before < 2000)
    yield Row("A disabled axis", f"{idle:.3%} CPU", "Under 0.1%", idle < 0.001)


def baselines(results: Results) -> str:
    bare, eager = results["bare_timer"]["800000"], results["catching_up"]["800000"]
    per_step = results["driver"]["800000"]["cpu"] / 800000 / (bare["cpu"] / bare["held"])
    return (f"On Linux {results['kernel']}. The process takes "
            f"{results['process']['100000']['cpu']:.1%} of the CPU at 100,000 steps/s. Asked for "
            f"800,000, the bare timer takes {bare['cpu']:.1%} and sends only "
            f"{round(bare['held'], -3):,.0f}, so for each step sent the driver needs "
            f"{per_step:.2f} of its time. Catching up, it sends "
            f"{round(eager['held'], -3):,.0f} for {eager['cpu']:.1%}, with "
            f"{eager['hangs']:,} hangs.")


def section(results: Results) -> str:
    rows = [*stepping(results), *timing(results), *servo(results), *service(results)]
    verdicts = {True: "yes", False: "**no**", None: ""}
    cells = [("Measure", "Measured", "Target", "Met"),
             *((row.measure, row.measured, row.target, verdicts[row.met]) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    rule = ["=" * width for width in widths]
    lines = (" ".join(map(str.ljust, line, widths)).rstrip()
             for line in (rule, cells[0], rule, *cells[1:], rule))
    return "\n".join((*lines, "", textwrap.fill(baselines(results), 100)))


def main() -> None:
    results = json.loads(pathlib.Path(sys.argv[1]).read_text())
    text = section(results)
    print(text)

    page = DOCUMENTATION / "benchmarks.rst"
    old = page.read_text()
    page.write_text(f"{old[:old.index(BEGIN)]}{BEGIN}\n{text}\n\n{old[old.index(END):]}")
    draw(results, DOCUMENTATION)
    print("\nThis and the plots are now in Documentation/benchmarks.rst.")


main()
