"""--probe values, `boardwalk probes`, bench files, and the TUI's screens for them."""

import subprocess

from tests.support.rigged import RIG, RiggedTest
from tests.support.program import ROOT
from tests.support.terminal import TerminalTest

BENCH_FILE = 'bench 1\nboard mon1\nconfirm EDGE.43..44\nprobe "ftdi"\n  clip AC0 EDGE.21\n  clip AC1 X29.10\n'


class Specs(RiggedTest):
    def test_mistakes_are_bad_usage(self):
        for spec, message in (("opertor", 'did you mean "operator"'), ("seriel:x", 'did you mean "serial"'),
                              ("serial", "serial:PORT"), ("serial:x,baud=7", "baud rate"), ("serial:x,frame=9Q", "8N1"),
                              ("serial:x,speed=1", "baud=N"), ("serial:x,monitor=our", 'did you mean "ours"'),
                              ("operator:eyes", "operator:hands"), ("confirm:X99.1", "X99"), ("confirm", "confirm:all"),
                              ("bench", "mon1.bench"), ("bench:absent", "absent")):
            with self.subTest(spec):
                self.assertIn(message, self.boardwalk("run", "mon1", "07a", "--probe", spec, status=2).stderr)

    def test_a_missing_port_is_an_instruments_failure(self):
        self.boardwalk("run", "mon1", "07a", "--probe", f"serial:{self.folder}/absent", status=3)

    def test_confirmed_wiring_turns_a_doubt_into_a_failure(self):
        for confirm, status in (("operator", 3), ("confirm:X13.2", 1), ("confirm:all", 1), ("confirm:X13.3", 3)):
            with self.subTest(confirm):
                self.boardwalk("exec", "mon1", "--probe", confirm, "-e", "expect X13.2 level 1 from manual",
                               stdin="l\n", status=status)


class Listing(RiggedTest):
    def test_it_opens_nothing(self):
        run = self.rig("mon1", "probes", "--json")
        self.assertIn("FT232H as clip leads", [found["description"] for found in run.report["attached"]])
        self.assertLessEqual({"operator", "serial", "ftdi"}, {driver["name"] for driver in run.report["drivers"]})
        self.assertEqual(run.facts["ftdi_opened"], 0)

    def test_a_self_test_needs_no_board(self):
        self.assertIn("pass    ftdi: ", self.rig("mon1", "probes", "--self-test", "--probe", "ftdi").out)
        self.boardwalk("probes", "--self-test", status=2)

    def test_the_udev_rules_are_installed(self):
        subprocess.run(["make", "-s", "-C", str(ROOT), "install-udev", f"DESTDIR={self.folder}"], check=True,
                       capture_output=True, env={**self.env, "MAKEFLAGS": ""})
        self.assertIn("6014", (self.folder / "etc/udev/rules.d/60-boardwalk.rules").read_text())


class BenchFiles(RiggedTest):
    def test_saved_clips_are_asked_for_once_and_then_used(self):
        path = self.file("my.bench", BENCH_FILE)
        run = self.rig("mon1", "exec", "mon1", "--probe", f"bench:{path}", "--set", "host=none", "-e", "drive EDGE.21 0",
                       "-e", "expect X29.10 level 1", rig=["--set", "host=none"])
        self.assertIn("Put the ftdi's AC1 on X29.10", run.err)
        self.assertEqual(run.facts["prompts"], 1)

    def test_what_is_saved_reads_back(self):
        self.file("first.bench", BENCH_FILE.replace("\n", "\r\n").encode("utf-8-sig"))
        for source, copy in (("first", "second"), ("second", "third")):
            self.rig("mon1", "probes", "mon1", "--probe", f"bench:{source}.bench", "--save", f"{copy}.bench")
        saved = (self.folder / "second.bench").read_text()
        self.assertEqual(saved, (self.folder / "third.bench").read_text())
        for line in ("confirm EDGE.44", 'probe "ftdi"', "clip AC0 EDGE.21"):
            self.assertIn(line, saved)

    def test_mistakes_name_their_place(self):
        for old, new, message in (("bench 1", "bench 2", ":1:7: this Boardwalk reads bench files of version 1"),
                                  ("board mon1", "board mem64", ":2:7: this bench file is for mem64"),
                                  ("EDGE.21", "EDGE.99", ":5:12: "), ('"ftdi"', '"ftid"', ":4:7: "),
                                  ('"ftdi"', '"bench:bad.bench"', ":4:7: "), ("AC1", "AC9", ":6:8: the ftdi has no lead"),
                                  ('probe "ftdi"', "", "comes after the `probe` line"), (BENCH_FILE, "", ":1:1: ")):
            with self.subTest(new):
                self.file("bad.bench", BENCH_FILE.replace(old, new))
                self.assertIn(message, self.rig("mon1", "run", "mon1", "--probe", "bench:bad.bench", status=2).err)

    def test_a_failed_save_says_so(self):
        self.file("plain", "text")
        done = self.boardwalk("probes", "mon1", "--probe", "operator", "--save", "plain/my.bench", status=2)
        self.assertIn("cannot save plain/my.bench", done.stderr)


