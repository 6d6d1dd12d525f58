"""The Rabble 65: its procedures pass on a good board and fail on a bad one, and it behaves as its manual says."""

import binascii
import re
import shutil

from tests.support.program import ROOT, ProgramTest

# Sequence, fault, the start of the title of the first step that must fail, and any options.
FAULTS = [
    ("01-inspection", "stuck0:VCC", "No supply is shorted"),
    ("01-inspection", "bridge:IC25.7,IC25.8", "No line of IC25's A bus"),
    ("01-inspection", "bridge:IC10.10,IC10.11", "No bus line touches"),
    ("01-inspection", "open:KEYS.R11", "The keyboard is mounted"),
    ("02-supply", "stuck0:IC93.1", "The RS-232 supplies"),
    ("10-clock", "dead:IC59", "The oscillator"),
    ("10-clock", "open:IC74.1", "The divider"),
    ("10-clock", "open:IC75.6", "The CPU gets 1 MHz"),
    ("10-clock", "dead:IC76", "With the 8 MHz strap", "clock=8MHz"),
    ("11-cpu", "dead:R2", "The CPU's inputs"),
    ("11-cpu", "dead:SW1", "The reset button"),
    ("11-cpu", "value:R3=10k", "Reset, IRQ and NMI each"),
    ("12-buffers", "open:IC62.2", "Each address line"),
    ("12-buffers", "open:IC87.18", "Data goes out"),
    ("12-buffers", "bridge:A14,D6", "No address line touches"),
    ("20-decoding-c000", "open:IC66.2", "IC66 splits"),
    ("20-decoding-c000", "open:IC68.13", "IC68 selects"),
    ("21-decoding-f000", "open:IC49.12", "A5 parts"),
    ("21-decoding-f000", "open:IC48.10", "The monitor ROM stands back"),
    ("22-speed-switch", "open:IC75.1", "Only the I/O block"),
    ("22-speed-switch", "open:IC76.9", "The I/O block runs at 1 MHz"),
    ("30-ram-1", "open:IC8.6", "A select lasts"),
    ("31-ram-alone", "open:IC25.4", "IC25 works with every other", "isolate=ram"),
    ("31-ram-alone", "inside:IC19.9=0", "IC25 still works with IC19", "isolate=ram"),
    ("35-via-riot", "open:IC108.40", "The RIOT's RAM"),
    ("35-via-riot", "open:IC107.34", "Reset clears"),
    ("36-key-continuity", "open:KEYS.R3", "The 1 key"),
    ("37-key-matrix", "open:IC107.12", "Row 10"),
    ("37-key-matrix", "open:KEYS.C4", "Row 2 meets column 4"),
    ("40-rom-paging", "open:IC27.3", "IC27 picks"),
    ("40-rom-paging", "open:IC9.13", "A ROM page shuts out"),
    ("40-rom-paging", "open:IC10.27", "The monitor's 2764"),
    ("41-rom-contents", "open:IC12.2", "Page 2"),
    ("45-ram-2", "dead:IC21", "The second 16K"),
    ("46-ram-3", "cell:IC30@$123", "The system RAM"),
    ("50-video-memory", "open:IC55.5", "The video RAM holds"),
    ("51-video-test-points", "open:IC86.5", "Points 6 and 7"),
    ("51-video-test-points", "stuck0:IC69.14", "A solid row"),
    ("52-screen-formats", "open:IC55.6", "64 columns"),
    ("52-screen-formats", "cell:IC70@$900", "The second character set"),
    ("60-baud-rates", "open:IC113.1", "4 MHz is divided by 13"),
    ("60-baud-rates", "open:IC97.12", "600 baud"),
    ("61-rs232", "open:IC94.1", "A byte goes out"),
    ("61-rs232", "stuck0:IC114.24", "CTS and DCD can be turned off"),
    ("61-rs232", "open:DB25.8", "CTS and DCD are on"),
    ("62-cassette-trimpot", "value:VR7=30%", "The one-shot"),
    ("63-cassette-loop", "value:VR7=5%", "A mark is 2400 Hz"),
    ("64-cassette-recorder", "dead:IC64", "It plays back"),
    ("65-test-rom", "open:IC108.11", "It reads the keyboard"),
    ("70-printer-port", "value:C40=22pF", "$F420 makes a strobe"),
    ("71-printing", "open:IC78.11", "A strobe prints"),
    ("75-io-bus", "open:IC43.5", "Socket 3 is selected"),
    ("76-memory-map", "open:IC48.9", "The monitor ROM"),
    ("80-disk-controls", "open:IC90.2", "PB5 and PA6"),
    ("80-disk-controls", "bridge:FDC.20,FDC.24", "The pads suit", "drive=5.25"),
    ("80-disk-controls", "open:IC74.4", "The pads suit"),
    ("81-disk-write-trimpots", "value:VR1=50%", "Trimpot 1"),
    ("81-disk-write-trimpots", "value:VR2=50%", "Trimpot 2"),
    ("82-disk-read-trimpots", "value:VR3=40%", "Trimpot 3"),
    ("82-disk-read-trimpots", "value:VR4=30%", "Trimpot 4"),
    ("83-separator-trimpots", "value:VR5=35%", "Trimpot 5"),
    ("83-separator-trimpots", "value:VR6=40%", "Trimpot 6"),
    ("84-disk-data", "value:VR6=5%", "Data pulses go the other way"),
    ("84-disk-data", "value:VR4=0%", "Written bytes"),
    ("85-missing-clocks", "open:IC104.3", "A window is supplied"),
    ("86-motor-timer", "value:C60=1uF", "One access"),
    ("86-motor-timer", "dead:C62", "One access"),
    ("87-disk-drive", "open:IC89.5", "The head finds track 0"),
    ("87-disk-drive", "open:IC89.1", "Bytes written"),
    ("90-signatures", "open:IC67.2", "The address lines and the decoders"),
    ("91-dry-joints", "open:IC76.7", "The tied inputs of the clock"),
    ("91-dry-joints", "open:IC111.13", "Gates that serve"),
    ("91-dry-joints", "dead:R34", "The tone detector"),
    ("92-ram-pins", "open:IC36.19", "$6000 to $7FFF"),
    ("92-ram-pins", "open:IC30.17", "$C800 to $CFFF"),
]

