"""The OSI Model 500: its procedures pass on a good board and fail on a bad one, and it behaves as its manual says."""

import json
import math
import re
import shutil
import subprocess

from tests.support.program import FAST_PROGRAM, ROOT, ProgramTest

# Sequence, fault, the start of the title of the first step that must fail, and any options.
FAULTS = [
    ("01-corrections", "stuck0:-9V", "Inspect the board"),
    ("01-corrections", "open:IC-B3.12", "Correction 1"),
    ("01-corrections", "open:IC-B7.5", "Correction 2"),
    ("01-corrections", "open:R28.1", "Correction 3"),
    ("02-resistors", "dead:R8", "Fit the control pull-ups"),
    ("02-resistors", "value:R40=4k7", "Fit the bus pull-ups"),
    ("03-supplies", "open:BUS.24", "Measure the supplies"),
    ("03-supplies", "open:IC-A5.16", "Power reaches"),
    ("03-supplies", "open:IC-A9.12", "Ground reaches"),
    ("04-address-bus", "dead:R36", "Every line from B29"),
    ("04-address-bus", "bridge:BUS.34,BUS.35", "Each address line"),
    ("04-address-bus", "open:IC-C3.5", "R/W and phase 2 go low"),
    ("04-address-bus", "open:IC-E3.15", "A0 to A9 and R/W reach RAM bank 1"),
    ("04-address-bus", "open:IC-A8.19", "The address reaches the PROM"),
    ("04-address-bus", "open:IC-A1.35", "The address, R/W and phase 2 reach"),
    ("05-data-bus", "stuck0:BUS.4", "B5 to B12 are low"),
    ("05-data-bus", "bridge:BUS.7,BUS.8", "Each bit goes out"),
    ("05-data-bus", "open:IC-C10.1", "Grounding B4"),
    ("05-data-bus", "open:IC-A4.7", "The data reaches the PROMs"),
    ("05-data-bus", "open:IC-D12.11", "The data reaches the RAMs"),
    ("06-enables", "open:IC-D5.13", "RAM bank 0"),
    ("06-enables", "stuck1:IC-F4.6", "RAM bank 1"),
    ("06-enables", "open:IC-F4.13", "RAM bank 2"),
    ("06-enables", "open:IC-F5.4", "RAM bank 3"),
    ("06-enables", "dead:D9", "The RAM's 8T26s"),
    ("06-enables", "open:IC-A3.9", "The ACIA"),
    ("06-enables", "open:IC-B3.12", "The PROM at $FDxx"),
    ("06-enables", "open:IC-B5.4", "Page $FE"),
    ("06-enables", "open:IC-B4.10", "Page $FF"),
    ("06-enables", "open:IC-A5.14", "The monitor PROM"),
    ("06-enables", "stuck0:IC-C6.8", "The ROM at $B000"),
    ("06-enables", "open:IC-F7.5", "The PIA"),
    ("07-baud-capacitors", "value:C5=1nF", "4800 baud"),
    ("07-baud-capacitors", "open:C8.1", "300 baud"),
    ("08-baud-clock", "value:R51=60%", "Trim R51"),
    ("08-baud-clock", "open:IC-A3.3", "The clock reaches"),
    ("09-serial-interface", "open:IC-A3.24", "One input is jumpered"),
    ("09-serial-interface", "dead:R19", "The 20 mA input"),
    ("09-serial-interface", "open:IC-C3.8", "The 20 mA output"),
    ("09-serial-interface", "dead:Q2", "The RS-232 output"),
    ("09-serial-interface", "dead:Q1", "The RS-232 input"),
    ("09-serial-interface", "open:IC-A3.3", "The ACIA hears"),
    ("10-system-clock", "value:C2=820pF", "The single-speed clock", "clock=single"),
    ("10-system-clock", "value:R50=20%", "Trim R50"),
    ("10-system-clock", "dead:D2", "Trim R50"),
    ("10-system-clock", "open:IC-C2.11", "Grounding WAIT"),
    ("11-ram", "dead:IC-C9", "Bank 0"),
    ("11-ram", "open:IC-D14.12", "Bank 2"),
    ("12-first-reset", "open:AX.3", "The reset switch"),
    ("12-first-reset", "dead:IC-B2", "The processor runs"),
    ("12-first-reset", "value:R51=90%", "The terminal gets"),
    ("12-first-reset", "dead:Q2", "The terminal gets", "proms=basic", "baud=4800"),
    ("13-proms-and-roms", "stuck0:CPU_D3", "The reset vector"),
    ("13-proms-and-roms", "dead:IC-A5", "The reset vector"),
    ("13-proms-and-roms", "dead:IC-A5", "The reset vector", "proms=two"),
    ("13-proms-and-roms", "dead:IC-A6", "The reset vector", "proms=two"),
    ("13-proms-and-roms", "open:IC-A6.14", "SW-1", "proms=switched"),
    ("13-proms-and-roms", "open:IC-A9.21", "The ROM sockets", "roms=2708"),
    ("14-pia", "dead:IC-A1", "The PIA's registers"),
    ("14-pia", "bridge:PB.3,PB.4", "Both ports drive"),
    ("14-pia", "open:PA.5", "The ports reach"),
    ("14-pia", "open:IC-C3.13", "PA0 and PA1"),
    ("14-pia", "open:IC-A1.19", "CB1 sets its flag"),
    ("14-pia", "open:IC-A1.34", "Reset clears"),
    ("14-pia", "bridge:BUS.21,BUS.22", "A16 and A17 are apart"),
    ("14-pia", "dead:R9", "R9 lifts", "pia=power-on"),
    ("15-baud-range", "value:C6=6nF", "Leave R51"),
    ("15-baud-range", "open:IC-A3.2", "In the middle"),
    ("16-monitor", "dead:Q1", "L loads", "baud=4800"),
    ("16-monitor", "cell:IC-D3@$203", "P prints", "baud=4800"),
    ("16-monitor", "cell:IC-D8@$12E", "G runs", "baud=4800"),
    ("90-interrupts", "open:AX.1", "RDY"),
    ("90-interrupts", "open:BUS.2", "The interrupt lines"),
    ("90-interrupts", "stuck1:BUS.3", "IRQ", "baud=4800"),
    ("91-wait-and-direction", "bridge:D3.A,D3.K", "Only RAM"),
    ("91-wait-and-direction", "dead:IC-F10", "The gates behind"),
    ("91-wait-and-direction", "dead:D6", "Each slow part", "clock=1.5MHz"),
    ("92-dry-joints", "open:IC-A3.8", "The inputs that are tied high"),
    ("92-dry-joints", "open:L2.13", "L2 and L3"),
]
# These only ask the operator, since the model has no video board, cassette board or BASIC.
QUESTIONS = {"17-video-monitor", "18-basic", "19-cassette"}


