"""Diagnosis, on a small board of the tests' own and on those that come with the program."""

import json
import re
import subprocess

from tests.support.gates import GatesTest
from tests.support.program import PROGRAM, ROOT, ProgramTest
from tests.support.rigged import RiggedTest


def first(report):
    return report["suspects"][0]["fault"]


class SmallBoard(GatesTest):
    def diagnose(self, *faults, **options):
        return self.report("diagnose", self.board, *(f"--fault={fault}" for fault in faults), status=1, **options)

    def cures(self, suspect, fault):
        done = subprocess.run([ROOT / "build/tests/benchmarks/real_faults", self.board, "-", "cures", suspect, fault])
        self.assertIn(done.returncode, (0, 1))
        return done.returncode == 0

    def test_a_healthy_board_has_no_suspect(self):
        report = self.report("diagnose", self.board)
        self.assertEqual((report["outcome"], report["suspects"], report["probings"]), ("healthy", [], []))

    def test_a_board_that_could_not_be_measured_is_not_called_healthy(self):
        report = self.report("diagnose", self.board, "--probe", "operator", status=3)
        self.assertEqual(report["outcome"], "incomplete")

    def test_the_judge_of_these_tests_knows_a_wrong_answer(self):
        self.assertTrue(self.cures("dead:U2", "inside:U2.4=1"))
        self.assertFalse(self.cures("dead:U1", "inside:U2.4=1"))
        self.assertFalse(self.cures("open:U1.2", "open:U2.2"))

    def test_no_innocent_part_is_found_and_nearly_every_fault_comes_first(self):
        escapes = self.report("coverage", self.board, "--all", fast=True)["undetected"]
        faults = [fault for fault in self.boardwalk("faults", self.board, "--all").stdout.split()[::21]
                  if fault not in escapes and not fault.startswith("flaky:")]
        missed = []
        for fault in faults:
            report = self.diagnose(fault, fast=True)
            if not report["suspects"] or not self.cures(first(report), fault):
                self.assertNotEqual(report["outcome"], "found", fault)
                missed.append(fault)
        self.assertLessEqual(len(missed), len(faults) // 20, missed)

    def test_the_ending_gives_the_proof_and_what_to_do(self):
        text = self.boardwalk("diagnose", self.board, "--fault", "open:U2.3", status=1).stdout
        self.assertRegex(text, r"Found: U2 pin 3 \(inferred\) is not connected. The proof: .* its own pad: no path, twice")
        self.assertIn("With the power off, check", text)

    def test_without_proof_nothing_is_found_and_the_test_that_would_settle_it_is_given(self):
        self.file("gates/all.seq", 'sequence "Timer"\nstep "It runs"\n  expect U4.8 voltage 5V 5%\n'
                                   "  expect U4.3 frequency 48kHz 5%\n")
        report = self.report("diagnose", self.board, "--probe", "operator", stdin="4.9\n0\n" + "s\n" * 200, status=1)
        suspects = [suspect["fault"] for suspect in report["suspects"]]
        self.assertEqual(report["outcome"], "traced")
        self.assertIn("dead:U4", suspects)
        self.assertNotIn("stuck0:VCC", suspects)
        self.assertRegex(report["conclusion"], "Nothing is proven.*This would settle it")
        self.assertLessEqual(sum(suspect["likelihood"] for suspect in report["suspects"]), 1)

    def test_the_repair_loop_asks_for_no_repair_on_a_slim_guess(self):
        self.file("gates/all.seq", 'sequence "Timer"\nstep "It runs"\n  expect U4.3 frequency 48kHz 5%\n')
        done = self.boardwalk("diagnose", self.board, "--repair", "--probe", "operator", stdin="0\n" + "s\n" * 200, status=1)
        self.assertRegex(done.stdout, r"Suspects:\n +[1-4]?\d %")
        self.assertNotIn("Mend this", done.stdout)

    def test_what_is_simulated_during_a_slow_answer_is_taken_in_safely(self):
        self.file("gates/all.seq", 'sequence "Timer"\nstep "It runs"\n  expect U4.3 frequency 48kHz 5%\n')
        slow = 'yes 0 | head -n 4; sleep 3; echo s; sleep 3'
        done = subprocess.run(["sh", "-c", f'({slow}) | "$0" diagnose "$1" --probe operator --json', PROGRAM, self.board],
                              capture_output=True, text=True, env=self.env)
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assertIn("dead:U4", [suspect["fault"] for suspect in json.loads(done.stdout)["suspects"]])

    def test_a_setting_that_is_on_no_list_is_fitted(self):
        self.assertRegex(first(self.diagnose("value:VR1=71%")), r"value:VR1=7[01]")

    def test_any_bad_cell_leads_to_its_chip(self):
        report = self.diagnose("cell:U3@$47")
        self.assertEqual(report["outcome"], "found")
        self.assertRegex(first(report), "cell:U3@#71")

    def test_a_fault_of_no_listed_kind_leads_to_its_part(self):
        report = self.diagnose("wrong:U2=4555")
        self.assertEqual(report["outcome"], "found")
        self.assertRegex(first(report), r":U2\b")

    def test_a_fault_that_comes_and_goes_is_counted_and_found(self):
        self.file("gates/all.seq", 'sequence "Again"\nstep "Memory"\n' + "  expect $000..$00F memory\n  wait 5ms\n" * 12)
        report = self.diagnose("flaky:dead:U3")
        self.assertRegex(first(report), r":U3\b")
        self.assertLess(report["repeats"]["failures"], report["repeats"]["runs"])
        self.assertIn("now and then", report["conclusion"])

    def test_the_repair_loop_mends_three_faults_and_notes_each(self):
        faults = ("stuck1:/Y0", "dead:U4", "open:U3.11")
        report = self.report("diagnose", self.board, "--repair", "--unit", "one", *(f"--fault={each}" for each in faults))
        self.assertEqual(report["outcome"], "healthy")
        self.assertEqual([self.cures(first(repair), fault) for repair, fault in zip(report["repairs"], faults)], [True] * 3)
        self.assertEqual(self.boardwalk("report", "one", status=None).stdout.count("Mended, with proof"), 3)


class ShippedBoards(ProgramTest):
    def test_a_decoder_fault_is_named_in_a_few_probings(self):
        report = self.report("diagnose", "mon1", "07d", "--fault", "stuck1:X13.10", status=1)
        self.assertEqual([suspect["fault"] for suspect in report["suspects"]], ["stuck1:/F400"])
        self.assertLessEqual(len(report["probings"]), 8)

    def test_a_chip_that_drags_on_its_input_is_told_from_the_driver_of_that_net(self):
        report = self.report("diagnose", "osi500", "--fault", "wrong:IC-F10=74LS04", status=1, fast=True)
        self.assertRegex(first(report), r":IC-F10\b")

    def test_a_joint_is_found_when_few_faults_can_be_simulated(self):
        report = self.report("diagnose", "ravideo", "--fault", "open:IC18.10", status=1, fast=True)
        self.assertEqual((report["outcome"], first(report)), ("found", "open:IC18.10"))

    def test_a_shorted_rail_is_named_and_not_a_net_that_is_strapped_to_it(self):
        for board, fault in ("mon1", "stuck0:+12V"), ("mon1", "stuck0:VCC"), ("rabble65", "stuck0:VCC"):
            report = self.report("diagnose", board, "--fault", fault, status=1, fast=True)
            self.assertEqual((report["outcome"], first(report)), ("found", fault))

    def test_a_failed_resistance_leads_to_the_track_under_the_probes(self):
        report = self.report("diagnose", "rabble65", "91", "--fault", "cut:IC53.2", status=1, fast=True)
        self.assertEqual((report["outcome"], first(report)), ("found", "cut:IC53.2"))

    def test_a_memory_that_fails_on_one_address_line_leads_straight_to_that_pin(self):
        report = self.report("diagnose", "osi500", "11", "--fault", "open:IC-E14.5", status=1, fast=True)
        self.assertEqual((report["outcome"], first(report)), ("found", "open:IC-E14.5"))
        self.assertNotIn("exchange", [probing["quantity"] for probing in report["probings"]])

    def test_a_crashed_program_is_followed_by_looping_on_what_it_reads(self):
        report = self.report("diagnose", "mon1", "06h", "--fault", "inside:X29.4=0", status=1, fast=True)
        self.assertEqual((report["outcome"], first(report)), ("found", "inside:X29.4=0"))
        self.assertTrue(any("reading $F401" in probing["stimulus"] for probing in report["probings"]))

    def test_a_bridge_that_oscillates_is_named(self):
        report = self.report("diagnose", "rabble65", "20", "--fault", "bridge:IC53.2,IC53.3", status=1, fast=True)
        self.assertEqual(first(report), "bridge:IC53.2,IC53.3")


class UnderTheRig(RiggedTest):
    def diagnose(self, board, fault, *rig, probe="$RIG_POD", sequences=(), fast=True):
        return self.rig(board, "diagnose", board, *sequences, "--json", "--probe", probe, "--probe", "confirm:all",
                        rig=("--fault", fault, *rig), status=1, fast=fast)

    def test_faults_from_repair_logs_are_proven_through_the_pod(self):
        for board, fault, place in (("mon1", "dead:X18", r":X18\b"), ("mon1", "open:X5.13", r"^open:X5\.13$"),
                                    ("mon1", "cut:X15.3,X16.3", r"^cut:X1[56]\.3"), ("mon1", "inside:X29.4=0", r":X29\b"),
                                    ("mon1", "swap:X13.13,X13.14", r"^swap:X13\.13,X13\.14$"),
                                    ("ravideo", "dead:IC2", r":IC2\b"),
                                    ("osi500", "inside:IC-B9.2=z", r":IC-B9\b"), ("osi500", "inside:IC-F2.6=0", r":IC-F2\b")):
            with self.subTest(fault):
                report = self.diagnose(board, fault).report
                self.assertRegex(first(report), place)
                self.assertEqual(report["outcome"], "found")
                self.assertNotIn("CPU.40", [probing["point"] for probing in report["probings"]])

    def test_a_joint_is_found_on_the_chip_that_does_the_job_on_a_twin(self):
        # This twin has bit 7 of the bank at IC-E14, where our netlist has IC-E16.
        run = self.rig("osi500", "diagnose", "osi500", "11", "--json", "--probe", "$RIG_POD", status=1, fast=True,
                       rig=("--twin", "2634743509", "--fault", "open:IC-E14.12"))
        self.assertIn("bits $80", run.report["symptom"])
        self.assertEqual((run.report["outcome"], first(run.report)), ("found", "open:IC-E14.12"))

    def test_a_continuity_test_finds_which_of_a_twins_rams_has_the_bad_bit(self):
        run = self.rig("mon1", "diagnose", "mon1", "07k", "--json", "--probe", "$RIG_POD", status=1, fast=True,
                       rig=("--twin", "2796518820", "--fault", "dead:X21"))
        self.assertRegex(first(run.report), r":X21\b")
        asked = [probing for probing in run.report["probings"] if "our netlist calls X16" in probing["why"]]
        self.assertTrue(asked)
        self.assertLessEqual(sum(probing["quantity"] == "exchange" for probing in run.report["probings"]), 2)

    def test_a_cut_on_a_twin_is_named_by_no_pin_that_we_guessed(self):
        run = self.rig("osi500", "diagnose", "osi500", "--json", "--probe", "$RIG_POD", status=1, fast=True,
                       rig=("--twin", "559185723", "--fault", "cut:IC-A8.8,IC-A9.8,IC-A10.8,IC-A3.11,IC-A1.35"))
        self.assertRegex(first(run.report), r"^cut:IC-A8\.8")
        self.assertNotIn("IC-A1.", first(run.report))

    def test_several_bad_rams_behind_one_check_are_mended_one_by_one(self):
        run = self.rig("osi500", "diagnose", "osi500", "11", "--repair", "--json", "--probe", "$RIG_POD", "--probe",
                       "confirm:all", status=(0, 3), fast=True, rig=("--fault", "dead:IC-D10", "--fault", "dead:IC-D15"))
        self.assertEqual(sorted(re.search(r"IC-D\d+", first(repair))[0] for repair in run.report["repairs"]),
                         ["IC-D10", "IC-D15"])

    def test_a_load_goes_through_the_fault_as_it_did_on_the_board(self):
        report = self.diagnose("mon1", "cut:X22.16").report
        self.assertEqual((report["outcome"], first(report)), ("found", "cut:X22.16"))
        self.assertLessEqual(len(report["probings"]), 12)

    def test_a_slipped_meter_does_not_get_a_shorted_rail_its_power(self):
        run = self.diagnose("mon1", "stuck0:-12V", "--seed", "2861783267", "--slips", "20")
        self.assertEqual(first(run.report), "stuck0:-12V")
        self.assertNotIn("Switch the board on", run.err)

    def test_slipped_clips_make_no_fault_of_a_healthy_board(self):
        run = self.rig("osi500", "diagnose", "osi500", "04", "05", "--json", "--probe", "$RIG_POD", "--probe", "confirm:all",
                       rig=("--seed", "4284980202", "--slips", "20"), status=3, fast=True)
        self.assertEqual((run.report["suspects"], run.report["probings"]), ([], []))
        self.assertIn("that was a slip", run.err)

    def test_a_joint_that_comes_and_goes_is_flexed_under_the_meter_with_the_power_left_off(self):
        run = self.diagnose("osi500", "flaky:open:IC-F9.3", "--seed", "1732247451")
        self.assertEqual((run.report["outcome"], first(run.report)), ("found", "flaky:open:IC-F9.3"))
        self.assertNotIn("Switch the board on", run.err[run.err.index("top of the leg"):])

    def test_a_joint_that_spoils_other_reads_on_each_run_is_known_to_come_and_go(self):
        report = self.diagnose("osi500", "flaky:open:IC-E14.12", sequences=["11"]).report
        self.assertEqual((report["outcome"], first(report).removeprefix("flaky:")), ("found", "open:IC-E14.12"))
        self.assertIn("not always alike", report["conclusion"])

    def test_an_operator_alone_tells_the_two_ends_of_a_track_apart(self):
        report = self.diagnose("mon1", "open:X13.14", probe="operator", sequences=["07d"], fast=False).report
        self.assertEqual((report["outcome"], first(report)), ("found", "open:X13.14"))

    def test_slipped_probes_convict_nothing_innocent(self):
        runs = [self.diagnose("mon1", "open:X13.14", "--seed", str(seed), "--slips", "20", probe="operator",
                              sequences=["07d"]) for seed in range(6)]
        self.assertEqual({first(run.report).removeprefix("flaky:") for run in runs}, {"open:X13.14"})
        self.assertGreater(sum(run.facts.get("slips", 0) for run in runs), 0)

    def test_the_benchmark_counts_its_draws(self):
        done = subprocess.run([ROOT / "tests/benchmarks/diagnosis.py", "mon1", "--seed=2", "--faults=1", "--trials=ram"],
                              capture_output=True, text=True, env=self.env)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertRegex(done.stdout, r"ram +all +1 +0 +1 of 1")
