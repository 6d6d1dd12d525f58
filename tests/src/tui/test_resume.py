"""The record in the TUI."""

import re
import signal

from tests.support.kit import BOARD, DIVIDER, KitTest


class Resume(KitTest):
    def test_a_killed_evening_is_taken_up_with_its_unit_options_and_instruments(self):
        terminal = self.terminal("tui", "kit", "divider", "--probe", "operator:counter", "--set", "mode=fast", "--unit", "k7")
        terminal.wait("Halves")
        terminal.press("Space")
        terminal.wait("Take a reading")
        terminal.enter("2.001MHz")
        terminal.wait("Passed")
        terminal.type("R")
        terminal.wait("k7, a real board")
        terminal.type("pu1\rnew chip\r")
        terminal.wait("Replaced U1. new chip")
        terminal.signal(signal.SIGKILL)
        terminal.wait("[ended]")
        [first] = self.shelved()
        written = first.read_bytes()

        terminal = self.terminal("tui", "kit")
        terminal.wait("Resume where you stopped?", '"k7", a real board', 'Next is "Divider", step 2', "operator")
        terminal.press("Space")
        terminal.wait("REAL BOARD", re.compile("Divider +✓·· +1/3"), "at step 2")
        terminal.type("Rnsecond evening\rh\r")
        terminal.wait("Written to kit-", "new chip", "second evening")
        terminal.quit()
        run = self.saved("k7")
        self.assertEqual((run["options"], run["steps"][0]["checks"][0]["board"]), ({"mode": "fast"}, 2.001e6))
        self.assertEqual(run["steps"][0]["time"], self.saved("k7@1")["steps"][0]["time"])
        self.assertEqual(first.read_bytes(), written)
        self.assertEqual([self.report("compare", "k7", status=3)[key] for key in ("compared", "carried")], [0, 1])
        self.assertIn("second evening", next(self.folder.glob("kit-*.html")).read_text())

    def test_a_rail_that_was_shorted_yesterday_keeps_the_power_off(self):
        self.user_board("kit", BOARD, divider='sequence "Rails"\nstep "Shorts"\nexpect U1.14 resistance U1.7 above 10ohm\n',
                        inverter='sequence "Power"\nstep "Supply"\nexpect U1.14 voltage 5V 5%\n')
        self.by_hand(["", "2"], "divider", status=1)
        terminal = self.terminal("tui", "kit", "--probe", "operator:meter")
        terminal.wait("Resume where you stopped?")
        terminal.press("Space")
        terminal.wait("REAL BOARD", "Power")
        terminal.press("Down", "Enter")
        terminal.wait("Supply", "Step 1 of 1")
        terminal.press("Space")
        terminal.wait("VCC to GND read 2 ohm")

    def test_the_next_stage_keeps_the_results_and_opens_what_was_skipped(self):
        self.user_board("kit", BOARD.replace("option mode", "option stage first second\noption mode"),
                        divider=DIVIDER.replace("mode=fast", "stage=second"))
        terminal = self.terminal("tui", "kit", "--probe", "sim", "--record", "r")
        terminal.wait("Divider")
        terminal.press("c")
        terminal.wait("Skipped. Space ends")
        terminal.press("Escape")
        terminal.wait(re.compile("Divider +✓✓-"))
        terminal.press("o", "Down", "Right", "Enter")
        terminal.wait("Options applied", re.compile("Divider +✓✓· +2/3"))
        terminal.quit()
        run = self.saved("r")
        self.assertEqual((run["options"]["stage"], self.verdicts(run)[:3]), ("second", ["pass", "pass", "not-run"]))
        self.assertEqual(run["steps"][0]["time"], self.saved("r@1")["steps"][0]["time"])

    def test_commands_count_too_but_not_a_step_that_has_changed(self):
        fault = ("--fault", "open:U2.1", "--record", "r")
        self.boardwalk("run", "kit", "divider", *fault)
        self.boardwalk("run", "kit", "inverter", *fault, status=1)
        self.user_board("kit", BOARD, divider=DIVIDER.replace("2MHz 1%", "2MHz 2%"))
        terminal = self.terminal("tui", "kit", *fault)
        terminal.wait("Resume where you stopped?", 'Next is "Inverter", step 1')
        terminal.press("Space")
        terminal.wait(re.compile("Divider +·✓- +2/3"), re.compile("Inverter +✗ +1/1"))
        terminal.press("Space")
        terminal.wait("From the record of")
        terminal.type(" Rc")
        terminal.wait("Not passing in either: 1")
        self.assertEqual(terminal.quit(), 1)
        self.assertEqual(self.verdicts(self.saved("r@3")), ["not-run", "pass", "skipped", "fail"])

    def test_declining_starts_afresh_and_naming_keeps_the_results(self):
        self.boardwalk("run", "kit", "--probe", "sim")
        terminal = self.terminal("tui", "kit", "--probe", "sim")
        terminal.wait("Resume where you stopped?")
        terminal.press("n")
        terminal.wait("0 of 4 steps run", without=["Resume where"])
        self.assertEqual(len(self.shelved()), 1)
        terminal.type("cRumine\r")
        terminal.wait("mine, a simulated board")
        terminal.quit()
        self.assertEqual(self.verdicts(self.saved("mine")), ["pass", "pass", "skipped", "not-run"])

    def test_a_pin_confirmed_on_the_wiring_screen_is_kept_in_the_overlay(self):
        terminal = self.terminal("tui", "kit", "--probe", "operator:meter")
        terminal.wait("Space starts")
        terminal.type("ic ")
        terminal.wait("1 of 1 inferred pins confirmed")
        terminal.quit()
        self.assertIn("confirmed by the owner", self.boardwalk("pin", "kit").stdout)

    def test_a_full_disk_is_told_at_once(self):
        terminal = self.terminal("tui", "kit", "--record", "/dev/full")
        terminal.wait("Space starts")
        terminal.press("a")
        terminal.wait("The record is not being saved", "No space left")
        terminal.quit()
        terminal.wait("not saved in full")
