"""Manuals on twins under the rig, and the benchmark that does so at length."""

import subprocess

from tests.support.rigged import RiggedTest
from tests.support.program import ROOT

POD = ("--probe", "$RIG_POD")

TIMER = """board timer
part U1 555
part U2 74LS04
part R1 resistor 10k?
part R2 resistor 10k
part C1 capacitor 10nF
net VCC R1.2 U1.4
net GND C1.2
net DIS U1.7 R1.1 R2.1
net RC U1.2 U1.6 R2.2 C1.1
net OUT U1.3 U2.1?
net INVERTED U2.2?
"""


class Manuals(RiggedTest):
    def twin(self, board, seed, *args, fault=None, status=(0, 3)):
        rig = ["--twin", str(seed), *(["--fault", fault] if fault else [])]
        return self.rig(board, "run", board, *args, "--json", rig=rig, status=status, fast=True)

    def assert_healthy(self, run):
        self.assertNotIn("fail", [step["verdict"] for step in run.report["steps"]])
        self.assertTrue([check for check in run.checks if check["verdict"] == "pass" and "doubt" not in check])

    def test_the_mon1s_whole_manual_through_the_pod_and_by_operator(self):
        for seed, probe in (1, POD), (2, ("--probe", "operator")):
            run = self.twin("mon1", seed, *probe)
            self.assert_healthy(run)
            self.assertIn("inconclusive", run.verdicts)

    def test_a_part_of_each_other_manual_through_the_pod(self):
        for board, sequences in [("osi500", ["address-bus", "pia"]), ("rabble65", ["disk-controls"]),
                                 ("mem64", ["registers"]), ("ravideo", ["decoding"])]:
            with self.subTest(board=board):
                self.assert_healthy(self.twin(board, 1, *sequences, *POD))

    def test_a_reset_just_after_power_does_not_cut_the_greeting(self):
        self.assert_healthy(self.rig("rabble65", "run", "rabble65", "64", "65", *POD, "--probe", "confirm:all", "--json",
                                     status=3, fast=True))

    def test_a_dead_chip_fails_a_twin(self):
        self.twin("mon1", 1, "07d", *POD, "--stop", fault="dead:X13", status=1)
        self.twin("mem64", 1, "registers", *POD, "--stop", fault="dead:E72", status=1)

    def test_the_report_says_what_was_drawn(self):
        twin = self.rig_shell("mem64", "true", rig=["--twin", "18446744073709551615"]).facts["twin"]
        self.assertEqual(twin["seed"], "18446744073709551615")
        self.assertLessEqual({"gates", "inputs", "ram", "references", "ends", "pulls", "pins", "connectors", "values",
                              "contents"}, {change["kind"] for change in twin["drawn"]})

    def test_a_bad_seed_is_refused(self):
        for seed in "x", "-1", "1.5", "18446744073709551616":
            done = subprocess.run([ROOT / "tests/rig", "mon1", "--twin", seed, "--", "true"], env=self.env, text=True,
                                  capture_output=True)
            self.assertEqual(done.returncode, 125)
            self.assertIn(f"--twin {seed}: write a whole number", done.stderr)


class Benchmark(RiggedTest):
    def bench(self, checks, freedoms, status):
        board = self.file("timer.board", TIMER)
        self.file("timer.twin", freedoms)
        self.file("01-timer.seq", f'sequence "Timer"\norigin manual\nstep "It runs"\n{checks}\n')
        done = subprocess.run([ROOT / "tests/benchmarks/twins.py", board, "--seed", "1", "--twins", "2", "--benches",
                               "operator"], env=self.env, text=True, capture_output=True)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout

    def test_it_passes_sound_checks_and_counts_them(self):
        out = self.bench("expect U1.3 pulsing", "scale R1 by 3 to 4\n", 0)
        self.assertIn("detect 1 of 2 dead chips on the model (not U2)", out)
        self.assertRegex(out, r"all +operator +2 +2 of 2, 100.0 % +0 +0 +0 +0 ")
        self.assertRegex(out, r"all +operator +1 of 1, 100.0 % +1 of 1, 100.0 %")

    def test_a_fail_on_a_healthy_twin_gives_a_command_that_repeats_it(self):
        out = self.bench("expect U1.3 frequency 4.8kHz 5%", "scale R1 by 3 to 4\n", 1)
        self.assertIn("2 runs failed a healthy twin", out)
        command = out.rpartition("To repeat it: ")[2].splitlines()[0]
        done = subprocess.run(command, shell=True, cwd=ROOT, env=self.env, stdin=subprocess.DEVNULL,
                              capture_output=True)
        self.assertEqual(done.returncode, 1)

    def test_a_dead_chip_that_doubt_hides_misses_the_target(self):
        out = self.bench("expect U1.3 pulsing\nexpect U2.2 pulsing", "", 1)
        self.assertIn("operator, lost to doubt: U2", out)
        self.assertIn("misses the target: 1 of 2, 50.0 %", out)
