"""The builder's way through the TUI: what they own, their answers, and the stages."""

import re

from tests.support.staged import StagedTest
from tests.support.terminal import Terminal


def converse(terminal: Terminal, *turns: tuple[str, str]) -> None:
    """Types each text once the one before it is on the screen."""
    for awaited, typed in turns:
        terminal.wait(awaited)
        terminal.type(typed)


class Owning(StagedTest):
    def test_it_is_asked_once_and_can_be_changed(self) -> None:
        terminal = self.terminal("tui", "kit", "--probe", "operator")
        terminal.wait("What do you own?", "[✓] a meter", "[✓] a logic probe", "[ ] a scope")
        terminal.escape("Space starts")
        terminal.press("i")
        terminal.row("connected", "operator", "you")
        terminal.press("Space")
        terminal.wait("What do you own?")
        terminal.press("Home", "Down", "Down", "Space", "Enter")
        terminal.wait("Remembered", "operator:meter,logic,scope")
        terminal.quit()
        self.assertEqual((self.folder / "config/boardwalk/operator.kit").read_text(), "kit 1\nowns meter logic scope\n")
        terminal = self.terminal("tui", "kit", "--probe", "operator")
        converse(terminal, ("Space starts", "i"), ("operator:meter,logic,scope", "q"))

    def test_a_bad_list_is_told_and_the_command_line_ignores_the_list(self) -> None:
        self.own("meter lens")
        terminal = self.terminal("tui", "kit", "--probe", "operator")
        converse(terminal, ("cannot be read", " "), ("What do you own?", " "), ("Space starts", "q"))
        self.assertEqual(self.by_hand(["2.000M"], "inverter")["verdict"], "pass")


class Answering(StagedTest):
    def start(self, sequence: str) -> Terminal:
        terminal = self.terminal("tui", "staged", sequence, "--probe", "operator:meter,logic", "--set", "stage=complete",
                                 "--record", "r")
        converse(terminal, ("Space runs", " "))
        return terminal

    def test_one_key_answers_and_what_habit_adds_does_not(self) -> None:
        terminal = self.start(self.file("s.seq", 'sequence "S"\nstep "A"\nexpect U1.4 level 0\nexpect U1.6 level 1\n'
                                                 'do "Stand back."\nexpect U1.3 level 1\nstep "B"\n'))
        converse(terminal, ("3 questions left", "low\r"), ("2 questions left", "h"), ("Stand back", "\ru"),
                 ('you answered "high"', "\t"), ("Stand back", " "), ("level at U1.3", "3.4\r"))
        terminal.wait("Passed", "Step 1 of 2")

    def test_an_answer_is_taken_back_at_a_prompt_and_after_the_step(self) -> None:
        terminal = self.start("ch4")
        converse(terminal, ("4 questions left", "l"), ("3 questions left", "u"), ('you answered "low"', "h"),
                 ("3 questions left", "o"), ("Failed", "u"), ('you answered "open"', "l"))
        terminal.wait("U1.4 now: ✓ pass", "Passed")
        self.assertEqual(terminal.quit(), 0)
        self.assertEqual([step["verdict"] for step in self.saved("r")["steps"] if step["checks"]], ["pass"])

    def test_a_text_that_has_not_all_been_seen_is_not_answered(self) -> None:
        terminal = self.start(self.file("s.seq", f'sequence "S"\nstep "A"\nask "{("m" * 33 + " ") * 25}'
                                                 'The end?"\n'))
        converse(terminal, ("There is more", "y"), ("end?", "n"))
        terminal.wait("Failed")


class Building(StagedTest):
    def setUp(self) -> None:
        super().setUp()
        self.own()

    def test_space_leads_from_the_bare_board_to_the_end_over_two_evenings(self) -> None:
        (self.folder / "config/boardwalk/operator.kit").unlink()  # A plain operator has the sequences as written.
        terminal = self.terminal("tui", "staged", "--probe", "operator")
        converse(terminal, ("What do you own", "\x1b"), ("Are you building", " "), ("stage bare", "  "), ("Switch the board off", " "),
                 ("resistance between", "950\r"))
        terminal.row("U9.16", "resistance", "to U9.8", "above 10ohm")
        converse(terminal, ("Passed", "   "), ("Switch the board on", " "), ("voltage at", "5.0\r"), ("Passed", "   "),
                 ("Switch the board off", " "), ("The notch faces left", "  "), ("resistance between", "900\r"),
                 ("Passed", "   "), ("Switch the board on", " "), ("level at U1.2", "h"), ("level at U1.4", "l"),
                 ("Passed", "  "), ("2 questions left", "l"), ("1 question left", "h"), ("Passed", "   "),
                 ("Switch the board off", " "), ("0 of 2 ticked", " "))
        terminal.wait(re.compile(r"\[✓\] U9 +74LS123 +One-shot.*\n.*\[ \] U10 +74LS00"))
        terminal.quit()

        terminal = self.terminal("build", "staged")
        converse(terminal, ("What do you own", "\x1b"), ('Next is "Stage complete', " "),
                 ("stage inverter · 5 of 7", "  "), ("Switch the board off", " "), ("1 of 2 ticked", "  "),
                 ("resistance between", "800\r"), ("Passed", "   "), ("Switch the board on", " "),
                 ("level at U10.3", "l"), ("Passed", " "))
        terminal.wait("End of the last sequence", "stage complete · 7 of 7 steps run: 7 passed")
        terminal.row("ch7", "Gates", "✓")
        self.assertEqual(terminal.quit(), 0)
        self.assertNotIn("put the board back", terminal.screen())

    def test_a_jump_ahead_still_has_the_rails_measured_first(self) -> None:
        terminal = self.terminal("build", "staged", "ch7")
        converse(terminal, ("Space lists the parts", " "), ("Switch the board off", " "), ("0 of 3 ticked", "s"),
                 ("are not all in", " "), ("Switch the board off", " "), ("0 of 3 ticked", "a "),
                 ("resistance between", "2\r"))
        terminal.wait("Stage complete: fit its parts", "Failed")

    def test_a_stage_that_is_changed_by_hand_has_the_power_off_first(self) -> None:
        terminal = self.terminal("tui", "staged", "supply", "--probe", "operator", "--set", "stage=bare")
        converse(terminal, ("Space runs", " "), ("voltage at", "5.0\r"), ("Passed", "ojl "),
                 ("Switch the board off", " "), ("0 of 1 ticked", "  "))
        terminal.wait("Options applied", "Passed")

    def test_a_complete_board_is_not_built_and_a_sequence_that_fits_parts_has_a_list(self) -> None:
        path = self.file("s.seq", 'sequence "S"\nremove U1 U10\nstep "A"\nask "Bare?"\nfit U1 U10\nexpect U1.2 level 1\n')
        terminal = self.terminal("tui", "staged", path, "--probe", "operator")
        converse(terminal, ("Are you building", "n"), ("Space runs", " "), ("Remove U1, U10", " "), ("Bare?", "y"),
                 ("Switch the board off", " "), ("0 of 2 ticked", "   "), ("Switch the board on", " "),
                 ("level at U1.2", "h"))
        terminal.wait("Passed")
