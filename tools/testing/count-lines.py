#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Adds up gcov's JSON, one report a line on standard input. Fails if a part is below its target."""

import collections
import json
import sys

TARGETS = {"kernel/core/": 95, "modbusd/": 90}


def main() -> None:
    reached: dict[str, dict[int, bool]] = collections.defaultdict(dict)
    for report in sys.stdin:
        for file in json.loads(report)["files"]:
            part = next((part for part in TARGETS if part in file["file"]), None)
            if part:
                lines = reached[part + file["file"].partition(part)[2]]
                for line in file["lines"]:
                    number = line["line_number"]
                    lines[number] = lines.get(number, False) or line["count"] > 0

    for name, lines in sorted(reached.items()):
        if missed := sorted(number for number, hit in lines.items() if not hit):
            print(f"{name}: not reached:", *missed)

    short = False
    for part, target in TARGETS.items():
        hits = [hit for name, lines in reached.items() if name.startswith(part)
                for hit in lines.values()]
        percent = 100 * sum(hits) / max(len(hits), 1)
        print(f"{part} {percent:.1f}%, {sum(hits)} of {len(hits)} lines; the target is {target}%")
        short |= percent < target
    sys.exit(short)


main()
