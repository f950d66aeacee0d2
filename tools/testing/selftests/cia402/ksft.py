# SPDX-License-Identifier: GPL-2.0-only
"""Runs a file's unittest cases and reports them as TAP. Arguments pick tests by name."""

import sys
import unittest


def cases(suite):
    for item in suite:
        if isinstance(item, unittest.TestSuite):
            yield from cases(item)
        else:
            yield item


def main():
    suite = unittest.defaultTestLoader.loadTestsFromModule(sys.modules["__main__"])
    tests = [t for t in cases(suite) if all(word in t.id() for word in sys.argv[1:])]
    print(f"TAP version 13\n1..{len(tests)}", flush=True)

    failed = False
    for number, test in enumerate(tests, 1):
        result = test.run(unittest.TestResult())
        problems = result.failures + result.errors + result.skipped
        for where, text in problems:
            for line in f"{where}\n{text}".splitlines():
                print("#", line)
        name = test.id().partition(".")[2].replace(".test_", ": ").replace("_", " ")
        print("not ok" if problems else "ok", number, name, flush=True)
        failed |= bool(problems)
    sys.exit(failed)