# Chips whose pin-by-pin checks are our design: the sequence, and the step that shows them dead on any healthy wiring.
DEAD_WHATEVER_THE_WIRING = [
    ("IC10", "41-rom-contents", "The monitor ROM drives its reset vector"),
    ("IC44", "75-io-bus", "Data goes out to a socket"),
    ("IC78", "71-printing", "A strobe prints a character, and makes the printer busy"),
    ("IC90", "80-disk-controls", "One of the four codes selects drive D"),
    ("IC91", "80-disk-controls", "One of the four codes selects drive D"),
]

STAGES = "bare clock cpu decoding ram1 keyboard rom ram2 ram3 video serial printer iobus drives complete".split()
DISK_ACIA = ("write $C010 $03", "write $C010 $58")


def sets(*options):
    return [word for option in options for word in ("--set", option)]


def edges(vcd, net, level):
    """The times at which a net of a VCD file takes a level."""
    code = re.search(rf"\$var wire 1 (\S+) {net} ", vcd)[1]
    now, times = 0, []
    for word in vcd[vcd.index("$enddefinitions"):].split():
        if word[0] == "#":
            now = int(word[1:])
        elif word == f"{level}{code}":
            times.append(now)
    return times


class RabbleTest(ProgramTest):
    def bench(self, *lines, args=(), status=0):
        """Runs statements, all of whose checks must pass unless `status` says otherwise."""
        checks = self.statements("rabble65", *lines, args=args, status=status, fast=True)
        self.assertTrue(checks)
        return checks

    def steps(self, *args):
        return self.report("run", "rabble65", *args, fast=True)["steps"]

    def dialogue(self, keys, *args):
        return self.boardwalk("console", "rabble65", *args, stdin=keys, fast=True).stdout