def sets(options):
    return [word for option in options for word in ("--set", option)]


def origins_missed(report):
    return {check["origin"] for step in report["steps"] for check in step["checks"] if check["verdict"] == "fail"}


def monitor_image():
    lines = (ROOT / "build/firmware/osi500/monitor.s19").read_text().split()
    return b"".join(bytes.fromhex(line[8:-2]) for line in lines if line.startswith("S1"))


class Osi500Test(ProgramTest):
    def bench(self, *lines, options=(), args=(), fast=False):
        """Runs statements, all of whose checks must pass."""
        checks = self.statements("osi500", *lines, args=(*sets(options), *args), fast=fast)
        self.assertTrue(checks)
        return checks

    def dialogue(self, keys, *options, args=()):
        return self.boardwalk("console", "osi500", *sets(("baud=4800", *options)), *args, stdin=keys, fast=True).stdout


class Procedures(Osi500Test):
    def test_a_good_board_passes_as_a_unit_under_test(self):
        report = self.report("run", "osi500", "--probe", "sim", fast=True)
        self.assertEqual(report["verdict"], "pass")
        for step in report["steps"]:
            self.assertTrue(step["source"] and step["instruction"] and step["hint"], step["title"])

    def test_a_good_board_passes_however_it_is_built(self):
        for options in ("kit=504A baud=4800 clock=single proms=two baud-clock=receive",
                        "kit=504V clock=1.5MHz proms=switched",
                        "interface=video proms=basic cassette=430B",
                        "baud=4800 clock=1.5MHz interface=loop ram=2K proms=switched sw1=A6 roms=TMS2716 pia=power-on"):
            with self.subTest(options):
                self.assertEqual(self.report("run", "osi500", *sets(options.split()), fast=True)["verdict"], "pass")

    def test_a_foil_that_is_not_cut_through_fails_the_outside_clock(self):
        for clock, fault in (("receive", "bridge:IC-A3.3,IC-A3.4"), ("both", "bridge:L1.9,IC-A3.4")):
            report = self.report("run", "osi500", "08", "--fault", fault, "--set", f"baud-clock={clock}", status=1,
                                 fast=True)
            self.assertEqual(report["steps"][-1]["checks"][0]["verdict"], "fail")

    def test_an_outside_clock_keeps_the_console_going_without_the_555(self):
        for clock, status in (("both", 0), ("receive", 1)):
            self.boardwalk("run", "osi500", "16", "--stop", "--fault", "dead:IC-C4", status=status, fast=True,
                           *sets(("baud=4800", f"baud-clock={clock}")))

    def test_every_rate_can_be_trimmed(self):
        for kit in ("full", "504A"):
            for baud in (110, 300, 1200, 2400, 4800):
                self.boardwalk("run", "osi500", "08-baud-clock", *sets((f"kit={kit}", f"baud={baud}")), fast=True)

    def test_the_rom_sockets_can_be_jumpered_for_every_chip(self):
        for roms in ("none", "2704", "2708", "2716", "2316E"):
            self.boardwalk("run", "osi500", "04", "06", "13", "92", "--set", f"roms={roms}", fast=True)

    def test_every_sequence_fails_at_the_right_step(self):
        self.assertEqual({row[0] for row in FAULTS}, {path.stem for path in ROOT.glob("sequences/osi500/*.seq")} - QUESTIONS)
        for sequence, fault, title, *options in FAULTS:
            with self.subTest(sequence=sequence, fault=fault):
                step = self.first_failure("osi500", sequence, "--stop", "--fault", fault, *sets(options))
                self.assertEqual(step["title"][:len(title)], title)

    def test_the_memory_test_names_the_chip(self):
        for chip, address in (("IC-D1", "$0123"), ("IC-E6", "$0555"), ("IC-E16", "$0FFF")):
            step = self.first_failure("osi500", "11-ram", "--stop", "--fault", f"cell:{chip}@{address}")
            self.assertEqual(set(re.findall(r"IC-[DE]\d+", str(step["checks"]))), {chip})

    def test_a_floating_rom_select_misses_a_figure_of_the_manual(self):
        report = self.report("run", "osi500", "13", "--fault", "open:IC-A8.18", status=1, fast=True)
        self.assertEqual(origins_missed(report), {"design", "manual"})


