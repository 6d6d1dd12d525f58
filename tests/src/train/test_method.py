"""The expert follows the method of the course, with what the trainee has, and the debrief explains."""

import re

from tests.src.train.small import SmallTest
from tests.support.program import ROOT, ProgramTest

HAND = ("--probe", "operator:meter,logic")


def section(out, heading):
    return out.split(f"== {heading}\n")[1].split("\n== ")[0]


def probings(out):
    """The expert's, each as its command and the board's and the model's readings."""
    return re.findall(r"^ *\d+\. ([^:]+): board (.+?), model ([^,]+?)(?:, .*)?\. [A-Z]",
                      section(out, "The expert's path"), re.M)


class CourseMethodTest(ProgramTest):
    def play(self, *args, script="run\ngive up\n", status=1):
        return self.boardwalk("train", *args, stdin=script, status=status, fast=True).stdout

    def hide(self, fault, sequence, board="mon1"):
        return "--lesson", str(self.file("one.lesson", f'lesson "One"\nboard {board}\nhide {fault} in {sequence}\n'))

    def test_every_lesson_on_mon1_leads_from_its_first_failure_to_its_fault(self):
        for path in sorted((ROOT / "sequences/lessons").glob("*.lesson")):
            text = path.read_text()
            # Where the owner's use runs to its end, an exercise takes seconds; so those get one seed.
            slow = path.stem[:2] in ("08", "18")
            choices = 1 if slow else re.search(r"^hide .*", text, re.M)[0].count(" or ") + 1
            for seed in range(choices if "board mon1" in text else 0):
                with self.subTest(lesson=path.stem, seed=seed):
                    out = self.play("--lesson", path.stem, "--seed", str(seed))
                    expert = section(out, "The expert's path")
                    self.assertEqual(expert.count("cures it"), out.count("\nThe fault:"))
                    self.assertNotRegex(expert, "no one place|no better")
                    self.assertNotIn("\\n", out)

    def test_the_first_lesson_reads_an_input_and_the_supply(self):
        out = self.play("--lesson", "1", "--seed", "59813")
        self.assertNotIn("X10", out)
        self.assertEqual([command for command, *_ in probings(out)], ["probe X23.1", "meter X23.14", "meter X23.7 GND"])

    def test_the_trainee_can_take_each_of_the_experts_readings(self):
        for args in (("--lesson", "decoders"), ("--lesson", "tracks"), ("--lesson", "bridges", *HAND),
                     self.hide("dead:X23", "07a")):
            with self.subTest(args):
                taken = probings(self.play(*args, "--seed", "1"))
                self.assertGreater(len(taken), 3)
                script = "run\n" + "".join(f"{command}\n" for command, *_ in taken)
                out = self.play(*args, "--seed", "1", script=script, status=3)
                self.assertEqual(re.findall(r"^> (.*)\n\S+ ?\w*: board (.+?), model ([^,\n]+)", out, re.M),
                                 [reading for reading in taken if "as the model" not in reading[1]])

    def test_the_expert_starts_where_the_trainee_was_stopped(self):
        lesson = self.hide("dead:X23", "07a")
        for typed, title in (("run", "6(e) A first program"), ("run 07k", "7(k) The RAM")):
            expert = section(self.play(*lesson, script=f"{typed}\ngive up\n"), "The expert's path")
            self.assertTrue(expert.startswith(f'You were stopped in "{title}"'), expert)
            self.assertNotIn("7(a)", expert)
            self.assertIn("`replace X23` cures it", expert)

    def test_the_debrief_says_why_a_short_at_a_rom_fails_the_ram(self):
        out = self.play(*self.hide("stuck0:X4.15", "07k"), script="run 07k\ngive up\n")
        circuit = section(out, "The circuit")
        self.assertRegex(circuit, r"(?s)< the fault\n *\| X4 .*< the check")
        self.assertRegex(circuit, "X4 shares the bus with the RAM X")

    def test_a_program_that_goes_astray_is_not_blamed_on_the_ram(self):
        owner = self.play("--lesson", "serial", "--seed", "1").split("what the owner saw")[1]
        self.assertEqual([owner.count("| CPU 6800"), owner.count("2102")], [1, 0])

    def test_a_fight_on_a_bus_is_traced_by_pulling_chips(self):
        lesson = self.hide("inside:X5.19=0", "07i")
        out = self.play(*lesson, script="run 07i\ngive up\n")
        pulls = re.findall(r"\. (pull .*), scope (\S+): the fight (goes on|has gone)", out)
        self.assertEqual(pulls[-1][::2], ("pull X5", "has gone"))
        for pull, pin, result in pulls:
            out = self.play(*lesson, script=f"run 07i\n{pull}\nprobe {pin}\n", status=3)
            self.assertEqual("level: board contended" in out, result == "goes on", pull)

    def test_a_short_between_rails_is_cleared_at_either(self):
        out = self.play(*self.hide("stuck1:IN_R", "01", "ravideo"), script="run\nclear VCC\nprove\n", status=0)
        self.assertIn("takes the supply from every part", out)

    def test_symptoms_look_as_they_did(self):
        out = self.play(*self.hide("dead:X23", "07a"))
        self.assertRegex(out, r"Before: the terminal:\n +\+-+\+\n +\| \* +\|\n +\+-+\+\n")
        self.assertIn("Model: PANEL: . . . . . . * * ($03)", out)

    def test_a_meter_averages_and_a_logic_probe_has_no_third_level(self):
        lesson = self.hide("weak:X10.8", "07b")
        script = "run 07b\nprobe X10.8\nrun 06c\nmeter EDGE.3\n"
        self.assertIn("X10.8 level: board contended", self.play(*lesson, script=script, status=3))
        out = self.play(*lesson, *HAND, script=script, status=3)
        self.assertIn("X10.8 level: board z", out)
        self.assertIn("EDGE.3 voltage: board 1.8 V, model 1.8 V", out)  # Half the time at 0.2 V, and half at 3.4 V.
        self.assertRegex(out, r"part 6\(c\) First power: .* leave out 1 of")


