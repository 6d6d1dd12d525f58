"""A small kit that is built in stages, for the tests of assembly and of answers that are taken back."""

from tests.support.kit import KitTest

BOARD = """board staged "An inverter, two gates and a one-shot"
option stage complete bare inverter
part U1 74LS04 "Inverter"
part U10 74LS00 "Gates"
part U9 74LS123 "One-shot"
part R1 resistor 10k
part C1 capacitor 1u
net GND U1.1 U9.1
net HIGH U1.2 U1.3 U10.1 U10.2
net LOW U1.4 U1.5?
net OUT U10.3
net VCC U9.3 R1.1
net RC U9.15 R1.2 C1.1
net CX U9.14 C1.2
if stage=bare omit U1
if stage!=complete omit U9 U10
"""

SEQUENCES = {
    "supply": 'sequence "Supply"\nsource "Manual, chapter 2"\nstep "Five volts"\nexpect U1.14 voltage 5V 5%\n',
    "gates": 'sequence "Gates"\nsource "Manual, chapter 7"\nneeds stage=complete\nstep "Low"\nexpect U10.3 level 0\n',
    "inverter": 'sequence "Inverter"\nsource "Manual, chapter 4"\nneeds stage!=bare\norigin manual\n'
                'step "Stage inverter: fit it"\nsay "The notch faces left."\nexpect U1.2 level 1\nexpect U1.4 level 0\n'
                'step "Both at once"\nexpect U1.4 U1.2 bits 2\n',
}


class StagedTest(KitTest):
    def setUp(self) -> None:
        super().setUp()
        self.user_board("staged", BOARD, **SEQUENCES)

    def own(self, kit: str = "meter logic") -> None:
        self.file("config/boardwalk/operator.kit", f"kit 1\nowns {kit}\n")
