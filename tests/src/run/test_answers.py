"""Answers that are taken back at the terminal, and the count of those that are left."""

import json
import re

from tests.support.staged import StagedTest

RAILS = ('sequence "Rails"\nstep "Shorts"\nexpect U1.14 resistance U1.7 above 10ohm from arithmetic however wired\n'
         'step "Supply"\nexpect U1.14 voltage 5V 5%\n')


class TakingBack(StagedTest):
    def answer(self, sequence: str, *answers: str, status: int = 0) -> str:
        """Gives the prompts. The report is in self.run_json, and must agree with the record."""
        (self.folder / "r").unlink(missing_ok=True)
        name = self.file("own.seq", sequence) if "\n" in sequence else sequence
        done = self.boardwalk("run", "staged", name, "--probe", "operator", "--json", "--record", "r", status=status,
                              stdin="".join(f"{text}\n" for text in answers))
        self.run_json = json.loads(done.stdout)
        self.assertEqual(self.outcome(self.saved("r")), self.outcome(self.run_json))
        return done.stderr

    def outcome(self, run: dict) -> list:
        return [(step["verdict"], [(check["verdict"], check["board"]) for check in step["checks"]])
                for step in run["steps"]]

    def checks(self) -> list[str]:
        return [check["verdict"] for step in self.run_json["steps"] for check in step["checks"]]

    def test_each_pin_counts_as_a_question(self) -> None:
        prompts = self.answer("inverter", "h", "l", "l", "h")
        self.assertEqual(re.findall(r"(\d) questions? left", prompts), ["4", "3", "2", "1"])
        self.assertEqual(prompts.count("u goes back"), 3)

    def test_a_slip_is_mended_and_a_pass_can_become_a_failure(self) -> None:
        prompts = self.answer("inverter", "l", "u", "h", "l", "l", "h")
        self.assertIn('you answered "l". Nothing has moved since.', prompts)
        self.assertNotIn("Switch", prompts)
        self.answer("inverter", "h", "u", "l", "l", "l", "h", status=1)
        self.assertEqual(self.checks(), ["fail", "pass", "pass"])

    def test_it_goes_further_back_through_pins_and_into_the_step_before(self) -> None:
        self.answer("inverter", "l", "l", "l", "u", "u", "u", "h", "h")
        self.assertEqual(self.verdicts(self.run_json), ["pass", "pass"])
        [amended] = [entry for entry in self.entries("r") if entry["type"] == "amend"]
        self.assertEqual((amended["was"], amended["step_verdict"]), ("0", "pass"))
        self.answer("inverter", "h", "l", "h", "u", "l", "h")
        self.assertEqual(self.checks(), ["pass"] * 3)

    def test_a_skip_keeps_the_answer_and_a_skipped_reading_can_be_given(self) -> None:
        self.answer("inverter", "l", "u", "s", "l", "l", "h", status=1)
        self.assertIn("you skipped this", self.answer("inverter", "s", "u", "h", "l", "l", "h"))
        self.assertIn("no answer to take back", self.answer("inverter", "u", "h", "l", "l", "h"))

    def test_a_check_that_a_pulsing_pin_cut_short_is_finished(self) -> None:
        sequence = 'sequence "S"\nstep "A"\nexpect U1.2 U1.4 bits 1\nexpect U1.2 level 1\n'
        self.answer(sequence, "p", "u", "h", "l", "h")

    def test_it_says_when_wires_have_moved(self) -> None:
        sequence = 'sequence "S"\nstep "A"\nexpect U1.2 level 1\ndrive U1.9 0\nexpect U1.8 level 1\n'
        self.assertIn("unless you have begun", self.answer(sequence, "l", "u", "h", "", "h"))
        self.assertIn("Wires or switches have moved since", self.answer(sequence, "l", "", "u", "h", "h"))

    def test_doubt_follows_the_answer(self) -> None:
        sequence = 'sequence "S"\nstep "A"\nexpect U1.5 level 0\nstep "B"\nexpect U1.2 level 1\n'
        self.answer(sequence, "l", "u", "h", "h", status=3)
        self.assertEqual(self.checks(), ["inconclusive", "pass"])
        self.answer(sequence, "h", "u", "l", "h")

    def test_a_level_that_no_hand_could_catch_is_not_failed_afterwards_either(self) -> None:
        sequence = ('sequence "S"\norigin manual\nstep "A"\ndrive U9.2 0\nwait 1ms\nrelease U9.2\nexpect U9.13 level 1\n'
                    'expect U1.2 level 1\n')
        self.answer(sequence, "", "", "h", "u", "l", "h", status=3)
        self.assertEqual(self.checks(), ["incomplete", "pass"])

    def test_a_short_that_is_owned_up_to_keeps_the_power_off(self) -> None:
        prompts = self.answer(RAILS, "", "950", "u", "2", "s", status=1)
        self.assertEqual((self.checks(), prompts.count("Switch the board on")), (["fail", "incomplete"], 1))
        prompts = self.answer(RAILS, "", "950", "", "u", "2", "", status=1)
        self.assertRegex(prompts, r"(?s)The power has been switched since.*read 2 ohm.*\nSwitch the board off")

    def test_a_short_that_was_a_slip_is_forgotten(self) -> None:
        self.assertEqual(self.answer(RAILS, "", "2", "u", "2k", "", "5.0").count("Mend the short"), 1)

    def test_the_step_is_shown_again(self) -> None:
        done = self.boardwalk("run", "staged", "inverter", "--probe", "operator", stdin="h\nh\nu\nl\nl\nh\n")
        self.assertRegex(done.stdout, r"(?s)FAIL +Stage inverter.*With the new answer:.*pass +Stage inverter")