class Procedures(RabbleTest):
    def test_a_good_board_passes_every_step(self):
        steps = self.steps(*sets("isolate=ram"))
        self.assertEqual([step["title"] for step in steps if step["verdict"] != "pass"],
                         ["The parts are all there", "The board and its joints look sound",
                          "With the 8 MHz strap, the CPU gets twice the rate",
                          "Four 2732s have 4K each, with no paging",
                          "The cable of a 5.25 inch drive starts at wire 17",
                          "The motor line and the index gate follow the timer"])
        for step in steps:
            self.assertTrue(step["source"] and step["instruction"] and step["hint"], step["title"])
        checks = [check for step in steps for check in step["checks"]]
        self.assertEqual({(check["point"].split(".")[0], check["origin"]) for check in checks
                          if check["inferred"] and check["origin"] != "design"},
                         {("IO1", "manual")}, "only pins that the manual gives as a set")
        chapters = {int(found) for step in steps for found in re.findall(r"chapter (\d+)", step["source"])}
        self.assertEqual(chapters, set(range(2, 15)))

    def test_each_stage_passes_its_own_sequences_with_no_later_chip(self):
        own, stage = {}, "bare"
        for path in sorted(ROOT.glob("sequences/rabble65/[0-8]*.seq")):
            begins = re.search(r'step "Stage (\w+):', path.read_text())
            stage = begins[1] if begins else stage
            own.setdefault(stage, []).append(path.stem)
        self.assertEqual(list(own), STAGES)
        for before, stage in zip(STAGES, STAGES[1:-1]):
            with self.subTest(stage):
                passed = {step["sequence"] for step in self.steps(*own[stage], *sets(f"stage={stage}", "isolate=ram"))
                          if step["verdict"] == "pass"}
                self.assertEqual(len(passed), len(own[stage]))
                early = self.report("run", "rabble65", *own[stage], *sets(f"stage={before}"), fast=True, status=None)
                self.assertEqual({step["verdict"] for step in early["steps"]}, {"skipped"})

    def test_a_stage_leaves_later_chips_out(self):
        lines = ("write $0000 $12", "write $4000 $34", "expect $0000 byte $12", "expect $4000 byte $34")
        for stage, verdicts in (("decoding", ["fail", "fail"]), ("rom", ["pass", "fail"]), ("ram2", ["pass", "pass"])):
            checks = self.bench(*lines, args=sets(f"stage={stage}"), status=None)
            self.assertEqual([check["verdict"] for check in checks], verdicts)

    def test_the_other_strappings_pass_as_a_unit_under_test(self):
        disk = [path.stem for path in sorted(ROOT.glob("sequences/rabble65/8*.seq"))]
        roms = ["40-rom-paging", "41-rom-contents"]
        for options, sequences in ((["drive=5.25"], disk), (["roms=27128", "speed=nmhz"], ["10-clock", *roms]),
                                   (["roms=2732", "start=serial"], ["35-via-riot", *roms]),
                                   (["clock=8MHz"], ["10-clock", "22-speed-switch", "30-ram-1"])):
            with self.subTest(options):
                self.steps(*sequences, "--probe", "sim", *sets(*options))

    def test_every_sequence_fails_at_the_right_step(self):
        self.assertEqual({row[0] for row in FAULTS}, {path.stem for path in ROOT.glob("sequences/rabble65/*.seq")})
        for sequence, fault, title, *options in FAULTS:
            with self.subTest(sequence=sequence, fault=fault):
                step = self.first_failure("rabble65", sequence, "--fault", fault, *sets(*options))
                self.assertEqual(step["title"][:len(title)], title)

    def test_a_closer_look_fails_too_after_the_step_that_sees_the_symptom(self):
        for sequence, fault, title in (("40", "bridge:IC29.2,IC29.3", "The pads suit the size of the ROMs"),
                                       ("86", "dead:C62", "Each half of the timer gets its trigger"),
                                       ("86", "open:IC117.6", "Each half of the timer gets its trigger")):
            with self.subTest(fault):
                steps = self.report("run", "rabble65", sequence, "--fault", fault, status=1, fast=True)["steps"]
                self.assertIn(title, [step["title"] for step in steps if step["verdict"] == "fail"])

    def test_the_memory_test_names_an_empty_socket(self):
        for chip, block in (("IC40", "$2800..$28FF"), ("IC33", "$9800..$98FF"), ("IC72", "$D000..$D0FF")):
            checks = self.bench(f"remove {chip}", "write $C063 $FF", f"expect {block} memory", status=1)
            self.assertEqual(checks[0]["verdict"], "fail")
            checks = self.bench("write $C063 $FF", f"expect {block} memory", args=("--fault", f"dead:{chip}"), status=1)
            self.assertEqual(set(re.findall(r"IC\d+", str(checks))), {chip})


