"""An operator who owns only some instruments, and what is made of the figures that one types."""

from tests.support.rigged import RiggedTest

BOARD = """board divider
part Y1 clock 1MHz
part U1 74LS393
net CLK Y1.1 U1.1
net QB U1.4
net GND U1.2
"""
RATE = "expect U1.4 frequency 250kHz 0.1%"


class Kit(RiggedTest):
    def check(self, statement, kit, answers, status):
        done = self.boardwalk("exec", self.file("divider.board", BOARD), "-e", statement, "--probe", kit, stdin=answers,
                              status=status)
        return done.stdout + done.stderr

    def test_a_check_beyond_the_kit_is_not_asked_and_names_what_it_needs(self):
        said = self.check("expect U1.4 width high 2us 5%", "operator:meter,counter", "2us\n", 3)
        self.assertIn("it needs a scope", said)
        self.assertNotIn("Read the", said)
        self.assertIn("it needs a meter", self.check("expect U1.2 resistance GND short", "operator:logic", "0\n", 3))

    def test_a_logic_probe_can_fail_a_frequency_but_never_pass_it(self):
        said = self.check(RATE, "operator:meter,logic", "p\n", 3)
        self.assertIn("a scope or a counter would complete the check: " + RATE, said)
        self.check(RATE, "operator:meter,logic", "l\n", 1)
        self.check(RATE, "operator:counter", "250.0k\n", 0)

    def test_an_unknown_instrument_is_refused(self):
        self.assertIn('no instrument "scop"', self.check(RATE, "operator:meter,scop", "", 2))
        self.assertIn("the list is empty", self.check(RATE, "operator:,", "", 2))

    def test_the_very_figure_passes_but_a_bound_does_not(self):
        self.assertNotIn("again", self.check(RATE, "operator", "250k\n", 0))
        self.check("expect VCC voltage above 4.8V", "operator", "4.8\n", 3)

    def test_more_digits_are_asked_for_once_where_they_matter(self):
        supply = "expect VCC voltage 5V 4%"
        self.assertIn("every digit", self.check(supply, "operator:meter,counter", "4.8\n4.83\n", 0))
        self.check(supply, "operator:meter,counter", "4.8\n4.77\n", 1)
        self.check(supply, "operator:meter,counter", "4.8\n4.8\n4.9\n", 3)
        self.assertNotIn("every digit", self.check(supply, "operator:meter,counter", "4.9\n", 0))

    def test_an_absurd_figure_is_queried_and_then_believed(self):
        self.assertIn("far from anything likely", self.check(RATE, "operator:meter,counter", "250\n250k\n", 0))
        self.check(RATE, "operator:meter,counter", "250\n250\n", 1)
        self.check(RATE, "operator:meter,counter", "250\n", 1)
        self.assertNotIn("far from", self.check(RATE, "operator:meter,counter", "125k\n", 1))

    def test_a_pipe_to_a_plain_operator_is_never_queried(self):
        self.assertNotIn("far from", self.check(RATE, "operator", "250\n250k\n", 1))

    def test_under_the_rig_nothing_else_is_asked_for_and_a_dead_divider_is_found(self):
        owns = ("--owns", "meter,logic")
        run = self.rig("mon1", "diagnose", "mon1", "06i", "--json", "--probe", "operator:meter,logic", "--probe",
                       "confirm:all", rig=(*owns, "--fault", "dead:X24"), status=1, fast=True)
        self.assertRegex(run.report["suspects"][0]["fault"], r":X24\b")
        asked = self.rig("mon1", "run", "mon1", "06i", "--json", "--probe", "operator", rig=owns, status=125, fast=True)
        self.assertIn("owns only meter,logic", asked.err)
