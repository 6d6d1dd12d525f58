"""Choosing a board and a sequence, and walking through it."""

import re

from tests.support.demo import BOARD, DECODER, DIVIDER, ENDLESS, DemoTest

FIRST_STEP = """
 demo › The divider                                             simulated board
 Step 1 of 3  ✓ pass                    ✓··             U1 74LS393
 The first stage halves the clock                         ┌──∪──┐
                                                ~/· /1CLK ┤1  14├ VCC   1/1
 Put the counter on U1 pin 3.                   0/0  1CLR ┤2  13├ /2CLK z/z
                                                ~/~   1QA▶┤3  12├ 2CLR  z/z
 Erratum: The manual has "pin 5": pin 5 is      ~/·  1QB? ┤4  11├ 2QA   0/0
 the third stage.                               ~/·   1QC ┤5  10├ 2QB   0/0
                                                ~/·   1QD ┤6   9├ 2QC   0/0
 Demo Manual, section 1                         0/0   GND ┤7   8├ 2QD   0/0
                                                          └─────┘
                                             model/board at check; ? inferred
 ─ Check 1 of 1 ───────────────────────────────────────────── d details  p pins
   point     check      manual    model        board        verdict
 ▸ U1.3      frequency  2MHz 1%   2 MHz        2 MHz        ✓ pass
 ─ Waveform U1.3 ─────────────────────────────────── + - zoom  [ ] pan  w large
 model 1 ──────┐     ┌──────┐     ┌─────┐      ┌─────┐     ┌──────┐     ┌─────┐
       0       └─────┘      └─────┘     └──────┘     └─────┘      └─────┘     └
 board 1 ──────┐     ┌──────┐     ┌─────┐      ┌─────┐     ┌──────┐     ┌─────┐
       0       └─────┘      └─────┘     └──────┘     └─────┘      └─────┘     └
 time    └0          └500 ns      └1 us        └1.5 us     └2 us              →

 › Passed. Space goes on to the next step.
 r repeat  s skip  b before  c sequence  a all  : prompt       Esc back  ? help
"""