class Origins(RabbleTest):
    def failures(self, *args):
        """The title of the step and the origin of each check that fails."""
        steps = self.report("run", *args, status=None, fast=True)["steps"]
        return {(step["title"], check["origin"]) for step in steps for check in step["checks"]
                if check["verdict"] == "fail"}

    def failures_of_a_copy(self, name, old, new, *numbers):
        """The same for some sequences, on a copy of the board with one of its files edited."""
        folder = shutil.copytree(ROOT / "boards/rabble65", self.folder / "rabble65", dirs_exist_ok=True)
        text = (folder / name).read_text()
        self.assertIn(old, text)
        (folder / name).write_text(text.replace(old, new))
        sequences = [str(next(ROOT.glob(f"sequences/rabble65/{number}-*.seq"))) for number in numbers]
        return self.failures(str(folder / "rabble65.board"), *sequences)

    def test_the_drive_bits_exchanged_miss_only_our_design(self):
        self.assertEqual(self.failures_of_a_copy("09-drives.inc", "IC90.2?\nnet UNIT1 IC109.PA6 IC90.3?",
                                                 "IC90.3?\nnet UNIT1 IC109.PA6 IC90.2?", "80"),
                         {("PB5 and PA6 select one drive of four", "design")})

    def test_the_order_of_a_rams_lines_misses_nothing(self):
        self.assertEqual(self.failures_of_a_copy("11-ram.inc", "A0..A10?\n  nets D0..D7 {CHIP}.D0..D7?",
                                                 "A10..A0?\n  nets D0..D7 {CHIP}.D7..D0?", "01", "12", "92"), set())

    def test_the_manuals_ic1_with_phase_2_misses_only_our_design(self):
        self.assertEqual(self.failures_of_a_copy("11-ram.inc", "net VCC     IC1.6?", "net PHI2 IC1.6",
                                                 "20", "22", "35", "91"),
                         {("The tied inputs of the clock and decoders", "design")})

    def test_a_supply_off_its_voltage_misses_the_manuals_figure(self):
        for old, new in (("rail +12V 12V", "rail +12V 8V"), ("rail -12V -12V", "rail -12V -5V")):
            self.assertEqual(self.failures_of_a_copy("rabble65.board", old, new, "02"),
                             {("The RS-232 supplies are 12 V either way", "manual")})

    def test_a_dead_chip_misses_a_check_that_is_not_our_design(self):
        for chip, sequence, title in DEAD_WHATEVER_THE_WIRING:
            with self.subTest(chip):
                failures = self.failures("rabble65", sequence, "--fault", f"dead:{chip}")
                self.assertIn(title, {step for step, origin in failures if origin != "design"})


