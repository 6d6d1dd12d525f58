"""The proof of a repair: what it accepts, and above all what it does not."""

import json
import re
import xml.etree.ElementTree as ElementTree
from datetime import datetime, timedelta, timezone

from tests.support.kit import BOARD, BY_HAND, DIVIDER, INVERTER, KitTest
from tests.support.program import ROOT

BAD = ("--fault", "open:U2.1")  # Fails the inverter's one step, and no other.
GOOD = ("--probe", "sim")
MEND = ("--repaired", "Reflowed U2.1")
STATUSES = {"proven": 0, "fails": 1, "mended": 3, "not-proven": 3}


class ProofTest(KitTest):
    def run_unit(self, *args, command="run", stdin=""):
        self.boardwalk(command, "kit", *args, "--unit", "k7", status=None, stdin=stdin)

    def proof(self, verdict, *args):
        proof = self.report("proof", "k7", *args, status=STATUSES[verdict])
        self.assertEqual(proof["verdict"], verdict)
        return proof

    def outcomes(self, verdict, *args):
        return [step["failure"]["outcome"] for step in self.proof(verdict, *args)["steps"] if "failure" in step]

    def states(self, verdict):
        return [step["state"] for step in self.proof(verdict)["steps"]]

    def page(self):
        return " ".join(self.boardwalk("proof", "k7", status=None).stdout.split())


class Verdicts(ProofTest):
    def test_a_repair_is_proven_only_once_everything_has_passed_since(self):
        self.run_unit(*BAD)
        self.assertEqual(self.outcomes("fails"), ["fails"])
        self.boardwalk("note", "k7", "--replaced", "U2")
        self.assertEqual(self.outcomes("not-proven"), ["not-run-again"])
        self.run_unit("inverter", *GOOD)
        self.assertEqual(self.states("mended"), ["older", "older", "skipped", "pass"])
        self.run_unit("divider", *GOOD)
        failure = self.proof("proven")["steps"][3]["failure"]
        self.assertEqual((failure["before"], failure["now"]), ("no signal (z)", "2 MHz"))
        for text in ("REPAIR PROVEN", "No real board was tested", "Replaced U2", "needs mode=fast (1)", "open:U2.1"):
            self.assertIn(text, self.page())
        self.boardwalk("note", "k7", "--repaired", "New socket")
        self.assertEqual(self.outcomes("not-proven"), ["not-run-again"])

    def test_sequences_that_no_run_asked_for_are_never_run(self):
        self.run_unit("inverter", *BAD)
        self.run_unit("inverter", *GOOD, *MEND)
        self.assertEqual(self.states("mended"), ["not-run", "not-run", "skipped", "pass"])
        self.assertIn("never run 2 steps, in 01", self.page())

    def test_a_repair_that_breaks_something_else_fails(self):
        self.run_unit(*BAD)
        self.run_unit("--fault", "open:U1.4", *MEND)
        self.run_unit("--fault", "stuck0:U1.4")
        self.assertEqual(self.outcomes("fails"), ["fails", "mended"])

    def test_a_board_that_never_failed_has_no_repair_to_prove(self):
        self.run_unit(*GOOD, *MEND)
        self.assertEqual(self.outcomes("not-proven"), [])

    def test_a_failure_that_goes_by_itself_wants_a_repair_or_eight_passes(self):
        self.run_unit(*BAD)
        self.run_unit(*GOOD, "--note", "No repair", "--soak", "7")
        self.assertEqual(self.outcomes("not-proven"), ["unexplained"])
        self.run_unit(*GOOD)
        self.assertEqual(self.outcomes("not-proven"), ["not-seen-again"])
        self.boardwalk("note", "k7@1", *MEND)
        self.assertEqual(self.outcomes("proven"), ["mended"])
        self.assertIn("Noted later, as following run", self.page())

    def test_an_intermittent_fault_wants_a_soak(self):
        self.run_unit("--fault", "flaky:stuck0:U1.4", "--soak", "40")
        [step] = [step for step in self.saved("k7")["steps"] if step.get("failures")]
        self.run_unit(*GOOD, *MEND)
        failure = self.proof("not-proven")["steps"][1]["failure"]
        self.assertEqual(failure["outcome"], "too-few-passes")
        self.assertLess((1 - step["failures"] / 40) ** failure["passes_needed"], 0.01)
        self.run_unit(*GOOD, "--soak", str(failure["passes_needed"] - 1))
        self.proof("proven")

    def test_a_limit_that_was_widened_proves_nothing(self):
        slow = ("--fault", "value:Y1=3.9MHz")
        self.run_unit(*slow)
        self.user_board("kit", BOARD, divider=DIVIDER.replace("1%", "9%"), inverter=INVERTER.replace("1%", "9%"))
        self.run_unit(*slow, *MEND)
        self.assertEqual(self.outcomes("not-proven"), ["not-remade"] * 3)

    def test_typed_statements_that_failed_must_be_typed_again(self):
        self.run_unit("-e", "expect U2.2 pulsing", *BAD, command="exec")
        self.run_unit("-e", "expect U1.3 pulsing", *BAD, command="exec")
        self.run_unit(*GOOD, *MEND)
        self.assertEqual(self.outcomes("not-proven"), ["not-run-again"])
        self.run_unit("-e", "expect U2.2 pulsing", *GOOD, command="exec")
        self.assertEqual(self.outcomes("proven"), ["mended"])

    def test_the_repair_loop_is_one_story_and_is_no_side_of_a_comparison(self):
        self.run_unit(*BAD)
        self.run_unit(*BAD, "--repair", command="diagnose")
        proof = self.proof("mended")
        self.assertEqual([work["kind"] for work in proof["work"]], ["found", "repair"])
        self.assertIn("U2", proof["work"][0]["text"])
        self.run_unit(*GOOD)
        self.proof("proven")
        self.assertEqual(self.report("compare", "k7", status=1)["a"], self.saved("k7@1")["run"])

    def test_a_board_that_has_gone_is_not_fully_tested(self):
        self.run_unit(*BAD)
        self.run_unit(*GOOD, *MEND)
        next(self.folder.rglob("kit.board")).unlink()
        self.assertIn("kit", self.proof("mended")["steps_unknown"])

    def test_a_record_of_the_first_release_is_read(self):
        proof = self.report("proof", str(ROOT / "tests/src/record/format-1.jsonl"), status=3)
        self.assertEqual(([work["replaced"] for work in proof["work"]], proof["checks"]["passed"]), (["Y1"], 2))
        self.assertEqual([run["verdict"] for run in proof["left_out"]], ["fail"])


