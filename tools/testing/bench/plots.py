# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark page's plots. The same results give the same files."""

import pathlib
from typing import Any

import matplotlib  # type: ignore[import]
from matplotlib.figure import Figure  # type: ignore[import]

Lines = dict[str, list[tuple[float, float]]]

CPU_LINES = {"driver": "cia402", "both_edges": "cia402, on both edges",
             "bare_timer": "Bare timer", "process": "SCHED_FIFO process"}
EDGE_LINES = {"worst_ns": "All edges", "p999_ns": "99.9% of them"}


def plot(path: pathlib.Path, quantity: str, lines: Lines) -> None:
    figure = Figure(figsize=(7, 3.5), layout="tight")
    axes = figure.subplots()
    for (label, points), marker in zip(lines.items(), "os^D"):
        axes.plot([rate / 1000 for rate, _ in points], [value for _, value in points],
                  marker=marker, label=label)
    axes.set(xlabel="Thousand steps/s sent", ylabel=quantity, xlim=0, ylim=0)
    axes.grid(alpha=0.3)
    axes.legend()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "cia402"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def draw(results: dict[str, Any], folder: pathlib.Path) -> None:
    plot(folder / "benchmark-cpu.svg", "CPU (%)", {
        label: [(at.get("held", int(rate)), 100 * at["cpu"]) for rate, at in results[part].items()]
        for part, label in CPU_LINES.items()})
    plot(folder / "benchmark-edges.svg", "Edge time error (µs)", {
        label: [(int(rate), at[key] / 1000) for rate, at in results["edge_times"].items()]
        for key, label in EDGE_LINES.items()})