class Wiring(RabbleTest):
    def test_a_looped_read_pulses_its_own_select_and_no_other(self):
        selects = {0xC000: "IC68.4", 0xC010: "IC68.12", 0xC01C: "IC57.25", 0xC060: "IC67.9", 0xC400: "IC66.11",
                   0xC700: "IO1.9", 0xC710: "IO2.9", 0xC720: "IO3.9", 0xC730: "IO4.9", 0xD000: "IC73.19",
                   0xF000: "IC114.9", 0xF400: "IC80.23", 0xF420: "IC63.1", 0xF800: "IC10.20", 0x2800: "IC40.18",
                   0xF020: None, 0xC080: None, 0xC780: None}
        lines = []
        for address, select in selects.items():
            # In a hole the ROM is selected for a moment, until the port's own select has come through.
            moving = (None, select, "IC10.20" if address >= 0xF000 else None)
            ports = [pin for pin in selects.values() if pin not in moving]
            lines += [f"loop read {address}", f"expect {' '.join(ports)} level 1"]
            lines += [f"expect {select} pulsing"] if select else []
        self.bench(*lines)

    def test_the_motor_timer_starts_only_at_an_access(self):
        self.bench("write $0000 $00", "expect IC116.5 level 0", "reset", "wait 30ms", "expect IC116.5 level 0",
                   "read $C000", "expect IC116.5 width high 3s 5%")

    def test_the_second_character_set_is_inverse(self):
        self.bench(f'include "{ROOT}/sequences/rabble65/common.inc"', "write $C063 $FF", "fill $D000..$D00F $20",
                   "use screen 16 92 1 1 4", "wait 3ms", "expect VIDEO.1 level 0 for 3ms",
                   "write $C061 $04", "expect VIDEO.1 width high 8us 0.1%")


class Firmware(RabbleTest):
    def test_the_monitor_writes_shows_and_runs(self):
        replies = self.dialogue("w0300 A9 2A 8D 01 F0 60\rM300\rG0300\rMX\r")
        self.assertRegex(replies, r"(?s)RABBLE 65 TEST.*0300 A9 2A 8D 01 F0 60.*G0300\*.*MX\s+\?")

    def test_the_ram_test_names_the_chip(self):
        replies = self.dialogue("R0700\rR0800\rR0100\r", "--fault", "dead:IC42")
        self.assertRegex(replies, r"(?s)RAM OK.*0800 BAD IC42.*R0100\s+\?")

    def test_the_menu_and_typed_keys_reach_the_screen(self):
        self.bench("reset", 'expect console ">"', 'operate KEYS type "m "', 'expect SCREEN shows text ">M" within 90ms',
                   'expect SCREEN shows text "RABBLE 65 TEST ROM      KEY RBC1" within 90ms',
                   'expect SCREEN shows text "R [FROM [TO]]  test RAM"', "expect IC86.15 width high 40us 1%",
                   args=sets("start=80x25", "roms=2732"))

    def test_a_user_reset_goes_through_e000(self):
        program = self.file("user.bin", bytes.fromhex("A9 5A 85 70 4C 04 E0"))
        for start, status in (("user", 0), ("64x32", 1)):
            self.bench("write $70 $00", "reset", "wait 100us", "expect $70 byte $5A", status=status,
                       args=("--load", f"$E000={program}", *sets(f"start={start}")))