class RealBoards(ProofTest):
    def by_operator(self, *args, readings):
        self.run_unit(*args, *BY_HAND, stdin="".join(f"{text}\n" for text in readings))

    def test_a_simulation_proves_nothing_of_a_real_board(self):
        self.by_operator("divider", readings=["1.500MHz", "1.000MHz", "500kHz"])
        self.run_unit(*GOOD, *MEND)
        self.run_unit()
        proof = self.proof("fails")
        self.assertEqual((proof["unit"], proof["repairs"], [run["why"] for run in proof["left_out"]]),
                         ("real", 0, ["on a simulated board", "on the model alone"]))
        self.assertIn("left out on a simulated board (1 run)", self.page())

    def test_a_pass_that_could_not_have_failed_is_no_proof(self):
        self.by_operator("inverter", "--probe", "confirm:all", readings=["1.000MHz"])
        self.by_operator(*MEND, readings=["2.000MHz", "1.000MHz", "500kHz", "", "2.000MHz"])
        self.assertEqual((self.outcomes("not-proven"), self.states("not-proven")[3]), (["in-doubt"], "in-doubt"))
        self.by_operator("inverter", "--probe", "confirm:all", readings=["2.000MHz"])
        self.assertEqual(self.proof("proven")["checks"]["by_instrument"], {"operator": 3})

    def test_a_reading_that_is_skipped_neither_proves_nor_undoes(self):
        self.by_operator("divider", readings=["1.500MHz", "1.000MHz", "500kHz"])
        self.by_operator("divider", *MEND, readings=["skip", "1.000MHz", "500kHz"])
        self.assertEqual(self.outcomes("not-proven"), ["not-remade"])
        self.by_operator("divider", readings=["2.000MHz", "skip", "500kHz"])
        self.assertEqual(self.states("mended"), ["pass", "pass", "skipped", "not-run"])

    def test_a_weaker_check_is_listed_with_its_instrument_and_mends_only_itself(self):
        def weaken(path):
            entries = [json.loads(line) for line in path.read_text().splitlines()]
            for entry in entries:
                if entry["type"] == "check":
                    entry.update(statement="expect U2.1 pulsing", partial={"of": entry["statement"], "needs": "a scope"})
                if entry.get("verdict") == "pass":
                    entry["verdict"] = "partial"
            path.write_text("".join(json.dumps(entry) + "\n" for entry in entries))

        self.run_unit("inverter", *BAD, "--record", "before")
        self.run_unit("inverter", *GOOD, *MEND, "--record", "after")
        before, after = self.folder / "before", self.folder / "after"
        full_pass = after.read_text()
        weaken(after)
        self.file("k7", before.read_text() + after.read_text())
        self.assertEqual(self.outcomes("not-proven"), ["not-remade"])
        self.assertIn("partial 1 step, in 02 needs a scope (1)", self.page())
        weaken(before)
        for later in (after.read_text(), full_pass):
            self.file("k7", before.read_text() + later)
            self.assertEqual(self.outcomes("mended"), ["mended"])


