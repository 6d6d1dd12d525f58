"""The MON 1: its procedures pass on a good board and fail on a bad one, and it behaves as its manual says."""

import re
import shutil

from tests.support.rigged import RiggedTest
from tests.support.program import ROOT, ProgramTest

# Sequence, fault, and the start of the title of the first step that must fail.
FAULTS = [
    ("05-construction", "open:X11.9", "Fit the straps first"),
    ("05-construction", "open:X6.19", "Fit the ribbon cables"),
    ("05-construction", "value:R27=47k", "Fit the pull-up"),
    ("06a-shorts", "stuck0:VCC", "No short across the supply"),
    ("06a-shorts", "stuck0:-12V", "No short across the supply"),
    ("06a-shorts", "bridge:X18.5,X18.6", "No short between the tracks"),
    ("06b-straps", "bridge:X11.9,X11.10", "Strap D to F"),
    ("06c-power", "open:X15.10", "Switch on"),
    ("06c-power", "stuck0:EDGE.6", "The CPU card's signals arrive"),
    ("06d-panel", "dead:X17", "Load and examine"),
    ("06e-flasher", "stuck1:X29.4", "The CPU runs a program"),
    ("06f-display", "stuck1:X14.1", "The display answers below $8000"),
    ("06g-boot-mode", "open:X13.2", "Every location reads $FF"),
    ("06g-boot-mode", "open:X11.10", "The byte went into the RAM"),
    ("06h-proms", "dead:X4", "The PROMs hold a bootstrap"),
    ("06h-proms", "open:X3.12", "The PROMs hold what"),
    ("06i-baud-clocks", "open:X26.5", "X26 divides"),
    ("06i-baud-clocks", "dead:X24", "The six fixed outputs"),
    ("06i-baud-clocks", "open:X28.2", "The six fixed outputs"),
    ("06i-baud-clocks", "open:X28.6", "X28 divides by 16"),
    ("06k-loopback", "dead:Q3", "ACIA a receives"),
    ("06k-loopback", "open:X6.4", "ACIA b sends"),
    ("06k-loopback", "dead:Q2", "ACIA b sends"),
    ("06k-loopback", "open:X6.3", "ACIA b receives"),
    ("07a-address-buffers", "stuck0:X29.10", "X29 inverts A0"),
    ("07a-address-buffers", "open:X23.9", "X23 inverts A7"),
    ("07b-control-buffers", "stuck1:X10.3", "E is inverted"),
    ("07b-control-buffers", "open:X10.13", "The write strobe"),
    ("07c-top-decoder", "open:X14.12", "Any one of them low"),
    ("07d-page-decoder", "bridge:X13.10,X13.11", "A10 and A11 pick"),
    ("07e-256sel", "stuck0:EDGE.5", "256SEL is high at $F000"),
    ("07e-256sel", "open:EDGE.36", "With A strapped to B"),
    ("07f-mode-decoder", "open:X13.3", "/BOOT and R/W pick"),
    ("07g-ram-enable", "open:X11.9", "With D strapped to F"),
    ("07h-prom-select", "open:X9.5", "In a bootstrap read"),
    ("07i-input-buffers", "open:X8.16", "D5 reaches BD5"),
    ("07j-output-buffers", "stuck1:X7.3", "With E low, no data line is held high"),
    ("07j-output-buffers", "stuck0:X8.9", "With E low, no data line is held low"),
    ("07j-output-buffers", "open:X7.4", "Each output matches its input, with $55"),
    ("07k-memory", "open:X20.5", "The top 256 bytes"),
    ("07k-memory", "open:X20.14", "Every cell"),
    ("07k-memory", "dead:X5", "The rest, from the keyboard"),
    ("07l-dividers", "dead:X27", "At 15 the carry"),
    ("07l-dividers", "dead:X25", "An audio tone"),
    ("07m-clock-buffers", "open:R15.1", "X2 inverts RX CLK (b)"),
    ("90-decoding", "open:X11.13", "The ACIAs take four addresses"),
    ("91-write-protection", "bridge:X11.9,X13.7", "Normal mode does not"),
    ("92-serial-lines", "stuck0:X6.5", "The ACIAs obey"),
    ("92-serial-lines", "open:X6.7", "ACIA b interrupts"),
    ("92-serial-lines", "dead:Q1", "ACIA a's line buffers"),
    ("93-bootstrap", "open:X5.3", "A program sent to ACIA a"),
    ("94-from-the-terminal", "dead:X6", "ACIA b answers"),
    ("95-dry-joints", "open:EDGE.2", "Every supply finger"),
    ("95-dry-joints", "open:EDGE.70", "The serial fingers of ACIA a"),
    ("95-dry-joints", "open:X26.7", "The inputs that are tied high"),
    ("95-dry-joints", "open:X25.6", "The counters' resets"),
    ("95-dry-joints", "open:X12.5", "Both inputs"),
    ("96-dump", "open:X5.4", "The top of memory goes out"),
]