class Peripherals(RabbleTest):
    def test_three_keys_make_a_phantom_fourth(self):
        self.bench("operate KEYS press R0C0", "operate KEYS press R0C1", "write $C483 $01", "expect $C480 byte $FE",
                   "operate KEYS press R1C1", "expect $C480 byte $FC", "operate KEYS release R0C1",
                   "expect $C480 byte $FE")

    def test_bad_operations_are_explained(self):
        for line, cause in (("operate KEYS press R12C0", "no key"), ('operate KEYS type "a!"', "character 2"),
                            ('operate KEYS type "%s"' % ("a" * 65), "at most 64"),
                            ("operate RECORDER speed 9", "from 0.5 to 2")):
            done = self.boardwalk("exec", "rabble65", *sets("recorder=on"), "-e", line, status=3)
            self.assertIn(cause, done.stdout)

    def test_a_busy_printer_loses_a_character(self):
        lines = ["write $F402 $FF", "write $F403 $04"]
        for letter, pause in (("A", "10us"), ("B", "1ms"), ("C", "1ms")):
            lines += [f"write $F402 {ord(letter)}", "write $F420 0", f"wait {pause}"]
        self.statements("rabble65", *lines, 'expect PRINTER shows text "AC"', "operate PRINTER unload",
                        "expect CENT.11 CENT.12 level 1", "expect CENT.32 level 0", args=sets("printer=on"))

    def test_a_tape_is_read_within_five_percent_of_its_speed(self):
        lines = ["write $C061 $40", "write $C063 $FF", "write $F000 $03", "write $F000 $15", "operate RECORDER record",
                 "wait 5ms", "write $F001 $4B", "wait 42ms", "operate RECORDER stop"]
        for speed in (0.96, 1.04):
            lines += [f"operate RECORDER speed {speed}", "operate RECORDER play", 'expect IC114.2 serial 300 8N1 "K"']
        self.bench(*lines, args=sets("recorder=on"))

    def test_the_acia_receives_kansas_city_audio(self):
        self.bench("write $C061 $40", "write $C063 $FF", "write $F000 $03", "write $F000 $15",
                   'play TAPE.5 tape 300 "Z"', 'expect IC114.2 serial 300 8N1 "Z" within 1s', "wait 4ms",
                   "expect $F001 byte $5A")

    def test_a_protected_disk_is_not_written(self):
        start = ["write $C003 $04", "write $C002 $7F", "write $C003 $00", "write $C002 $FF", "write $C003 $04"]
        write = [*DISK_ACIA, "write $C002 $7E", "wait 200us", "write $C011 $41", "wait 200us", "write $C002 $7F",
                 'expect IC115.2 serial 250000 8E1 "A" within 200ms']
        self.statements("rabble65", *start, *write, args=sets("disk=on"))
        self.statements("rabble65", *start, "operate DRIVE protect", *write, args=sets("disk=on"), status=1)


class Separator(RabbleTest):
    def test_a_window_set_too_short_or_too_long_loses_data(self):
        lines = ("link FDC.38 FDC.46", "write $C010 $03", "wait 50us", *DISK_ACIA, "write $C011 $A6", "wait 150us",
                 "expect $C011 byte $A6")
        for drive, setting, status in (("8", "25%", 0), ("8", "5%", 1), ("8", "70%", 1), ("5.25", "85%", 0),
                                       ("5.25", "30%", 1)):
            with self.subTest(drive=drive, setting=setting):
                self.bench(*lines, args=("--fault", f"value:VR6={setting}", *sets(f"drive={drive}")), status=status)

    def sector_headers(self, *turns):
        """The IBM ID fields with a good CRC that come out of the separator, from a real drive's pulses."""
        capture = self.outside_data("captures/fdd_fm.sr")
        path = self.folder / "separator.vcd"
        # The capture's pulses are positive, and the cable's negative: a spare inverter turns them over.
        self.statements("rabble65", "remove Y1", "link IC88.2 FDC.46", *turns, f'play IC88.1 "{capture}" 0',
                        "wait 100ms", fast=True, args=("--vcd", str(path), *sets("drive=5.25")))
        vcd = path.read_text()
        # Each opening of the window, by a clock or in place of one, is a bit; a data pulse makes it a 1.
        events = sorted([(t, "0") for t in edges(vcd, "/WINDOW", 0)] + [(t, "1") for t in edges(vcd, "/SEPDATA", 0)])
        bits = "".join(kind for _, kind in events).replace("01", "1")
        fields = [int(found[1], 2).to_bytes(7, "big") for found in re.finditer("(?=0{16}(11111110[01]{48}))", bits)]
        return [field[1:5] for field in fields if binascii.crc_hqx(field, 0xFFFF) == 0]

    def test_a_real_disk_is_read_through_its_missing_clocks(self):
        headers = self.sector_headers()
        # Half a turn of a disk with ten sectors of 256 bytes a track.
        self.assertEqual(len(set(headers)), 5)
        self.assertEqual({(track, side, size) for track, side, _, size in headers}, {(0, 0, 1)})

    def test_a_real_disk_is_lost_with_a_badly_set_window(self):
        self.assertEqual(self.sector_headers("turn VR6 30%"), [])
