"""The contract's commands, JSON and exit codes, on small boards of the tests' own."""

import re

from tests.support.program import ProgramTest

BOARD = """board demo "A divider, a one-shot and a memory"
part Y1 clock 4MHz
part U1 74LS393
part U2 74LS138
part U3 6116
part U4 74LS123
part U5 74LS04
part R1 resistor 10k
part C1 capacitor 10nF
part TERM terminal 9600
connector J 1..30
option clear switch off on
net CLK Y1.1 U1.1
net QA U1.3 U2.1?
net CLEAR U1.2
if clear=off link CLEAR GND
nets A0..A9 J.1..10 U3.A9..A0
net A10 J.11 U3.A10
net A11 J.12 U3.18
nets D0..D2 J.13..15 U3.9..11
nets D3..D7 J.16..20 U3.13..17
net RW J.21 U3.21 U5.1
net READ U5.2 U3.20
net RC U4.15 R1.1 C1.1
net CEXT U4.14 C1.2
net VCC R1.2
net LINE TERM.1 TERM.2
bus 6800 address A0..A11 data D0..D7 rw RW period 1us
console TERM
"""

SEQUENCE = """sequence "Divider"
step "Halves"
  source "Demo Manual, 1"
  hint "Look at U1."
  expect U1.3 frequency 2MHz 1%
step "Only when cleared"
  needs clear=on
  expect U1.3 level 0
step "Looks fine"
  ask "Is it soldered?"
step "Memory"
  expect $000..$0FF memory
"""


