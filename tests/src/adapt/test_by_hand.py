"""Sequences as they are rewritten for a meter and a logic probe, under the rig."""

import re

from tests.support.rigged import RiggedTest, first_failure, put_to_operator

HAND = "operator:meter,logic"
PULSER = """board pulser
part Y1 clock 1kHz
part U1 74LS123
part R1 resistor 10k
part C1 capacitor 47nF
net CLK Y1.1 U1.2
net GND U1.1
net VCC U1.3 R1.1
net RC U1.15 R1.2 C1.1
net CX U1.14 C1.2
net Q U1.13
"""


class ByHand(RiggedTest):
    def by_hand(self, board, *args, fault=None, kit=HAND, status=(0, 3), rig=()):
        return self.rig(board, "run", board, *args, "--probe", kit, "--json",
                        rig=(*rig, *(("--fault", fault) if fault else ())), status=1 if fault else status, fast=True)

    def test_wires_in_the_cpu_socket_test_a_decoder_and_never_pass_its_sweep(self):
        run = self.by_hand("rabble65", "20-decoding-c000", status=3)
        self.assertIn("Remove IC77", run.err)
        self.assertIn("wires in the CPU's socket", run.report["steps"][1]["instruction"])
        self.assertRegex(run.err, r"20-decoding-c000: \d+ questions .* You need .*jumper wires")
        sampled = [check for check in run.checks if " decodes " in check.get("partial", {}).get("of", "")]
        self.assertGreater(len(sampled), 8)
        self.assertEqual({(check["verdict"], check["partial"]["needs"]) for check in sampled}, {("partial", "the pod")})
        self.by_hand("rabble65", "20-decoding-c000", fault="dead:IC67")

    def test_few_questions_are_asked_unless_it_is_thorough(self):
        few = self.by_hand("osi500", "06-enables", status=3)
        spared = int(re.search(r"\((\d+) more with --thorough", few.err)[1])
        every = self.by_hand("osi500", "06-enables", "--thorough")
        self.assertLessEqual(few.facts["prompts"], 40)
        self.assertEqual(len(every.checks), len(few.checks) + spared)
        self.assertIn("--thorough asks", " ".join(step["remark"] or "" for step in few.report["steps"]))

    def test_a_nop_socket_is_drawn_and_shows_a_missing_select(self):
        stage = ("--set", "stage=keyboard")
        run = self.by_hand("rabble65", "35-via-riot", *stage, rig=stage)
        self.assertIn("Put the NOP socket between IC77 and its own socket", run.err)
        self.assertIn("partial", run.verdicts)
        broken = self.by_hand("rabble65", "35-via-riot", *stage, rig=stage, fault="stuck1:IC67.9")
        self.assertEqual(first_failure(broken.report)[1], "The VIA's control lines are there")

    def test_the_boards_own_monitor_reads_a_register(self):
        run = self.by_hand("rabble65", "71-printing")
        self.assertIn("examine $F400 (type MF400 Return)", run.err)
        self.assertIn("pass", [check["verdict"] for check in run.checks if check["quantity"] == "byte"])

    def test_a_cards_host_finds_a_dead_memory_chip(self):
        self.assertIn("Plug the board into its host computer", self.by_hand("ravideo", "03-video-ram").err)
        self.by_hand("ravideo", "03-video-ram", fault="dead:IC4")

    def test_a_chip_that_drives_nothing_fails_whatever_its_wiring(self):
        self.assertEqual(set(self.by_hand("rabble65", "chips-decoding", status=0).verdicts), {"pass"})
        run = self.by_hand("rabble65", "chips", fault="dead:IC47")
        self.assertIn("chips-video", [step["sequence"] for step in run.report["steps"]])
        self.assertEqual([check["point"].split(".")[0] for check in run.checks if check["verdict"] == "fail"], ["IC47"])

    def test_the_diagnostic_eprom_passes_and_finds_a_dead_ram(self):
        kit = HAND + ",eprom"
        run = self.by_hand("osi500", "diagnostic-eprom", kit=kit)
        self.assertEqual(run.report["steps"][0]["verdict"], "pass")
        self.by_hand("osi500", "diagnostic-eprom", "--stop", kit=kit, fault="dead:IC-E3")

    def test_a_meter_trims_by_duty_cycle_and_a_wrong_width_fails(self):
        run = self.by_hand("rabble65", "62-cassette-trimpot")
        duty = next(check for check in run.checks if check["quantity"] == "duty")
        self.assertEqual((duty["verdict"], duty["partial"]["needs"]), ("partial", "a scope"))
        self.assertAlmostEqual(duty["board"], 100 * 600e-6 * 1200, delta=1)
        wrong = self.by_hand("rabble65", "62-cassette-trimpot", "--probe", "confirm:all", fault="value:VR7=30%")
        self.assertEqual([check["verdict"] for check in wrong.checks if check["quantity"] == "duty"], ["fail"])

    def test_keys_are_measured_with_the_power_left_off(self):
        run = self.by_hand("rabble65", "37-key-matrix", "--thorough")
        self.assertEqual(run.err.count("Read the resistance"), 12)
        self.assertNotIn("Switch the board on", run.err)

    def test_the_rigs_instruments_have_their_limits(self):
        board = self.file("pulser.board", PULSER)
        read = {"kind": "read", "points": ["Y1.1"], "quantity": "voltage"}
        script = put_to_operator(read) + put_to_operator(read | {"quantity": "level", "expect": "pulsing"})
        mean, level = self.rig_shell(board, script, rig=("--owns", "meter,logic")).out.splitlines()
        self.assertTrue(1.5 < float(mean.removesuffix(" V")) < 2.7, mean)
        self.assertEqual(level, "pulsing")


class Otherwise(RiggedTest):
    def run_text(self, text, probe, answers, status):
        sequence = self.file("own.seq", 'sequence "Own"\nstep "Pulse"\n' + text)
        done = self.boardwalk("run", self.file("pulser.board", PULSER), sequence, "--probe", probe, "--verbose",
                              stdin=answers, status=status)
        return done.stdout + done.stderr

    def test_it_stands_in_only_where_the_line_cannot_be_done(self):
        text = "expect U1.13 width high 100us..400us\notherwise expect U1.13 duty high 10%..40%\n"
        self.assertNotIn("duty", self.run_text(text, "sim", "", 0))
        self.assertNotIn("duty", self.run_text(text, "operator:scope", "200us\n", 0))
        # From a low of 0.2 V, 0.84 V and 2.76 V are a fifth and four fifths of a swing of 3.2 V.
        self.assertRegex(self.run_text(text, "operator:meter", "0.84\n2.76\n", 3), r"partial .* board 20\.0 %")
        self.run_text(text, "operator:meter", "2.76\n0.84\n", 1)
        self.run_text(text, "operator:meter", "0.20\n0.20\n", 1)

    def test_driven_takes_anything_but_an_open_pin(self):
        for answer, status in (("h", 0), ("l", 0), ("p", 0), ("z", 1)):
            self.run_text("expect U1.13 driven\n", HAND, answer + "\n", status)

    def test_it_needs_a_line_above(self):
        self.assertRegex(self.run_text("otherwise expect U1.13 pulsing\n", "sim", "", 2), r"own.seq:3:1: .*goes under")