class OtherRuns(ProofTest):
    def test_other_options_prove_nothing_and_hide_no_failure(self):
        self.run_unit("--set", "mode=fast", "--fault", "stuck0:U1.3")
        self.run_unit(*BAD)
        self.run_unit(*GOOD, *MEND)
        self.assertEqual(self.outcomes("not-proven"), ["not-run-again", "mended"])
        self.assertIn("That was with mode=fast", self.page())
        self.run_unit("--set", "mode=fast", *GOOD)
        self.run_unit("divider", *GOOD)
        self.assertEqual([run["why"] for run in self.proof("proven")["left_out"]], ["with other options, mode=fast"] * 2)

    def test_a_pass_at_an_earlier_stage_is_older(self):
        self.user_board("kit", BOARD + "option stage whole part\n", divider=DIVIDER, inverter=INVERTER)
        self.run_unit(*BAD, "--set", "stage=part")
        self.run_unit(*GOOD, *MEND, "--set", "stage=part")
        self.run_unit("inverter", *GOOD)
        self.assertEqual(self.states("mended"), ["older", "older", "skipped", "pass"])

    def test_since_leaves_an_earlier_repair_out_and_says_so(self):
        self.run_unit(*BAD)
        self.run_unit("--fault", "stuck0:U1.4", *MEND)
        self.run_unit(*GOOD, "--replaced", "U1")
        self.assertEqual(self.outcomes("proven"), ["mended", "mended"])
        proof = self.proof("proven", "--since", "k7@2")
        self.assertEqual((sum("failure" in step for step in proof["steps"]), len(proof["left_out"])), (1, 1))

    def test_a_record_rewritten_in_another_time_zone_keeps_its_place(self):
        self.run_unit(*BAD)
        self.run_unit(*GOOD, *MEND)
        self.run_unit(*BAD)
        last = self.folder / self.saved("k7")["file"]
        west = timezone(timedelta(hours=-5))
        last.write_text(re.sub(r'(?<="time":")[^"]+', lambda time: datetime.fromisoformat(time[0]).astimezone(west).isoformat(),
                               last.read_text()))
        self.assertEqual(self.outcomes("fails"), ["fails"])

    def test_bad_usage_is_explained(self):
        self.run_unit()
        self.boardwalk("run", "kit", *GOOD, "--unit", "k8", "--record", "r")
        for args, cause in ((["k7"], "only the model"), (["k9"], "names no unit"), (["k7", "--since", "r"], "not one of"),
                            (["k7", "--since", "k7@5"], "--since: k7@5"), (["r", "--html", "r"], "never written over")):
            self.assertIn(cause, self.boardwalk("proof", *args, status=2).stderr)


class Pages(ProofTest):
    def test_a_long_story_stays_short_and_users_text_stays_text(self):
        many = 'sequence "Many"\nfor N in 1..60\nstep "Step {N}"\nexpect U2.2 pulsing\nend\n'
        self.user_board("kit", BOARD, divider=DIVIDER, inverter=many)
        notes = [word for n in range(20) for word in ("--note", f"{n} " + "é" * 300)]
        self.run_unit(*BAD, *notes)
        self.run_unit(*GOOD, "--replaced", "U2", "--repaired", "<script>\x1b[2J&")
        text = self.boardwalk("proof", "k7", "--html", "proof.html").stdout
        self.assertLess(len(text.splitlines()), 60)
        self.assertNotRegex(text, "[\x1b\ufffd]")
        shown = " ".join(ElementTree.fromstring((self.folder / "proof.html").read_text()).itertext())
        for wanted in ("REPAIR PROVEN", "mended: 55 steps, in 02", "Replaced U2", "<script>?[2J&", "16 older entries"):
            self.assertIn(wanted, shown)

    def test_the_tui_counts_a_retried_step_and_what_it_resumes_only_once(self):
        self.run_unit("divider", *BY_HAND, "--note", "As found", stdin="1.500MHz\n1.000MHz\n500kHz\n")
        terminal = self.terminal("tui", "kit", "--probe", "operator:counter", "--unit", "k7")
        terminal.wait("Resume where you stopped?")
        terminal.press("Space")
        terminal.wait("Resumed")
        terminal.type("Ry")
        terminal.wait("STILL FAILS", "read 1.5 MHz")
        terminal.type("qmNew crystal\r")
        terminal.wait("Repair: New crystal")
        terminal.quit()
        terminal = self.terminal("tui", "kit", "divider", "--probe", "operator:counter", "--unit", "k7")
        terminal.wait("Resume where you stopped?")
        terminal.press("Space")
        terminal.wait("Space runs the step again")
        terminal.press("Space")
        terminal.wait("Take a reading")
        terminal.enter("1.800MHz")
        terminal.wait("Failed")
        terminal.type("Rpu1\r\r")
        terminal.wait("Replaced U1")
        terminal.press("Escape")
        terminal.wait("Failed")
        terminal.type("r")
        terminal.wait("Switch the board on")
        terminal.press("Space")
        terminal.wait("Take a reading")
        terminal.enter("2.000MHz")
        terminal.wait("Passed")
        terminal.type("Ry")
        terminal.wait("MENDED, BUT NOT FULLY TESTED", "Replaced U1")
        terminal.type("qY\r")
        terminal.wait("-proof.html.")
        terminal.quit()
        self.assertEqual([work["text"] for work in self.proof("mended")["work"]], ["As found", "New crystal", ""])
        self.assertIn("Replaced U1", next(self.folder.glob("*-proof.html")).read_text())
