"""The circuit round each failure, in the HTML report."""

import json
import re
import xml.etree.ElementTree as tree

from tests.support.program import ProgramTest

SVG = "{http://www.w3.org/2000/svg}"
BOARD = """board little
option strap out in
part U1 74LS00
part U2 74LS04
net VCC U1.1 U1.2
net <b>&OUT U1.3
if strap=in link U1.3 U2.1
for N in 10..49
  part U{N} 74LS04
  net VCC U{N}.1
end
"""


class FailureCircuit(ProgramTest):
    def record(self, *steps, args=("--fault", "stuck1:U1.3"), status=1):
        """Runs the steps, and takes the board away."""
        board = self.file("little.board", BOARD)
        text = 'sequence "Gates"\n' + "".join(f'step "Step {n}"\n{step}\n' for n, step in enumerate(steps))
        self.saved = self.folder / "run.jsonl"
        self.boardwalk("run", board, self.file("gates.seq", text), "--record", str(self.saved), *args, status=status)
        (self.folder / "little.board").unlink()

    def page(self):
        path = self.folder / "report.html"
        self.boardwalk("report", str(self.saved), "--html", str(path))
        self.html = path.read_text()
        return tree.fromstring(self.html)

    def captions(self, page):
        return [re.search(r"round (\S+)\. ", caption.text)[1] for caption in page.iter("figcaption")]

    def test_a_saved_run_is_drawn_as_it_was_strapped_though_its_board_is_gone(self):
        self.record("set strap in\nexpect U1.3 level 0")
        words = {text.text for text in self.page().find(".//figure").iter(SVG + "text")}
        self.assertLessEqual({"U1", "74LS00", "U2", "<b>&OUT"}, words)

    def test_without_graphviz_it_is_drawn_in_text(self):
        self.record("expect U1.3 level 0")
        self.env["PATH"] = str(self.folder)
        drawing = self.page().find(".//figure/pre").text
        self.assertIn("<b>&OUT", drawing)
        self.assertIn("U1 NAND", drawing)

    def test_a_check_that_passed_has_none(self):
        self.record("expect U1.3 level 0", args=("--probe", "sim"), status=0)
        self.assertNotIn('"circuit"', self.saved.read_text())

    def test_of_several_pins_the_wrong_one_is_drawn_and_only_once(self):
        self.record("table drive U2.1 expect U10.2 U1.3\n0 0 0\n1 0 0\nend", "expect U1.3 level 0")
        self.assertEqual(self.captions(self.page()), ["U1.3"])
        self.assertEqual(self.html.count("drawn above"), 1)

    def test_hundreds_of_failures_make_a_bounded_page(self):
        steps = ["\n".join(f"expect U{10 + (3 * n + i) % 40}.2 level 1" for i in range(8)) for n in range(40)]
        self.record(*steps, args=())
        self.assertEqual(len(self.captions(self.page())), 24)
        self.assertEqual(self.saved.read_text().count('"circuit"'), 2 * len(steps))

    def test_a_damaged_drawing_does_not_spoil_the_page(self):
        self.record("expect U1.3 level 0")
        entries = [json.loads(line) for line in self.saved.read_text().splitlines()]
        circuit = next(entry for entry in entries if "circuit" in entry)["circuit"]
        hostile = '"/><script>'
        pin = {"pin": hostile, "net": hostile + "\x1b", "wire": 1}
        circuit["symbols"] = [{"ref": hostile, "shape": shape, "pins": pins} for shape in ("NAND", "diode", 7)
                              for pins in ([], [pin], [{**pin, "out": True}], [pin] * 200, "pins", [None])]
        self.saved.write_text("".join(json.dumps(entry) + "\n" for entry in entries))
        page = self.page()
        self.assertEqual(self.captions(page), ["U1.3"])
        self.assertNotIn("<script", self.html)
