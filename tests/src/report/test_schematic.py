"""Schematics, as Graphviz lays them out."""

import re
import xml.etree.ElementTree as tree

from tests.support.program import ProgramTest

SVG = "{http://www.w3.org/2000/svg}"
BOARD = """board little "A <b>little</b> & plain board"
part U1 74LS00
part U2 74LS86
part U3 74LS74
part U4 74LS32
part R1 resistor 4k7
option strap in out "Joins the two"
net IN U1.1 U1.2
net NAND U1.3 U2.1? R1.1
net VCC R1.2
net XOR U2.3 U3.3
net BACK U3.6 U3.2
net FAR U4.1
if strap=in link U3.5 U4.1
"""


class Schematic(ProgramTest):
    def draw(self, *args, board=None):
        text = self.boardwalk("schematic", board or self.file("little.board", BOARD), *args).stdout
        return tree.fromstring(text)

    def words(self, picture):
        return [text.text.strip() for text in picture.iter(SVG + "text")]

    def gates(self, picture):
        return [path.get("d") for path in picture.iter(SVG + "path") if path.get("class") == "gate"]

    def wires(self, picture):
        return [group.find(SVG + "path") for group in picture.iter(SVG + "g") if group.get("class") == "edge"]

    def test_a_point_is_drawn_with_what_drives_it_and_what_it_feeds_and_no_more(self):
        words = self.words(self.draw("U1.3"))
        self.assertLessEqual({"U1", "U2", "R1", "NAND", "4.7 kohm", "1", "2", "3"}, set(words))
        self.assertNotIn("U3", words)

    def test_gates_have_their_shapes_and_only_an_inverting_one_a_bubble(self):
        picture = self.draw("NAND")
        self.assertEqual(sorted(("A" in outline, outline.count("M")) for outline in self.gates(picture)),
                         [(False, 2), (True, 1)])
        self.assertEqual(len(list(picture.iter(SVG + "circle"))), 1)

    def test_only_an_inferred_connection_is_dashed(self):
        self.assertEqual(sorted(bool(wire.get("stroke-dasharray")) for wire in self.wires(self.draw("NAND"))),
                         [False, False, True])

    def test_straps_are_drawn_as_the_options_have_them(self):
        self.assertIn("U3", self.words(self.draw("FAR")))
        self.assertNotIn("U3", self.words(self.draw("FAR", "--set", "strap=out")))

    def test_a_net_that_comes_back_to_its_own_chip_is_named_at_both_pins(self):
        self.assertEqual(self.words(self.draw()).count("BACK"), 2)

    def test_every_chip_of_each_board_is_drawn(self):
        for board, chips in ("mon1", r"X\d+"), ("ravideo", r"IC\d+"):
            faults = self.boardwalk("faults", board).stdout
            self.assertLessEqual(set(re.findall(f"^dead:({chips})$", faults, re.M)), set(self.words(self.draw(board=board))))

    def test_names_stay_text(self):
        board = self.file("odd.board", 'board odd\npart U1 74LS04\nnet A<b>&1 U1.2 U1.3\n')
        self.assertIn("A<b>&1", self.words(self.draw("U1.2", board=board)))

    def test_an_unknown_point_is_refused(self):
        self.assertIn("U9", self.boardwalk("schematic", self.file("little.board", BOARD), "U9.1", status=2).stderr)

    def test_without_graphviz_it_says_what_to_install_and_still_gives_the_layouts_source(self):
        self.env["PATH"] = str(self.folder)
        done = self.boardwalk("schematic", "mon1", status=3)
        self.assertEqual(done.stdout, "")
        self.assertIn("install the package graphviz", done.stderr)
        self.assertIn("digraph", self.boardwalk("schematic", "mon1", "--dot").stdout)
