#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""Seeded random use: operate.c on every stage, and abuse.c. SEED in the environment reseeds."""

import os

import ksft
from rig import BUILT, LONG, RigTest, reload_driver, run

SEED = int(os.environ.get("SEED", 402))
STEP_DIR, TWO_PHASE, BRUSHLESS = "stage=step-dir", "stage=two-phase", "stage=three-phase"


class Random(RigTest):
    def play(self, board, program, seed, *arguments):
        self.new_board(*board)
        result = run(BUILT / program, seed, *arguments, check=False)
        self.assertEqual(result.returncode, 0, f"{board}, {arguments}\n{result.stdout}\n"
                                               f"{result.stderr}")
        print("#", *board, result.stdout, end="", flush=True)


class Operation(Random):
    def operate(self, *board):
        for run_number in range(20 if LONG else 2):
            with self.subTest(run=run_number):
                self.play(board, "operate", SEED + run_number, 10000 if LONG else 3000,
                          run_number % 2)

    def test_stepper_without_an_encoder(self):
        self.operate(STEP_DIR, "motor=ideal", "encoder=0")

    def test_stepper_with_one(self):
        self.operate(STEP_DIR)

    def test_stepper_on_h_bridges(self):
        self.operate(TWO_PHASE)

    def test_three_phase_brushless(self):
        self.operate(BRUSHLESS)

    def test_three_phase_induction(self):
        self.operate(BRUSHLESS, "motor=induction")


class Abuse(Random):
    def test_random_calls_do_no_harm(self):
        self.addCleanup(reload_driver)
        for board in (STEP_DIR,), (TWO_PHASE,), (BRUSHLESS,), (BRUSHLESS, "motor=induction"):
            self.play(board, "abuse", SEED, 100000 if LONG else 5000)
            self.assertEqual(self.board.timing_violations, 0)
        self.assertNoLeaks()


ksft.main()
