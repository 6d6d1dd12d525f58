"""`boardwalk train`, scripted."""

import json
import re
import shutil
from pathlib import Path

from tests.src.train.small import SmallTest


class ExerciseTest(SmallTest):
    def test_from_the_symptom_to_the_debrief(self):
        self.lesson("dead:U3 in tone")
        out = self.play("help", "run", "look U3", "probe U3.3 U3.4", "meter U3.8", "meter U3.3 GND", "counter U1.3",
                        "scope U1.3", "pull U2", "probe U2.15", "refit U2", "hint", "hint", "replace U1", "mend U3.2",
                        "prove", "replace U3", "symptom", "prove")
        before, debrief = out.split("== Debrief")
        for text in ("Follow the signal.", "The owner switches on. The note is wrong.", "the speaker: no signal",
                     "pass The divider", "FAIL The tone", "U3.3 level: board z, model ", "U3.8 voltage: board 5 V",
                     "U3.3 resistance: board open", "U1.3 frequency: board 2 MHz", "U2.15 level: board z, model z",
                     "not mended yet", "seems to work", "The repair is proven."):
            self.assertIn(text, before)
        self.assertRegex(before, r"board .*\|-+\|_+\|")
        self.assertNotIn("dead", before)
        par = int(re.search(r"You made 7 probings, and par is (\d+)", debrief)[1])
        # Two hints cost 4 and 8, a good part 15, a good joint 5, and a failed proof 5.
        score = 100 - 3 * max(0, 7 - par) - 12 - 15 - 5 - 5
        for text in ("U3 (555) is dead", f"Score: {score} of 100", "Replaced U1: nothing was wrong there",
                     "Replaced U3: that was it", "The expert's path", f"{par}. ", "So it works.", "< the fault",
                     "The net TONE"):
            self.assertIn(text, debrief)
        attempt, = json.loads(self.saved.read_text())["attempts"]
        self.assertEqual([attempt[key] for key in ("lesson", "solved", "score", "par", "probings", "hints")],
                         ["00-small", True, score, par, 7, 2])
        self.assertRegex(self.boardwalk("train", "--list").stdout, rf"A small one +demo +solved, best {score}")

    def test_each_kind_of_fault_needs_its_own_repair(self):
        for fault, wrong, right in (("open:U1.1 in divider", "replace U1", "mend U1.1"),
                                    ("stuck0:U2.14 in decoder", "replace U2", "clear U2.14"),
                                    ("bridge:U2.14,U2.15 in decoder", "mend U2.14", "clear U2.15"),
                                    ("inside:U2.14=1 in decoder", "clear U2.14", "replace U2"),
                                    ("cut:U1.1 in divider", "mend U1.1", "clear U1.1"),
                                    ("swap:U2.1,U2.2 in decoder", "replace U2", "clear U2.2"),
                                    ("reversed:U1 in divider", "turn U2 round", "turn U1 round"),
                                    ("flaky:dead:U1 in divider", "press U1", "replace U1"),
                                    ("value:C1=100nF in tone", "replace R1", "replace C1"),
                                    ("value:VR1=20% in tone", "replace VR1", "turn VR1 +30%")):
            with self.subTest(fault):
                self.lesson(fault)
                out = self.play(wrong, "prove", right, "prove", fast="VR1" not in fault)
                self.assertLess(out.index("not mended yet"), out.index("The repair is proven"))

    def test_chapters_is_still_a_name_for_sequences(self):
        self.lesson("dead:U2 in decoder")
        old, new = (self.play(word, status=3).split(f"> {word}")[1] for word in ("chapters", "sequences"))
        self.assertEqual(old, new)
        self.assertRegex(old, "02-decoder +The decoder")

    def test_a_lesson_can_say_what_run_runs(self):
        path = Path(self.lesson("dead:U3 in tone"))
        path.write_text(path.read_text() + "run tone\n")
        bare, whole = self.play("run", "run all", status=3).split("> run all")
        self.assertEqual(["pass The divider" in bare, "pass The divider" in whole], [False, True])
        self.assertIn("FAIL The tone", bare)
        for line, cause in (("run decoder", "6:1: the lesson's `run` leaves out 03-tone"),
                            ("run nothing", '7:1: .*no sequence "nothing"'), ("run", "7:.*a sequence")):
            path.write_text(path.read_text().rsplit("run", 1)[0] + line + "\n")
            self.assertRegex(self.boardwalk("train", "--lesson", "small", status=2).stderr, cause)

    def test_a_good_trimpot_that_was_turned_must_be_put_right(self):
        self.lesson("dead:U2 in decoder")
        self.assertIn("FAIL The tone", self.play("turn VR1 +4%", "replace U2", "prove", status=3))
        self.play("turn VR1 +4%", "replace U2", "turn VR1 -4 %", "prove")

    def test_two_faults_need_two_repairs(self):
        self.lesson("dead:U2 in decoder", "stuck1:QA in divider")
        out = self.play("replace U2", "prove", "hint", "clear U1.3", "prove")
        self.assertRegex(out, r"(?s)not mended yet.*Hint 1 of 4: \"The divider\".*\[dead:U2\].*\[stuck1:QA\]")

    def test_only_giving_up_shows_the_answer(self):
        self.lesson("open:U1.1 in divider")
        for ending in ([], ["quit"], ["debrief"]):
            out = self.play(*["hint"] * 5, *ending, status=3)
            self.assertIn("no more hints", out)
            self.assertNotRegex(out, r"U1\.1|U1 pin 1|open:")
        self.assertFalse(self.saved.exists())
        self.assertRegex(self.play("give up", status=1), r"(?s)\[open:U1.1\].*Score: 0 of 100")

    def test_mistakes_are_explained_and_cost_nothing(self):
        self.lesson("dead:U2 in decoder")
        out = self.play("\ufeffreplcae U2\r", "probe U9.1", "mend U2", "turn R1 +5%", "turn VR1 5%", "run nothing",
                        "replace TERM", "drive U1.1", "look \x1b[2J", "REPLACE u2 # at last\r", "prove")
        for text in ('did you mean "replace"', 'no part "U9"', "mend REF.PIN", "not a trimpot", "which way",
                     'no sequence "nothing"', "not on the board", "Score: 100"):
            self.assertIn(text, out)
        self.assertNotIn("\x1b", out)