class OtherWiring(Osi500Test):
    """Healthy boards that differ from ours where the manual is silent."""

    def rewired(self, name, old, new):
        folder = shutil.copytree(ROOT / "boards/osi500", self.folder / "osi500")
        shutil.copy(ROOT / "build/firmware/osi500/monitor.s19", folder)
        shutil.copy(ROOT / "build/firmware/osi500/boot.s19", folder)
        text = (folder / name).read_text()
        self.assertIn(old, text)
        (folder / name).write_text(text.replace(old, new))
        return str(folder / "osi500.board")

    def test_the_rams_address_lines_may_come_in_any_order(self):
        board = self.rewired("3-ram.inc", "IC-D1..D16.A{N}?", "IC-D1..D16.A{N^1}?")
        self.assertEqual(self.report("run", board, "04", "05", "11", fast=True)["verdict"], "pass")

    def test_the_pias_register_selects_may_be_exchanged(self):
        board = self.rewired("8-pia.inc", "net A0 IC-A1.36?\nnet A1 IC-A1.35?", "net A0 IC-A1.35?\nnet A1 IC-A1.36?")
        self.assertEqual(origins_missed(self.report("run", board, "04", "14", status=1, fast=True)), {"design"})


class Wiring(Osi500Test):
    def test_each_enable_answers_only_where_the_table_says(self):
        low = {"IC-F3.8": "$0000..$03FF", "IC-F4.6": "$0400..$07FF", "IC-F4.8": "$0800..$0BFF",
               "IC-F5.6": "$0C00..$0FFF", "IC-B3.6": "$FC00..$FCFF", "IC-B3.8": "$FD00..$FDFF",
               "IC-B4.6": "$FE00..$FEFF", "IC-B4.8": "$FF00..$FFFF", "IC-B5.8": "$FE00..$FFFF",
               "IC-F7.8": "$F700..$F7FF"}
        high = {"IC-F11.8": "$0000..$0FFF", "IC-C6.2": "$A000..$A7FF", "IC-C6.10": "$A800..$AFFF",
                "IC-C6.8": "$B000..$B7FF", "IC-C6.4": "$B800..$BFFF"}
        self.bench(*(f"expect {pin} decodes low {span} every 256" for pin, span in low.items()),
                   *(f"expect {pin} decodes high {span} every 256" for pin, span in high.items()))

    def test_the_bus_carries_inverted_data_and_the_rams_true_data(self):
        self.bench("remove IC-A2 IC-A5", "drive IC-A2.33..26 $35", "expect BUS.5..12 bits $CA",
                   "expect IC-D1..D8.11 bits $35")

    def test_every_prom_and_rom_takes_an_image(self):
        addresses = (0xA000, 0xAFFE, 0xB123, 0xBFFE, 0xFD10)
        loads = [f"--load=${address:X}={self.file(f'{n}.bin', bytes((n, 0xC0 + n)))}"
                 for n, address in enumerate(addresses)]
        self.bench(*(f"expect ${address + i:X} byte {0xC0 * i + n}" for n, address in enumerate(addresses)
                     for i in (0, 1)), args=loads)

    def test_the_kits_have_1k_of_ram(self):
        for kit in ("504A", "504V"):
            self.bench("write $03FF $12 $34", "expect $03FF byte $12", "expect $0400 byte $FF", options=[f"kit={kit}"])

    def test_r51_sets_the_baud_clock_as_a_555_should(self):
        for percent in (0, 30, 100):
            hertz = 1 / (math.log(2) * (4700 + 2 * (1000 + 50 * percent)) * 27e-9)
            self.bench(f"turn R51 {percent}%", f"expect L1.7 frequency {hertz:.0f}Hz 0.5%", options=["baud=300"])

    def test_r50_spans_about_1_to_2_mhz(self):
        self.bench("turn R50 100%", "expect IC-A2.37 frequency 1MHz 10%",
                   "turn R50 0%", "expect IC-A2.37 frequency 2MHz 20%")

    def test_a_fast_clock_needs_the_wait_diodes(self):
        lines = ("turn R50 0%", "expect $FFFC byte $35")
        self.bench(*lines, options=["clock=1.5MHz"])
        self.bench("remove D8", *lines[:1], "expect $FFFC byte $FF", options=["clock=1.5MHz"])

    def test_the_processor_runs_free(self):
        self.bench("freerun", "expect BUS.32 signature 7791 clock BUS.42 falling start BUS.48 rising stop BUS.48 rising",
                   fast=True)


