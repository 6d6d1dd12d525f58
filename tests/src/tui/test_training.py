"""Training in the TUI."""

import re

from tests.src.train.small import SmallTest


class TrainingTest(SmallTest):
    def test_from_the_menu_to_the_debrief(self):
        self.lesson("dead:U3 in tone")
        terminal = self.terminal(size=(100, 40))
        terminal.wait("e training")
        terminal.press("e")
        terminal.wait("A small one", "Space starts this lesson")
        terminal.press("Space")
        terminal.wait("Follow the signal.", "The note is wrong.", "0 probings")
        terminal.enter("run")
        terminal.wait("FAIL The tone")
        terminal.type("sco\tU1.3\r")
        terminal.wait("U1.3 period: board 500 ns", "┐", "1 probing,")
        terminal.enter("replace U3")
        terminal.enter("prove")
        terminal.wait("The repair is proven.", "U3 (555) is dead", "Score: 100 of 100", "Your path")
        terminal.press("NPage", "NPage")
        terminal.wait("So it works.", "Enter goes on to the course")
        terminal.press("Enter")
        terminal.row("A small one", "demo", "solved, best 100")
        self.assertEqual(terminal.quit(), 0)

    def test_the_menu_uses_the_instruments_that_the_user_owns(self):
        self.lesson("dead:U2 in decoder")
        terminal = self.terminal("train", "--probe", "operator:meter,logic")
        terminal.wait("Instruments (b): your own: meter,logic")
        terminal.press("b")
        terminal.wait("Instruments (b): all")
        terminal.press("b", "Space")
        terminal.wait("You have a meter and a logic probe")
        terminal.enter("counter U1.3")
        terminal.wait("That needs a scope or a counter", "0 probings")
        terminal.enter("look U1.3")
        terminal.wait("┤")
        self.assertEqual(terminal.quit(), 3)

    def test_nothing_gives_the_answer_away(self):
        self.lesson("stuck0:U2.14 in decoder")
        terminal = self.terminal("train", "--lesson", "1")
        terminal.wait("seems to work")
        terminal.escape("Sequences and tools")
        terminal.press("a")
        terminal.wait("Failed. x has the tools", without=["faulty", "stuck"])
        for key, title in (("f", "Find the fault"), ("o", "Options"), ("i", "Instruments")):
            terminal.press(key)
            terminal.wait(f"{title}: not during an exercise")
        terminal.type(":U2.14")
        terminal.wait("model now", without=["model/board", "≠"])
        terminal.press("Enter")
        terminal.wait("board 0")
        terminal.escape("Failed.")
        terminal.press("x")
        terminal.wait("1 probing,")
        self.assertEqual(terminal.quit(), 3)
        self.assertFalse(self.saved.exists())

    def test_a_random_exercise_is_the_same_in_both_faces(self):
        args = ("demo", "--sequence", "02-decoder", "--difficulty", "hard", "--seed", "42")
        faults = re.findall(r"^The fault: .* (\[.*\])$", self.play("give up", args=args, status=1), re.M)
        terminal = self.terminal("train", size=(120, 40))
        terminal.wait("Space starts this lesson")
        terminal.press(*["Down"] * terminal.screen().count("\n", 0, terminal.screen().index("on demo")))
        terminal.press("Up", "Up", "d", "Right", "Right", "4", "2")
        terminal.wait("hard: two faults", "The decoder", "Seed 42")
        terminal.press("Space")
        terminal.wait("boardwalk train " + " ".join(args))
        terminal.enter("give up")
        terminal.wait("Debrief", faults[0], faults[1])
        self.assertEqual(terminal.quit(), 1)
