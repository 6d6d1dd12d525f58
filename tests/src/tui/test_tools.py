"""The bench prompt, the console, the meter, and questions for the operator of a real board."""

import re

from tests.support.demo import TONE, DemoTest

BY_HAND = """
sequence "By hand"
step "Look and measure"
  do "Bend the tab."
  ask "Is the lamp lit?"
  expect U2.16 voltage 5V 5%
"""


class PromptTest(DemoTest):
    def test_completion_history_and_live_levels(self):
        terminal = self.demo("--fault", "stuck1:U2.15")
        terminal.type(":mea\tu1\t3 fr\t")
        terminal.wait("bench> measure U1.3 frequency", "1QA▶┤3")
        terminal.enter("")
        terminal.wait("model 2 MHz", "└500 ns", "Enter measures again")
        terminal.type("set \t")
        terminal.wait("decoder  mode")
        terminal.type("d\ta\t")
        terminal.wait("bench> set decoder absent")
        terminal.press("C-u")
        terminal.enter("drive A B 0")
        terminal.enter("u2.15")
        terminal.wait("= u2.15  model 0  board 1", re.compile(r"15├◀/Y0 +0≠1"))
        terminal.press("Up", "Up")
        terminal.wait("bench> drive A B 0")
        terminal.press("BSpace", "1", "Enter")
        terminal.wait(re.compile(r"14├ /Y1 +0/0"))
        self.assertEqual(terminal.quit(), 0)

    def test_a_mistake_is_marked_in_place_and_can_be_mended(self):
        terminal = self.demo()
        terminal.enter(":expect U1.3 frequncy 1MHz 1%")
        screen = terminal.wait('mean "frequency"?').splitlines()
        row = next(i for i, line in enumerate(screen) if "bench>" in line)
        self.assertEqual(screen[row + 1].index("^"), screen[row].index("frequncy"))
        terminal.press(*["Left"] * len("ncy 1MHz 1%"), "e", "Enter")
        terminal.wait("✗ FAIL U1.3  model 2 MHz", without=["Mend the line"])
        terminal.enter("expect U1.3 period 0.5 µs 1%")
        terminal.wait("✓ pass U1.3  model 500 ns")
        terminal.press("?")
        terminal.wait("Complete a statement")
        self.assertEqual(terminal.quit(), 1)


class ConsoleTest(DemoTest):
    def test_what_the_board_sends_is_shown_and_never_obeyed(self):
        terminal = self.demo()
        terminal.type("thello?q")
        terminal.wait("hello?q")
        terminal.press("C-]")
        terminal.type("[2J")
        terminal.press("C-]")
        terminal.type("]0;title")
        terminal.press("C-g", "C-n", "!")
        terminal.wait("hello?q^[[2J^[]0;title^N!")
        self.assertNotEqual(terminal.state("pane_title"), "title")
        terminal.escape("Sequences and tools")
        terminal.press("t")
        terminal.wait("hello?q")

    def test_the_mon1_monitor_answers(self):
        terminal = self.terminal("tui", "mon1", fast=True)
        terminal.wait("Space starts")
        terminal.press("t")
        terminal.wait("Serial console", re.compile(r"^ \*", re.M))


class MeterTest(DemoTest):
    def test_the_keys_turn_a_simulated_trimpot_into_the_band(self):
        terminal = self.demo("tone", "--fault", "value:VR1=20%", sequences={"tone": TONE})
        terminal.press("Space")
        terminal.wait("Turn VR1 clockwise", "board 13.1", "6.111 kHz", "6.489 kHz", "██████")
        terminal.press(*["Up"] * 7)
        terminal.wait("Turn VR1 anticlockwise", "board 5.7")
        terminal.press(*["Left"] * 5)
        terminal.wait("✓ In the band", "board 6.27")
        terminal.press("Space")
        terminal.wait("Passed.")
        self.assertEqual(terminal.quit(), 0)

    def test_a_reading_left_outside_the_band_fails(self):
        terminal = self.demo("tone", "--fault", "value:VR1=20%", sequences={"tone": TONE})
        terminal.press("Space")
        terminal.wait("Turn VR1 clockwise")
        terminal.press("Space")
        terminal.wait("board 11.")
        terminal.press("s")
        terminal.wait("Failed.")
        self.assertEqual(terminal.quit(), 1)

    def after_first_turn(self, reading):
        terminal = self.demo("tone", "--probe", "operator:meter,scope", sequences={"tone": TONE})
        terminal.press("Space")
        terminal.wait("Reading:")
        terminal.enter("5.00k")
        terminal.wait("Turn VR1 a little clockwise, to find which way", "Space takes another reading")
        terminal.press("Space")
        terminal.wait("Reading:")
        terminal.enter(reading)
        return terminal

    def test_a_real_trimpot_may_work_the_other_way_from_the_models(self):
        self.after_first_turn("5.30k").wait("Turn VR1 clockwise")

    def test_a_real_trimpot_is_turned_by_hand_and_read_again(self):
        terminal = self.after_first_turn("4.70k")
        terminal.wait("Turn VR1 anticlockwise", "Space takes another reading")
        terminal.press("Left", "Space")
        terminal.wait("Reading:")
        terminal.enter("6.30k")
        terminal.wait("✓ In the band")
        terminal.press("Space")
        terminal.wait("Passed.")


class QuestionTest(DemoTest):
    def test_do_this_yes_or_no_and_a_reading(self):
        terminal = self.demo("hand", "--probe", "operator:meter,scope", sequences={"hand": BY_HAND}, ready="REAL BOARD")
        terminal.press("Space")
        terminal.wait("Do this", "Bend the tab.")
        terminal.press("Space")
        terminal.wait("Yes or no?")
        terminal.press("Space", "Enter", "n")
        terminal.wait("Take a reading", re.compile(r"16├◀VCC .*│"))
        terminal.enter("4.98")
        terminal.wait("Failed.", re.compile(r"yes .* no +✗ FAIL"), re.compile(r"4.98 V.*✓ pass"))
        self.assertEqual(terminal.quit(), 1)

    def test_what_is_skipped_is_not_a_pass(self):
        terminal = self.demo("hand", "--probe", "operator:meter,scope", sequences={"hand": BY_HAND})
        terminal.press("Space")
        for question, key in (("Do this", "Space"), ("Yes or no?", "y"), ("Take a reading", "Tab")):
            terminal.wait(question)
            terminal.press(key)
        terminal.wait("Not proven", "not measured")
        self.assertEqual(terminal.quit(), 3)

    def test_keys_typed_ahead_answer_nothing_and_changes_to_the_board_are_recalled(self):
        text = 'sequence "Out"\nstep "Without U1"\n  remove U1\n  expect U2.16 voltage 5V 5%\n'
        terminal = self.demo("out", "--probe", "operator:meter,scope", sequences={"out": text})
        terminal.type("    ")
        terminal.wait("Do this", "U1")
        terminal.press("Space")
        terminal.wait("Take a reading")
        self.assertEqual(terminal.quit(), 3)
        self.assertRegex(terminal.screen(), r"(?s)put the board back.*U1")
