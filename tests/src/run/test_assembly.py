"""`run --build`."""

import json
import re

from tests.support.rigged import RiggedTest
from tests.support.staged import StagedTest

TO_THE_INVERTER = ["", "950", "", "5.0", "", "900", "", "h", "l", "l", "h"]


class Building(StagedTest, RiggedTest):
    def build(self, answers: list[str], *args: str, status: int = 0) -> tuple[dict, str]:
        done = self.boardwalk("run", "staged", "--build", "--probe", "operator", "--json", *args, status=status,
                              stdin="".join(f"{text}\n" for text in answers))
        return json.loads(done.stdout), done.stderr

    def test_each_stage_is_fitted_and_measured_before_it_has_power(self) -> None:
        run, prompts = self.build([*TO_THE_INVERTER, "", "800", "", "l"])
        self.assertEqual([step["sequence"] for step in run["steps"]],
                         ["stage-bare", "01-supply", "stage-inverter", "03-inverter", "03-inverter", "stage-complete",
                          "02-gates"])
        order = re.findall(r"board (off|on)\.|(Fit) U|(resistance) between", prompts)
        self.assertEqual(" ".join(map("".join, order)),
                         "off resistance on off Fit resistance on off Fit resistance on")
        self.assertIn("The notch faces left.", prompts)
        self.assertNotIn("put the board back", prompts)

    def test_a_short_after_fitting_keeps_the_power_off(self) -> None:
        run, prompts = self.build(["", "950", "", "5.0", "", "3", "s"], status=1)
        self.assertEqual(self.verdicts(run)[2:4], ["fail", "incomplete"])
        self.assertEqual(prompts.count("Switch the board on"), 1)

    def test_it_stops_at_parts_that_are_not_fitted_and_goes_on_from_there(self) -> None:
        run, prompts = self.build([*TO_THE_INVERTER, "s"], "--unit", "k", status=3)
        self.assertEqual((self.verdicts(run)[-2:], self.saved("k")["options"]["stage"]), (["not-run"] * 2, "inverter"))
        run, prompts = self.build(["", "800", "", "l"], "--unit", "k")
        self.assertIn("Fit U10, U9.", prompts)
        saved = self.saved("k")
        self.assertEqual((self.verdicts(saved), saved["options"]["stage"]), (["pass"] * 7, "complete"))
        self.assertIn("Fit U1 ", self.build(TO_THE_INVERTER, "--unit", "k", "--set", "stage=bare", status=3)[1])

    def test_a_chapter_has_every_stage_before_it_fitted(self) -> None:
        self.assertIn("Fit U1, U10, U9.", self.build(["", "800", "", "l"], "ch7")[1])

    def test_the_rig_builds_it_without_harm_and_a_short_is_caught_unpowered(self) -> None:
        board = str(self.folder / "data/boardwalk/boards/staged/staged.board")
        args = ("run", "staged", "--build", "--set", "stage=bare", "--probe", "operator:meter,logic", "--json")
        run = self.rig(board, *args, rig=["--set", "stage=bare"])
        self.assertEqual(set(run.verdicts), {"pass"})
        run = self.rig(board, *args, rig=["--set", "stage=bare", "--fault", "bridge:VCC,GND"], status=1)
        self.assertEqual(run.verdicts[:2], ["fail", "incomplete"])

    def test_without_it_the_stage_stays_and_a_skip_says_why(self) -> None:
        run = self.report("run", "staged", "--set", "stage=inverter")
        self.assertEqual(self.verdicts(run), ["pass", "skipped", "pass", "pass"])
        self.assertEqual(run["steps"][1]["remark"],
                         "its parts are not fitted until stage complete, and the board is at stage inverter")
        self.assertIn("cannot go with", self.boardwalk("run", "staged", "--build", "--soak", "2", status=2).stderr)