class Monitor(Osi500Test):
    def test_it_fills_one_prom_and_has_the_manuals_vectors(self):
        image = monitor_image()
        self.assertEqual(len(image), 256)
        self.assertEqual(image[0xFA:], bytes.fromhex("3001 35FE C001"))

    def test_it_has_the_manuals_entry_points(self):
        listing = (ROOT / "build/firmware/osi500/monitor.lst").read_text()
        for address, label in (("FE00", "INCH"), ("FE0B", "OUTCH"), ("FE35", "CONTROL"), ("FE40", "COMMAND"),
                               ("FE77", "LOAD"), ("FE8D", "PRINT"), ("FEC7", "ADDRESS")):
            self.assertRegex(listing, rf"(?m)^{address} \w+ +\d+ +{label} ")

    def test_load_passes_over_other_keys_and_print_stops_at_any(self):
        lines = self.dialogue("L02FE 0A,G9\r\nF:Ca@`7R" + "P02FE.").split("\n")
        self.assertRegex(lines[4], r"^0A 9F C7( [0-9A-F]{2}){5} $")
        self.assertRegex(lines[-3], r"^([0-9A-F]{2} ){8}$")

    def test_go_loads_every_register(self):
        # Prints A, X, Y, the flags and the stack pointer as characters, and returns to the monitor.
        program = "08 200BFE 8A 200BFE 98 200BFE 68 200BFE BA 8A 200BFE 4C40FE".replace(" ", "")
        self.assertIn("GAXY5+", self.dialogue(f"L0200{program}RL0129595841352B0200RG"))

    def test_a_boot_prom_asks_first(self):
        self.assertEqual(self.dialogue("XML0R", "proms=two", "interface=loop").split(), ["C/W/M?C/W/M?", "L0"])

    def test_a_boot_prom_alone_has_no_monitor_to_enter(self):
        self.assertEqual(self.dialogue("M", "proms=basic").split(), ["C/W/M?C/W/M?"])

    def test_only_commands_and_what_follows_them_are_echoed(self):
        self.assertEqual(self.dialogue("XlRL1zR").split(), ["L1z"])

    def test_the_key_that_stops_a_listing_is_a_command(self):
        self.assertIn("L0300", self.dialogue("P0000L0300").split())

    def test_an_owners_image_runs_in_its_place(self):
        # Sets the ACIA up with its interrupts on, sends one letter, and stops.
        program = bytes.fromhex("A903 8D00FC A9B1 8D00FC 58 A951 8D01FC D0FE")
        path = self.file("65a.bin", program.ljust(0xFA, b"\xFF") + bytes.fromhex("3001 00FE C001"))
        for load in (f"$FE00={path}", f"$FF00={path}", path):
            self.assertEqual(self.dialogue("", args=("--load", load)).strip(), "Q")

    def test_text_is_garbled_beyond_each_edge_of_r51s_range(self):
        for setting, clean in (("15%", False), ("23%", True), ("31%", True), ("40%", False)):
            checks = self.statements("osi500", f"turn R51 {setting}", "restart", 'send "L"', r'expect console "\r\nL"',
                                     args=sets(["baud=4800"]), status=None, fast=True)
            self.assertEqual(checks[-1]["verdict"], "pass" if clean else "fail", setting)