def firmware(name):
    """The bytes of one of our programs, by address."""
    image = {}
    for line in (ROOT / f"build/firmware/mon1/{name}.s19").read_text().split():
        record = bytes.fromhex(line[4:-2])
        if line.startswith("S1"):
            image.update(enumerate(record[2:], int.from_bytes(record[:2], "big")))
    return image


class Mon1Test(ProgramTest):
    def bench(self, *lines, sets=(), args=(), fast=False):
        """Runs statements, all of whose checks must pass."""
        options = [word for option in sets for word in ("--set", option)]
        checks = self.statements("mon1", *lines, args=(*options, *args), fast=fast)
        self.assertTrue(checks)
        return checks

    def dialogue(self, keys, *args):
        lines = self.boardwalk("console", "mon1", *args, stdin=keys, fast=True).stdout.splitlines()
        return [line for line in lines if line]


class Procedures(Mon1Test):
    def test_a_good_board_passes_every_step(self):
        report = self.report("run", "mon1")
        self.assertEqual({step["verdict"] for step in report["steps"]}, {"pass"})
        for step in report["steps"]:
            self.assertTrue(step["source"] and step["instruction"] and step["hint"] and step["checks"], step["title"])
        sections = {found for step in report["steps"] for found in re.findall(r"[67]\([a-m]\)", step["source"])}
        self.assertEqual(sections, {f"6({c})" for c in "abcdefghik"} | {f"7({c})" for c in "abcdefghijklm"})

    def test_a_good_board_passes_as_a_unit_under_test(self):
        self.assertEqual(self.report("run", "mon1", "--probe", "sim", fast=True)["verdict"], "pass")

    def test_a_good_board_passes_however_it_is_strapped(self):
        for options in ("host=none boot=on write-protect=on low-memory=off divisor=2",
                        "acia-a=ttl acia-b=20ma proms=none terminal=b",
                        "acia-a=20ma acia-b=ttl proms=other baud=x28",
                        "acia-b=none"):
            with self.subTest(options):
                sets = [word for option in options.split() for word in ("--set", option)]
                self.assertEqual(self.report("run", "mon1", *sets, fast=True)["verdict"], "pass")

    def test_every_sequence_fails_at_the_right_step(self):
        self.assertEqual({row[0] for row in FAULTS}, {path.stem for path in ROOT.glob("sequences/mon1/*.seq")})
        for sequence, fault, title in FAULTS:
            with self.subTest(sequence=sequence, fault=fault):
                step = self.first_failure("mon1", sequence, "--fault", fault)
                self.assertEqual(step["title"][:len(title)], title)

    def test_the_dump_is_as_long_as_the_bootstraps_tape(self):
        # 1024 characters of 11 bits at 9615 baud take 1.171 s, and the last two wait in the ACIA.
        self.bench('load "dump.s19"', 'write $FC00 "FIRST"', "reset", 'expect console "FIRST"', "wait 1160ms",
                   "expect PANEL shows run 1", "expect PANEL shows run 0 within 5ms", fast=True)

    def test_the_memory_test_names_the_chip(self):
        for chip in ("X15", "X19", "X22"):
            step = self.first_failure("mon1", "07k-memory", "--fault", f"cell:{chip}@$2A5")
            self.assertEqual(set(re.findall(r"X\d+", str(step["checks"]))), {chip})