class InstrumentsTest(SmallTest):
    def test_what_is_not_owned_reads_nothing_and_costs_nothing(self):
        self.lesson("dead:U2 in decoder")
        out = self.play("run", "counter U1.3", "scope U1.3", "watch U1.3", "measure U1.3 width high", "give up",
                        args=("--lesson", "small", *HAND), status=1)
        self.assertEqual(out.count("That needs a scope"), 4)
        self.assertIn("You made 0 probings", out)
        self.assertRegex(out, "To repeat it: .* --probe operator:meter,logic")
        self.assertEqual({command.split()[0] for command, *_ in probings(out)}, {"probe", "meter"})

    def test_a_lesson_hides_only_what_the_instruments_can_find(self):
        self.lesson("value:C1=100nF or dead:U3 in tone")
        self.assertIn("[value:C1", self.play("give up", status=1))
        self.assertIn("[dead:U3]", self.play("give up", args=("--lesson", "small", "--seed", "0", *HAND), status=1))
        self.lesson("value:C1=100nF in tone")
        self.assertIn("needs more than a meter and a logic probe",
                      self.boardwalk("train", "--lesson", "small", *HAND, status=2).stderr)

    def test_real_exercises_are_of_many_kinds_and_are_found_by_hand(self):
        kinds = set()
        for seed in range(10):
            out = self.play("run", "give up", args=("demo", "--difficulty", "real", "--seed", str(seed), *HAND),
                            status=1, fast=seed > 1)
            kinds.add(re.search(r"^The fault: .* \[(\w+):", out, re.M)[1])
            self.assertIn("cures it", out)
            self.assertNotRegex(section(out, "The expert's path"), r"\. (watch|counter|scope) ")
        self.assertGreaterEqual(len(kinds & {"inside", "weak", "cut", "swap", "reversed", "flaky"}), 3, kinds)

    def test_pressing_holds_a_fault_that_comes_and_goes(self):
        self.lesson("flaky:open:U1.1 in divider")
        tries = ["wait 5ms", "meter U1.1 pad"] * 12
        loose, pressed = self.play(*tries, "press U1", *tries, status=3).split("> press")
        self.assertIn("comes and goes", loose)
        self.assertEqual(set(re.findall(r"resistance: board (\w+)", loose)), {"0", "open"})
        self.assertEqual(set(re.findall(r"resistance: board (\w+)", pressed)), {"open"})