class RandomTest(SmallTest):
    def faults(self, seed, *args):
        out = self.play("give up", args=("demo", "--seed", str(seed), *args), status=1, fast=True)
        return tuple(re.findall(r"^The fault: .* \[(.*)\]$", out, re.M))

    def test_a_seed_gives_the_same_exercise_whatever_the_cache_holds(self):
        warm = [self.faults(seed) for seed in range(4)]
        self.assertGreater(len(set(warm)), 2)
        shutil.rmtree(self.folder / "cache")
        self.assertEqual(self.faults(3), warm[3])

    def test_sequence_and_difficulty(self):
        for seed in range(3):
            fault, = self.faults(seed, "--sequence" if seed else "--chapter", "decoder", "--difficulty", "easy")
            self.assertRegex(fault, "^(dead|stuck[01]):")
            self.boardwalk("run", "demo", "decoder", "--fault", fault, status=1)
        self.assertEqual(len(set(self.faults(1, "--difficulty", "hard"))), 2)

    def test_what_is_hidden_is_detected_and_can_be_repaired(self):
        for seed in range(6):
            self.boardwalk("train", "demo", "--check", "--seed", str(seed), "--difficulty", "hard", fast=seed > 0)

    def test_bad_usage(self):
        self.file("data/boardwalk/sequences/demo/09-idle.seq", 'sequence "Idle"\nstep "Wait"\nwait 1us\n')
        for args, cause in ((["demo", "--seed", "x"], "--seed"), (["demo", "--difficulty", "odd"], "easy, medium"),
                            (["--seed", "1"], "name a board"), (["--lesson", "decodres"], '"decoders"'),
                            (["demo", "--lesson", "decoders"], "is for mon1"),
                            (["demo", "--probe", "pod"], "only a list of instruments"),
                            (["demo", "--probe", "operator:eprom"], "no meter, logic probe or scope"),
                            (["demo", "--probe", "operator:sonar"], 'no instrument "sonar"'),
                            (["demo", "--chapter", "idle"], "too few faults")):
            self.assertIn(cause, self.boardwalk("train", *args, status=2).stderr)


class FilesTest(SmallTest):
    def test_progress_that_cannot_be_read_is_left_alone(self):
        self.lesson("dead:U2 in decoder")
        for text in ('{"format": "boardwalk-training", "vers', "[]",
                     '{"format": "boardwalk-training", "version": 2, "attempts": []}'):
            self.saved.write_text(text)
            self.assertIn("This result was not saved", self.play("replace U2", "prove"))
            self.assertEqual(self.saved.read_text(), text)

    def test_progress_is_added_to(self):
        self.lesson("dead:U2 in decoder")
        self.saved.write_text('\ufeff{"format": "boardwalk-training", "version": 1,\r\n"attempts": [{"a": 1}], "b": 2}')
        self.play("give up", status=1)
        saved = json.loads(self.saved.read_text())
        self.assertEqual((saved["b"], saved["attempts"][0], saved["attempts"][1]["solved"]), (2, {"a": 1}, False))

    def test_a_bad_lesson_is_refused_at_its_line(self):
        for hide, cause in (("dead:U2 in divider", "6:1: 01-divider does not detect dead:U2"),
                            ("dead:U2 or dead:U7 in decoder", '6:1: .*no part "U7"'),
                            ("dead:U2", '6:.*"in" and the sequence')):
            self.lesson(hide)
            self.assertRegex(self.boardwalk("train", "demo", "--check", status=2).stderr, "00-small.lesson:" + cause)