class OwnersBoards(RiggedTest):
    """The unit is not our model, and nothing is confirmed."""

    def edited(self, *changes):
        folder = self.folder / "unit"
        shutil.copytree(ROOT / "boards/mon1", folder, dirs_exist_ok=True)
        for name, old, new in changes:
            text = (folder / name).read_text()
            self.assertIn(old, text)
            (folder / name).write_text(text.replace(old, new))
        return str(folder / "mon1.board")

    def by_hand(self, unit, *args, **options):
        return self.rig(unit, "run", "mon1", *args, "--probe", "operator", "--json", fast=True, **options)

    def test_a_supply_off_its_voltage_fails(self):
        for rail, right, wrong in (("+12V", "12V", "8V"), ("+12V", "12V", "15V"), ("-12V", "-12V", "-8V")):
            with self.subTest(wrong):
                unit = self.edited(("mon1.board", f"rail {rail} {right}", f"rail {rail} {wrong}"))
                run = self.by_hand(unit, "06k", "--stop", status=1)
                self.assertEqual([check["point"] for check in run.checks if check["verdict"] == "fail"], [rail])

    def test_ttl_interfaces_need_no_12_volts(self):
        unit = self.edited(("mon1.board", "rail +12V 12V", "rail +12V 5V"))
        ttl = ("--set", "acia-a=ttl", "--set", "acia-b=ttl")
        self.assertEqual(set(self.by_hand(unit, "06k", *ttl, rig=ttl).verdicts), {"pass"})

    def test_rates_in_another_order_are_no_failure(self):
        unit = self.edited(("dividers.inc", "X24.8? EDGE.15?", "X24.8? EDGE.14?"),
                           ("dividers.inc", "X24.11? EDGE.14?", "X24.11? EDGE.15?"))
        run = self.by_hand(unit, "06i", status=3)
        self.assertEqual([check["point"] for check in run.checks if check["verdict"] != "pass"], ["EDGE.15", "EDGE.14"])

    def test_other_proms_are_no_failure(self):
        run = self.by_hand(self.edited(("mon1.board", 'if proms!=none firmware "pattern.s19" with boot=on', "")), "06h",
                           status=3)
        self.assertEqual(set(run.verdicts), {"pass", "inconclusive"})

    def test_dead_chips_fail_at_points_that_the_manual_gives(self):
        for sequence, chip in (("06h", "X4"), ("06i", "X24"), ("06k", "X6"), ("06k", "X1"), ("07a", "X23"),
                               ("07j", "X11")):
            with self.subTest(chip):
                run = self.by_hand("mon1", sequence, "--stop", rig=["--fault", f"dead:{chip}"], status=1)
                self.assertIn("manual", [check["origin"] for check in run.checks if check["verdict"] == "fail"])

    def test_pins_that_the_manual_gives_as_a_set_fail_in_any_order(self):
        for sequence, fault in (("06a", "bridge:X18.5,X18.6"), ("06i", "open:EDGE.14"), ("07a", "open:X15.16")):
            with self.subTest(fault):
                self.by_hand("mon1", sequence, "--stop", rig=["--fault", fault], status=1)


class Wiring(Mon1Test):
    def test_the_bench_has_the_bus_with_either_host(self):
        for host in ("cpu-card", "none"):
            self.bench("write $FC00 $55 $AA", "expect $FC00 byte $55", "expect $FC01 byte $AA", sets=[f"host={host}"])

    def test_the_cpu_card_ram_follows_the_strap(self):
        lines = ("write $F010 $12", "write $7F10 $34")
        self.bench(*lines, "expect $F310 byte $34", "expect $0010 byte $34")
        self.bench(*lines, "expect $F310 byte $12", "expect $0010 byte $FF", sets=["low-memory=off"])

    def test_unconnected_inputs_act_as_ones(self):
        self.bench("expect EDGE.21 level z", "expect X29.10 X13.15 X13.9 X13.5 level 0", sets=["host=none"])

    def test_the_prom_is_addressed_as_appendix_4_says(self):
        # The CPU's address, and the programmer's: pins A to E.
        for address, at_prom in ((0xFF, 0b00000), (0xEF, 0b00001), (0xF7, 0b00010), (0xFB, 0b00100), (0xFD, 0b01000),
                                 (0xFE, 0b10000), (0xE0, 0b11111)):
            self.bench(f"drive EDGE.21..28 {address}", "expect X4.15 level 0", f"expect X4.10..14 bits {at_prom}",
                       sets=["host=none", "boot=on"], fast=True)

    def test_x9_pin_9_is_high_for_a_prom_read(self):
        self.bench("drive EDGE.20 0", "expect X9.9 level 1", "drive EDGE.20 1", "expect X9.9 level 0",
                   sets=["host=none"])

    def test_the_dividers_follow_from_the_crystal(self):
        base = 5e6 * 2 / 13
        points = {"X26.15": base / 2, "X25.1": base, "X25.11": base / 5, "X24.11": base / 160, "EDGE.13": base / 280}
        checks = self.bench(*(f"measure {point} frequency" for point in points), sets=["divisor=7"], fast=True)
        for check, hertz in zip(checks, points.values()):
            self.assertAlmostEqual(check["model"] / hertz, 1, places=5)

    def test_the_terminal_works_on_every_interface_and_rate(self):
        for sets in (["acia-a=ttl"], ["acia-a=20ma"], ["baud=2400"], ["baud=x28", "divisor=2"]):
            with self.subTest(sets):
                self.bench('expect console "*"', 'send "E"', 'expect console "E"', sets=sets, fast=True)

    def test_the_terminal_can_move_to_acia_b(self):
        self.bench("write $F403 $03", "write $F403 $11", 'write $F402 "b"', 'expect console "b"', 'send "K"',
                   "wait 1ms", "expect $F402 byte $4B", sets=["terminal=b"], fast=True)

    def test_a_loopback_works_with_the_terminal_plugged_in(self):
        self.bench("link EDGE.66 EDGE.72", 'load "loopback.s19"', "operate PANEL switches $5A", "reset",
                   "expect PANEL shows display $5A within 3ms")

    def test_the_panel_refuses_what_its_switches_cannot_show(self):
        for action in ("address 256", "switches", "hold 2", "load 1.5"):
            done = self.boardwalk("exec", "mon1", "-e", f"operate PANEL {action}", status=None)
            self.assertNotEqual(done.returncode, 0)
            self.assertIn("takes a whole number", done.stdout + done.stderr)


