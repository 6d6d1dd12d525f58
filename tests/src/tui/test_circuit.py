"""The TUI's view of the circuit round a point."""

import re

from tests.src.train.small import SmallTest
from tests.support.terminal import TerminalTest

BOARD = """board chain
connector J1 1..4
part U1 74LS00
part U2 74LS139
part U3 74LS04
option inverter fitted absent
if inverter=absent omit U3
net GND U2.2 U2.3
net VCC U1.1 U1.2
net /EN U1.3 U2.1?
net /Y0 U2.4 U3.1
net /Y1 U2.5 J1.1
net OUT U3.2
for N in 10..39
  part U{N} 74LS04
  net OUT U{N}.1
  net Q{N} U{N}.2
end
"""
SEQUENCE = 'sequence "Selects"\nstep "The first output is low"\n  expect U2.4 level 0\n'


class CircuitTest(TerminalTest):
    def open(self, *args, **options):
        self.user_board("chain", BOARD, selects=SEQUENCE)
        terminal = self.terminal("tui", "chain", *args, **options)
        terminal.wait("Sequences and tools")
        return terminal

    def go_to(self, terminal, point, *texts):
        terminal.press("/")
        terminal.wait("Which point?")
        terminal.enter(point)
        return terminal.wait(*texts, without=["Which point?"])

    def test_the_arrows_follow_a_wrong_level_back_to_its_cause_and_retrace_the_way(self):
        terminal = self.open("--fault", "stuck1:/EN")
        terminal.press("a")
        terminal.wait("FAIL")
        terminal.press("g")
        terminal.wait("Circuit at U2.4", "/Y0 0≠1", "/EN 0≠1 ─1?┤/1G", "1┤U3 NOT├2─ 1≠0 OUT")
        for key, pin in (("Left", "U2.1"), ("Down", "U2.2"), ("Up", "U2.1"), ("Left", "U1.3"), ("Left", "U1.1")):
            terminal.press(key)
            terminal.wait(f"Circuit at {pin} ")
        terminal.wait("VCC 1/1 ─1┤", "U1 NAND")
        for key, pin in (("Right", "U1.3"), ("Right", "U2.1"), ("Right", "U2.4"), ("Down", "U2.5"), ("Right", "J1.1")):
            terminal.press(key)
            terminal.wait(f"Circuit at {pin} ")
        terminal.press("Right")
        terminal.wait("Nothing comes after.")
        terminal.press("b")
        terminal.wait("Circuit at U2.5 ", "U1 NAND")
        self.assertEqual(terminal.quit(), 1)

    def test_a_bus_line_a_rail_an_empty_socket_and_a_loose_pin(self):
        terminal = self.open("--set", "inverter=absent")
        terminal.press("g")
        terminal.wait("Space chooses a point.")
        self.go_to(terminal, "U3.2", "U3 empty", "U10 NOT", "15 more")
        terminal.press("Right", "NPage", "NPage", "NPage")
        terminal.wait("Circuit at U39.1", "U39 NOT", without=["U10 NOT"])
        self.go_to(terminal, "GND", "the supply")
        self.go_to(terminal, "J1.4", "feeds nothing", "on no net")
        terminal.press("Space")
        terminal.wait("No board is attached.")
        self.go_to(terminal, "U99.1", "No such point")

    def test_a_real_board_has_only_the_levels_that_were_read_since_it_was_disturbed(self):
        terminal = self.open("--probe", "operator:logic", "--ascii")
        terminal.type(":U2.4")
        terminal.wait("bench> U2.4")
        terminal.press("C-g")
        terminal.wait("/Y0 0\n", "/EN 0 -1?|")
        terminal.press("Left", "Space")
        while "Read the level at U2.1" not in terminal.wait("Esc stop"):
            before = terminal.screen()
            terminal.press("Space")
            terminal.until(lambda: terminal.screen() != before, "the next prompt")
        terminal.enter("high")
        terminal.wait("/EN 0!1 -1?|", "/Y0 0\n")
        terminal.escape("bench>")
        terminal.press("C-u")
        terminal.enter("wait 1us")
        terminal.type("U2.4")
        terminal.wait("wait 1us", "bench> U2.4")
        terminal.press("C-g")
        terminal.wait("/EN 0 -1?|")


class ExerciseTest(SmallTest):
    def test_the_boards_levels_cost_a_probing_each(self):
        self.lesson("stuck0:U2.14 in decoder")
        terminal = self.terminal("train", "--lesson", "1")
        terminal.wait("0 probings")
        terminal.enter("run")
        terminal.wait("FAIL")
        terminal.type("probe U2.14")
        terminal.press("C-g")
        screen = terminal.wait("Circuit at U2.14", "for a probing")
        self.assertEqual(re.findall("[01z][/≠][01z]", screen), ["1≠0"], "only the failed check has been read")
        terminal.press("Left", "Space")
        terminal.wait("VCC 1/1 ─6┤G1", "U2.14 1≠0", "GND   0 ─4┤")
        terminal.escape("1 probing,")