class Rig(Osi500Test):
    """The drivers of real instruments, with stand-ins for the hardware."""

    def verdict(self, instrument, command, *faults):
        done = subprocess.run([ROOT / "tests/rig", "osi500", "--set", "baud=4800", *faults, "--", "sh", "-c",
                               f'"$0" {command} --set baud=4800 --json --probe "${instrument}"', FAST_PROGRAM],
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", cwd=self.folder,
                              env=dict(self.env, RIG_BUILT="1"), timeout=600)
        self.assertIn(done.returncode, (0, 1), done.stdout[-2000:] + done.stderr[-2000:])
        return json.loads(done.stdout)["verdict"]

    def test_the_pod_runs_the_checkouts(self):
        self.assertEqual(self.verdict("RIG_POD", "run osi500 04 05 06 08 10 11 14"), "pass")
        self.assertEqual(self.verdict("RIG_POD", "run osi500 11 --stop", "--fault", "dead:IC-D4"), "fail")

    def test_a_broken_foil_to_one_ram_fails_an_unconfirmed_board(self):
        self.assertEqual(self.verdict("RIG_POD", "run osi500 04 --stop", "--fault", "open:IC-D3.15"), "fail")

    def test_the_serial_probe_speaks_to_the_monitor(self):
        self.assertEqual(self.verdict("RIG_SERIAL", "run osi500 12"), "pass")
        command = "exec osi500 -e 'write $0400 $12 $34' -e 'expect $0401 byte $34'"
        self.assertEqual(self.verdict("RIG_SERIAL", command), "pass")
        self.assertEqual(self.verdict("RIG_SERIAL", command, "--fault", "dead:IC-E1"), "fail")
