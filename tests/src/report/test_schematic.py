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


def of_class(element, name):
    return [found for found in element.iter() if name in found.get("class", "").split()]


def wire_ends(block):
    return [tuple(map(int, re.findall(r"-?\d+", wire.get("d")))) for wire in of_class(block, "wire")]


def text_box(text):
    """Left, top, right and bottom of 10-pixel capitals in a font whose letters are 0.6 as wide."""
    x, y, width = int(text.get("x")), int(text.get("y")), 6 * len(text.text)
    left = x - width if text.get("text-anchor") == "end" else x
    return left, y - 7, left + width, y


def collisions(block):
    """Words that a wire, or other words, run through."""
    boxes = [(text.text, text_box(text)) for text in block.iter(SVG + "text")]
    wires = [("a wire", (min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))) for x1, y1, x2, y2 in wire_ends(block)]
    return [(word, other) for index, (word, a) in enumerate(boxes) for other, b in boxes[:index] + wires
            if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]]


def joined_pins(block):
    """The pins that the picture joins, as sets of REF.PIN, each with the net names that stand on it."""
    group = {}

    def find(end):
        while group.setdefault(end, end) != end:
            end = group[end]
        return end

    for x1, y1, x2, y2 in wire_ends(block):
        group[find((x1, y1))] = find((x2, y2))
    nets = {}
    for symbol in of_class(block, "symbol"):
        ref = symbol.find(SVG + "text[@class='ref']").text
        for item in symbol:
            kinds = item.get("class").split()
            if "wire" in kinds:
                pins, names = nets.setdefault(find(wire_ends(item)[0][2:]), (set(), set()))
            elif "pin" in kinds:
                pins.add(f"{ref}.{item.text}")
            elif "net" in kinds:
                names.add(item.text)
    return list(nets.values())


class Schematic(ProgramTest):
    def draw(self, *args, board=None):
        text = self.boardwalk("schematic", board or self.file("little.board", BOARD), *args).stdout
        return tree.fromstring(text)

    def words(self, picture):
        return [text.text.strip() for text in picture.iter(SVG + "text")]

    def gates(self, picture):
        return [path.get("d") for path in of_class(picture, "gate")]

    def test_a_point_is_drawn_with_what_drives_it_and_what_it_feeds_and_no_more(self):
        words = self.words(self.draw("U1.3"))
        self.assertLessEqual({"U1", "U2", "R1", "NAND", "4.7 kohm", "1", "2", "3"}, set(words))
        self.assertNotIn("U3", words)

    def test_gates_have_their_shapes_and_only_an_inverting_one_a_bubble(self):
        picture = self.draw("NAND")
        self.assertEqual(sorted(("A" in outline, outline.count("M")) for outline in self.gates(picture)),
                         [(False, 2), (True, 1)])
        self.assertEqual(sum(shape.tag == SVG + "circle" for shape in of_class(picture, "body")), 1)

    def test_only_an_inferred_connection_is_dashed(self):
        dashed = {symbol.find(SVG + "text[@class='ref']").text: len(of_class(symbol, "inferred"))
                  for symbol in of_class(self.draw("NAND"), "symbol")}
        self.assertEqual(dashed, {"U1": 0, "U2": 1, "R1": 0})

    def test_straps_are_drawn_as_the_options_have_them(self):
        self.assertIn("U3", self.words(self.draw("FAR")))
        self.assertNotIn("U3", self.words(self.draw("FAR", "--set", "strap=out")))

    def test_a_net_that_comes_back_to_its_own_chip_is_named_at_both_pins(self):
        self.assertEqual(self.words(self.draw()).count("BACK"), 2)

    def test_every_chip_of_each_board_is_drawn(self):
        for board, chips in ("mon1", r"X\d+"), ("ravideo", r"IC\d+"):
            faults = self.boardwalk("faults", board).stdout
            self.assertLessEqual(set(re.findall(f"^dead:({chips})$", faults, re.M)), set(self.words(self.draw(board=board))))

    def test_no_wire_crosses_a_word_and_none_joins_two_nets(self):
        for board, *point in (("mon1",), ("osi500",), ("rabble65",), ("mem64",), ("ravideo",), ("mon1", "X13.10"),
                              ("mon1", "BD0"), ("rabble65", "A0"), ("ravideo", "GND")):
            for block in of_class(self.draw(*point, board=board), "block"):
                self.assertEqual(collisions(block), [], board)
                for pins, names in joined_pins(block):
                    self.assertIn(len(names), (0, 1) if len(pins) == 1 else (1,), (board, pins, names))

    def test_wires_and_names_together_give_the_netlist(self):
        nets = {}
        for block in of_class(self.draw(), "block"):
            for pins, names in joined_pins(block):
                nets.setdefault("".join(names), set()).update(pins)
        del nets[""]
        self.assertEqual(nets, {"IN": {"U1.1", "U1.2"}, "NAND": {"U1.3", "U2.1", "R1.1"}, "VCC": {"R1.2"},
                                "XOR": {"U2.3", "U3.3"}, "BACK": {"U3.6", "U3.2"}, "FAR": {"U3.5", "U4.1"}})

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