class Commands(ProgramTest):
    def setUp(self):
        super().setUp()
        self.board = self.file("demo.board", BOARD)
        self.sequence = self.file("divider.seq", SEQUENCE)

    def test_json_has_the_contracts_keys_and_no_board_column_without_a_unit(self):
        report = self.report("run", self.board, self.sequence)
        self.assertEqual((report["format"], report["board"], report["verdict"]), (1, "demo", "pass"))
        self.assertEqual([step["verdict"] for step in report["steps"]], ["pass", "skipped", "skipped", "pass"])
        step = report["steps"][0]
        self.assertEqual((step["sequence"], step["title"], step["source"]), ("divider", "Halves", "Demo Manual, 1"))
        check = step["checks"][0]
        self.assertEqual([check[key] for key in ("point", "quantity", "expected", "model", "board", "verdict")],
                         ["U1.3", "frequency", "2MHz 1%", 2e6, None, "pass"])

    def test_a_fault_fails_the_board_and_leaves_the_model_alone(self):
        step = self.first_failure(self.board, self.sequence, "--fault", "value:Y1=3MHz", fast=False)
        self.assertAlmostEqual(step["checks"][0]["board"], 1.5e6, delta=1)
        self.assertEqual(step["checks"][0]["model"], 2e6)
        text = self.boardwalk("run", self.board, self.sequence, "--fault", "dead:U1", status=1).stdout
        self.assertIn("Hint: Look at U1.", text)
        self.assertIn("no signal (z)", text)

    def test_steps_after_a_stop_are_listed_as_not_run(self):
        report = self.report("run", self.board, self.sequence, "--fault", "dead:U1", "--stop", status=1)
        self.assertEqual([step["verdict"] for step in report["steps"]], ["fail"] + ["not-run"] * 3)

    def test_each_kind_of_check_passes_and_then_fails_under_a_fault(self):
        cases = [
            ("stuck1:U5.2", "drive U5.1 1", "expect U5.2 level 0"),
            ("stuck0:U5.1", "expect U5.1 level z"),
            ("open:U1.1", "expect QA pulsing"),
            ("bridge:U2.2,CLK", "expect U2.2 steady"),
            ("open:U3.9", "write $10 $54", "expect $10 byte $54"),
            ("stuck1:D1", "drive D0..D3 5", "expect D0..D3 bits 5"),
            ("stuck0:VCC", "expect U1.14 voltage 5V 5%"),
            ("bridge:A0,A1", "expect A0 resistance A1 open"),
            ("value:Y1=5MHz", "expect QA period 500ns 1%"),
            ("value:C1=22nF", "drive U4.1 0", "drive U4.2 0", "wait 200us", "drive U4.2 1", "expect U4.13 width high 25us..50us"),
            ("dead:U1", "expect CLK delay falling QA rising below 50ns"),
            ("bridge:U1.6,U1.4", "expect CLK count U1.6 16"),
            ("value:TERM=4800", 'send "Hi"', 'expect LINE serial 9600 8N1 "Hi"'),
            ("open:TERM.2", 'send "Hi"', 'expect console "Hi"'),
            ("open:TERM.2", 'send "Hi"', 'expect TERM shows text "Hi" within 5ms'),
            ("cell:U3@$20", "expect $00..$3F memory"),
            ("stuck0:A2", "write $00 \"123456789\"", "expect $00..$08 crc $CBF43926"),
            ("open:U3.18", "expect U3.18 decodes low $000..$7FF over $000..$FFF"),
            ("dead:U1", "expect VCC signature 00UP clock CLK rising start U1.5 rising stop U1.5 rising"),
        ]
        for fault, *lines in cases:
            with self.subTest(lines[-1]):
                checks = self.statements(self.board, *lines, args=("--fault", fault), status=1)
                self.assertEqual(checks[-1]["verdict"], "fail")
                self.statements(self.board, *lines, args=("--probe", "sim"))

    def test_a_memory_test_names_the_chip(self):
        check, = self.statements(self.board, "expect $00..$FF memory", args=("--fault", "cell:U3@$20"), status=1)
        self.assertRegex(check["remark"], r"\$0020 .* U3")

    def test_a_load_goes_through_scrambled_address_lines(self):
        image = self.file("x.bin", bytes([1, 2, 3, 0x84]))
        self.statements(self.board, "expect $0103 byte $84", "restart", "expect $0100 byte 1", args=("--load", f"0x100={image}"))
        error = self.boardwalk("exec", self.board, "--load", f"0x900={image}", "-e", "read $0", status=2).stderr
        self.assertIn("no memory answers at $0900", error)

    def test_the_inferred_mark_reaches_the_report(self):
        checks = self.statements(self.board, "expect U2.1 pulsing", "expect U1.3 pulsing")
        self.assertEqual([check["inferred"] for check in checks], [True, False])
        self.assertIn("U2.1 (inferred)", self.boardwalk("exec", self.board, "-e", "expect U2.1 pulsing").stdout)

    def test_a_stimulus_that_cannot_be_applied_is_incomplete(self):
        self.assertIn("no terminal", self.boardwalk("exec", self.board, "-e", "remove TERM", "-e", 'send "x"', status=3).stdout)

    def test_bad_usage_is_named_with_a_suggestion(self):
        cases = [(("rnu",), '"run"'), (("run",), "Usage"), (("run", self.board, "--jsno"), '"--json"'),
                 (("run", self.board, "--set", "claer=on"), '"clear"'), (("run", self.board, "--set"), "OPTION=VALUE"),
                 (("exec", self.board, "-e", "wait 1us", "-e", "expect QQA pulsing"), "exec:2:8:"),
                 (("exec", self.board), "no statement"), (("run", self.file("bare/bare.board", "board bare \"Bare\"")), "no sequences"),
                 (("exec", self.board, "--fault", "dead:U1", "--probe", "operator"), "simulated"),
                 (("parts", "74LS0O"), "did you mean")]
        for args, words in cases:
            with self.subTest(args):
                self.assertIn(words, self.boardwalk(*args, status=2).stderr)

    def test_help_and_version(self):
        self.assertRegex(self.boardwalk("--version").stdout, r"^boardwalk \d+\.\d+")
        self.assertIn("console BOARD", self.boardwalk("--help").stdout)
        self.assertIn("--vcd FILE", self.boardwalk("run", "--help").stdout)

    def test_check_reads_a_sequence_against_the_board_beside_it(self):
        self.boardwalk("check", self.board, self.sequence)
        bad = self.file("bad.seq", 'sequence "x"\nstep "y"\n  expect U9.1 pulsing\n')
        self.assertIn(f"{bad}:3:10: ", self.boardwalk("check", bad, self.board, status=2).stderr)

    def test_the_start_of_several_names_runs_them_all(self):
        for name in ("2a", "2b", "3"):
            self.file(f"{name}.seq", f'sequence "{name}"\nstep "s"\n  wait 1us\n')
        self.assertEqual([step["sequence"] for step in self.report("run", self.board, "2")["steps"]], ["2a", "2b"])

    def test_list_shows_options(self):
        self.assertIn("clear = off (default) | on", self.boardwalk("list", self.board).stdout)

    def test_every_listed_fault_is_accepted(self):
        faults = self.boardwalk("faults", self.board).stdout.split()
        self.assertEqual({fault.split(":")[0] for fault in faults}, {"stuck0", "stuck1", "open", "dead", "bridge", "value", "cell"})
        for start in range(0, len(faults), 8):
            flags = [f"--fault={fault}" for fault in faults[start:start + 8]]
            self.boardwalk("exec", self.board, *flags, "-e", "wait 1us", fast=True)

    def test_the_console_echoes_but_passes_no_escape_code(self):
        self.assertEqual(self.boardwalk("console", self.board, stdin="a\x1b[2Jb").stdout, "a^[[2Jb")

    def test_a_title_cannot_steer_the_terminal(self):
        output = self.boardwalk("exec", self.board, "-e", r'step "a\x1b[2Jb"', "-e", "wait 1us", status=None)
        self.assertNotIn("\x1b", output.stdout + output.stderr)

    def test_vcd_holds_the_clock(self):
        path = self.folder / "out.vcd"
        self.boardwalk("exec", self.board, "--vcd", str(path), "-e", "wait 10us")
        text = path.read_text()
        code = re.search(r"\$var wire 1 (\S+) CLK ", text).group(1)
        rises = [int(block.split()[0]) for block in text.split("\n#")[1:] if f"1{code}" in block.split()[1:]]
        self.assertEqual({b - a for a, b in zip(rises, rises[1:])}, {250000})


class Chapters(ProgramTest):
    def sequences(self, *args):
        return sorted({step["sequence"] for step in self.report("run", *args, fast=True)["steps"]})

    def test_a_chapter_of_the_manual_names_its_sequences(self):
        self.assertEqual([name[:2] for name in self.sequences("rabble65", "CH8")], ["70", "71"])
        self.assertEqual({name[:2] for name in self.sequences("mon1", "ch7")}, {"07", "94"})

    def test_a_chapter_with_no_sequence_is_refused(self):
        self.assertIn("chapter 1;", self.boardwalk("run", "rabble65", "ch1", status=2).stderr)