class WalkTest(DemoTest):
    def test_space_alone_goes_from_the_first_screen_through_a_chapter(self):
        self.user_board("aaa", BOARD.replace("board demo", "board aaa"), divider=DIVIDER, decoder=DECODER)
        terminal = self.terminal()
        terminal.wait("Choose a board", "Space opens aaa", "mon1")
        terminal.press("Space")
        terminal.wait("Space starts this sequence", "U1 halves the clock four times", "no board attached")
        terminal.press("Space")
        terminal.row("U1.3", "frequency", "2MHz 1%", "-", "· not run")
        terminal.press(*["Space"] * 6)
        terminal.wait("End of sequence: 3 passed", "▸      The decoder")
        terminal.row("The divider", "✓✓✓", "3/3", "✓ pass")
        terminal.press("q")
        self.assertEqual(terminal.status(), 0)

    def test_the_whole_screen_of_a_step(self):
        terminal = self.demo("divider", "--probe", "sim")
        terminal.press("Enter")
        terminal.matches(FIRST_STEP)

    def test_a_fault_stops_a_run_at_its_check_with_the_hint_and_the_pin(self):
        terminal = self.demo("--fault", "stuck0:U2.13")
        terminal.press("a")
        screen = terminal.wait("Failed.", "simulated board, faulty")
        self.assertRegex(screen, r"▸ U2.13 +level +B=0 A=0 +1 +1 +0 +✗ FAIL")
        self.assertRegex(screen, r"13├◀/Y2 +1≠0")
        self.assertIn("Hint: Change U2.", screen)
        self.assertIn("(3 failed)", screen)
        # Each row of the table shows the inputs that it had.
        self.assertRegex(screen, r"0/0 +A ┤1 ")
        terminal.press("End")
        terminal.wait("Check 16 of 16", re.compile(r"1/1 +A ┤1 "))
        terminal.press("a")
        terminal.wait("Finished: 1 failed, 4 passed")
        self.assertEqual(terminal.quit(), 1)

    def test_skip_go_back_repeat_and_the_inferred_mark(self):
        terminal = self.demo("divider")
        terminal.press("s")
        terminal.wait("Step 2 of 3", "▸ U1.4?", "1QB?▶┤4", "? inferred")
        terminal.press("b")
        terminal.wait("Step 1 of 3  - skipped", "You skipped this step")
        terminal.press("r")
        terminal.wait("Step 1 of 3  ✓ pass")
        terminal.press("n", "d")
        terminal.wait("expect U1.4 frequency 1MHz 1%", "check it against your schematic")
        terminal.press("Space", "c")
        terminal.wait("Step 3 of 3  ✓ pass", "✓✓✓")

    def test_forty_pins_and_connectors(self):
        terminal = self.demo("divider")
        terminal.press("n", "n")
        terminal.wait("37├◀CLK ~", "┆     ┆", without=["┤20 21├"])
        terminal.press("p")
        terminal.wait("┤1  40├", "┤20 21├", "Touch CPU.37")
        terminal.press("Space", "Down")
        terminal.wait("EDGE connector", "31├◀CLK ~", without=["  1├"])
        terminal.press("p", *["Up"] * 25)
        terminal.wait("┌─────┐", "│    1├")

    def test_zoom_and_pan_move_the_time_scale(self):
        terminal = self.demo("divider")
        terminal.press("Space", "w")
        before = terminal.wait("U1.3 frequency", "└500 ns").count("┌")
        terminal.press("+", "+")
        self.assertLess(terminal.wait("└200 ns").count("┌"), before)
        terminal.press("Right", "Right", "Right", "Right")
        terminal.wait("time ←", "└1.2 us", without=["└200 ns"])
        terminal.press("0")
        terminal.wait("▒▒▒")

    def test_a_long_step_takes_keys_and_esc_stops_it(self):
        terminal = self.demo("endless", sequences={"endless": ENDLESS})
        terminal.press("Space")
        terminal.wait("Running; Esc stops it. wait 1s", re.compile(r"U2.8 +level +0 +0 +- +✓ pass"))
        terminal.press("?")
        terminal.wait("Run the step again")
        terminal.escape("Running")
        terminal.resize(100, 30)
        terminal.wait(re.compile(r"^ ─ Check .{90}$", re.M))
        terminal.escape("Stopped. Space runs the step again", "! incomplete")
        terminal.press("Space")
        terminal.wait("Running")
        terminal.press("q")
        self.assertEqual(terminal.status(), 3)

    def test_options_change_the_board_and_the_unit(self):
        terminal = self.demo()
        terminal.press("o", "Down", "Right")
        terminal.wait("◀ absent ▶*", "Whether U2 is in its socket")
        terminal.press("Space", "Down", "Space", "Space")
        terminal.wait("- skipped", "needs decoder=fitted", "(not fitted)")
        terminal.press("o", "Left", "Space")
        terminal.wait("Choose a fault")
        terminal.enter("dead u1")
        terminal.wait("Fault: dead:U1")
        terminal.press("Space")
        terminal.wait("Start afresh?")
        terminal.press("y")
        terminal.wait("Options applied", "simulated board, faulty", "0 of 5 steps run")
        terminal.press("a")
        terminal.wait("Hint: Look for the clock on pin 1", re.compile(r"~≠z +1QA▶"))
        self.assertEqual(terminal.quit(), 1)

    def test_bad_files_are_reported_and_the_rest_still_works(self):
        self.user_board("aaa", 'board aaa "Broken"\npart U1 74LS9999\n')
        self.user_board("aab", BOARD.replace("board demo", "board aab"), divider=DIVIDER,
                        broken='sequence "Broken"\nstep "One"\n  expect U9.1 level 0\n', decoder=DECODER)
        terminal = self.terminal(size=(132, 43))
        terminal.wait("Space opens aaa")
        terminal.press("Space")
        terminal.wait("The board cannot be opened", "74LS9999")
        terminal.press("Space", "Down", "Space", "Down")
        terminal.wait("✗ cannot be read", 'no part "U9"')
        terminal.press("a")
        terminal.wait("Finished: 5 passed")
        self.assertEqual(terminal.quit(), 3)

    def test_mon1_passes_from_end_to_end(self):
        terminal = self.terminal("tui", "mon1", fast=True)
        terminal.wait("Space starts")
        terminal.press("a")
        terminal.wait("Finished", re.compile(r" (\d+) of \1 steps run"))
        self.assertEqual(terminal.quit(), 0)
