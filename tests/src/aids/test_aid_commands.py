"""`boardwalk eprom` and `boardwalk nop-socket`. test_eprom.c runs the program itself."""

from tests.support.program import ROOT, ProgramTest

SMALL = str(ROOT / "tests/src/aids/small6800.board")
STATEMENTS = {"high": "level 1", "low": "level 0", "pulsing": "pulsing"}


class EpromTest(ProgramTest):
    def test_the_saved_file_does_what_the_command_says(self) -> None:
        eprom = self.report("eprom", SMALL, "--output", "test.bin")
        self.assertEqual((eprom["socket"], eprom["length"], eprom["order_inferred"]), ("ROM", 1024, False))
        self.assertEqual(eprom["tests"][1], {"number": 2, "title": "RAM at $0400..$07FF", "chips": ["M3", "M4"],
                                             "inferred": False})
        start = ['load $FC00 "test.bin"', "reset", f"wait {eprom['seconds'] * 1000:.1f}ms"]
        passed = [f"expect {pin['point']} {STATEMENTS[pin['passed']]}" for pin in eprom["result"]]
        self.statements(SMALL, *start, *passed, *(f"expect {pin} pulsing" for pin in eprom["selects"]))
        self.statements(SMALL, *start, *passed, args=("--fault", "dead:M3"), status=1)

    def test_the_format_follows_the_name(self) -> None:
        for name, start in (("a.hex", ":10000000"), ("a.s19", "S0")):
            self.assertIn(f"saved in {name}", self.boardwalk("eprom", SMALL, "--output", name).stdout)
            self.assertTrue((self.folder / name).read_text().startswith(start))

    def test_a_file_is_kept_unless_forced(self) -> None:
        self.file("monitor.bin", "precious")
        self.assertIn("--force", self.boardwalk("eprom", SMALL, "--output", "monitor.bin", status=2).stderr)
        self.assertEqual((self.folder / "monitor.bin").read_text(), "precious")
        self.boardwalk("eprom", SMALL, "--output", "monitor.bin", "--force")
        self.assertEqual((self.folder / "monitor.bin").stat().st_size, 1024)

    def test_it_says_how_to_read_the_result_in_80_columns(self) -> None:
        text = self.boardwalk("eprom", "osi500").stdout
        self.assertRegex(text, r"IC-A2.16 +A7 +low +high\n")
        self.assertRegex(text, r"5 +PIA at \$F700 +IC-A1\n")
        self.assertIn("Nothing was saved", text)
        self.assertLess(max(map(len, text.splitlines())), 80)

    def test_it_warns_of_a_guessed_order(self) -> None:
        with open(SMALL) as board:
            guessed = self.file("guessed.board", board.read().replace("ROM.D0..D7", "ROM.D0..D7?"))
        self.assertIn("lines is inferred", self.boardwalk("eprom", guessed).stdout)

    def test_refusals_give_the_reason(self) -> None:
        for args, reason in ((["mem64"], "no processor"), (["mon1"], "no ROM holds the reset vector"),
                             (["mon1", "--set", "boot=on"], "X4, a 74S288 of 32 x 8 bits")):
            self.assertIn(reason, self.boardwalk("eprom", *args, "--output", "none.bin", status=2).stderr)
        self.assertFalse((self.folder / "none.bin").exists())


class NopSocketTest(ProgramTest):
    def test_it_draws_the_boards_processor(self) -> None:
        text = self.boardwalk("nop-socket", "osi500").stdout
        self.assertIn("take out IC-A2", text)
        self.assertIn("$EA", text)
        self.assertIn("no processor", self.boardwalk("nop-socket", "ravideo", status=2).stderr)