class Firmware(Mon1Test):
    def test_the_programs_fit(self):
        self.assertEqual(sorted(firmware("monitor")), list(range(0xFF00, 0x10000)))
        self.assertEqual(sorted(firmware("bootstrap")), list(range(0xFFE0, 0x10000)))
        self.assertEqual(len(set(firmware("pattern").values())), 32)

    def test_the_monitor_alters_and_examines(self):
        self.assertEqual(self.dialogue("afc0009aFf0\rEFC00  \r?EFG"),
                         ["*a fc00 09aFf0", "*E FC00 09 AF F0 ", "*?", "*E FG", "*"])

    def test_the_monitor_runs_a_program_to_swi_and_on_to_rts(self):
        # LDAA #$5A, LDAB #$C3, LDX #$1234, SWI, STAA $20, RTS. The SWI leaves I set, and the unused bits high.
        program = "865AC6C3CE12343F972039"
        self.assertEqual(self.dialogue(f"A0000{program}\rG0000RCE0020\rC", "--set", "write-protect=on")[2:],
                         ["*R D0 C3 5A 1234 0008 F0E6 ", "*C", "*E 0020 5A ", "*C", "*"])

    def test_go_starts_from_the_saved_registers_as_bug_1_does(self):
        # LDS #$0060, SWI; and at $0004, STAA $20, SWI. Appendix 5 has the saved A three bytes above the stack pointer.
        lines = self.dialogue("A00008E00603F97203F\rG0000A005C77\rG0004E0020\rR")
        self.assertEqual(lines[-3], "*E 0020 77 ")
        self.assertRegex(lines[-2], r"^\*R .. .. 77 .... 0007 0059 $")

    def test_an_acia_interrupt_reaches_the_cpu(self):
        # At $0000: LDAA #$91, STAA $F401, CLI, WAI. The handler, at $F0F8: LDAA $F400, STAA $FF, RTI.
        self.bench("write $0000 $86 $91 $B7 $F4 $01 $0E $3E $20 $FD", "write $F0F8 $B6 $F4 $00 $97 $FF $3B", "reset",
                   'send "G0000"', "expect PANEL shows run 0 within 3ms", 'send "Q"',
                   "expect PANEL shows display $51 within 1ms", fast=True)

    def test_a_users_rom_runs_from_ram_and_from_the_prom(self):
        # LDAA #$C9, STAA $F0FF, BRA to itself; the reset vector.
        rom = self.file("rom.bin", bytes.fromhex("86C9B7F0FF20FE").ljust(30, b"\0") + b"\xFF\xE0")
        for boot in ("off", "on"):
            self.bench("reset", "expect PANEL shows display $C9 within 50us", sets=[f"boot={boot}"],
                       args=("--load", f"$FFE0={rom}"))

    def test_a_whole_tape_bootstraps_the_monitor(self):
        tape = bytes(n * 7 % 251 for n in range(768)) + bytes(byte for _, byte in sorted(firmware("monitor").items()))
        sends = ['send "' + "".join(f"\\x{byte:02X}" for byte in tape[at:at + 32]) + '"' for at in range(0, 1024, 32)]
        self.bench("fill $FC00..$FFFF $00", "reset", *sends, "expect PANEL shows run 0 within 1ms", "set boot off",
                   f'expect $FC00..$FFFF crc "{self.file("tape.bin", tape)}"', "reset", 'expect console "*"',
                   sets=["boot=on", "write-protect=on"], fast=True)