class Screens(TerminalTest):
    def rigged(self, *args, rig=()):
        """The board is alone on the bench, and nobody moves a clip: the leads read high."""
        self.file("probe.seq", 'sequence "Probe"\nstep "Pulled up"\nexpect EDGE.20 level 1\n')
        self.env["RIG_BUILT"] = "1"
        return self.terminal("tui", "mon1", *args, "--set", "host=none",
                             under=[RIG, "mon1", "--set", "host=none", "--no-hands", *rig, "--"])

    def test_find_connect_test_confirm_and_save(self):
        terminal = self.rigged()
        terminal.wait("Construction")
        terminal.press("i")
        terminal.row("available", "ftdi")
        terminal.press("End", "Up", "Space")
        terminal.row("connected", "ftdi")
        terminal.press("s")
        terminal.wait("The self-test passed")
        terminal.escape("Stands:")
        terminal.press("c")
        terminal.wait("0 of ")
        terminal.press("Space")
        terminal.row("confirmed", "EDGE.1")
        terminal.escape("Stands:")
        terminal.press("w")
        terminal.wait("The bench file is saved")
        saved = (self.folder / "config/boardwalk/mon1.bench").read_text()
        self.assertIn('confirm EDGE.1\n\nprobe "ftdi"', saved)

    def test_an_instrument_that_fails_is_reconnected(self):
        terminal = self.rigged("probe.seq", "--probe", "ftdi", rig=["--mishap", "ftdi:dropout"])
        terminal.wait("Space runs this step")
        terminal.press("Space")
        terminal.wait("Put the ftdi's AD1 on EDGE.20")
        terminal.press("Space")
        terminal.wait("was unplugged")
        terminal.press("i")
        terminal.row("FAILED", "ftdi")
        terminal.press("Space")
        terminal.wait("Reconnected")
        terminal.escape("Space runs the step again")
        terminal.press("Space")
        terminal.wait("Put the ftdi's AD1 on EDGE.20")
        terminal.press("Space")
        terminal.wait("Passed")

    def test_the_operator_types_a_reading(self):
        self.file("volts.seq", 'sequence "Volts"\nstep "Supply"\nexpect VCC voltage 5V 5%\n')
        terminal = self.terminal("tui", "mon1", "volts.seq")
        terminal.wait("Space runs this step")
        terminal.press("i")
        terminal.wait("Connect one")
        terminal.press("a")
        terminal.wait("--probe")
        terminal.enter("opertor")
        terminal.wait('"operator"?')
        terminal.escape("Connect one")
        terminal.press("End", "Space")
        terminal.wait("What do you own?")
        terminal.press("Enter")
        terminal.row("connected", "operator")
        terminal.escape("Construction")
        terminal.press(":")
        terminal.enter("expect VCC voltage 5V 5%")
        terminal.wait("Read the voltage at VCC")
        terminal.enter("4,2 V")
        terminal.wait("4.2 V")
        self.assertEqual(terminal.quit(), 1)
