#!/usr/bin/env python3
"""What an operator with a meter and a logic probe is asked, and catches, under the rig.

docs/performance.md gives the method. Stopped early, it still prints the counts of what it has done.
"""

import argparse
import json
import os
import random
import re
import secrets
import shlex
import signal
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from typing import Any

from rigged import FAILED, INCOMPLETE, PASSED, Commands, Stopped, print_table, share

BOARDS = ("mon1", "osi500", "mem64", "ravideo", "rabble65")
PLAIN, WITH_EPROM = "meter,logic", "meter,logic,eprom"
TARGET_PERCENT = {PLAIN: 75, WITH_EPROM: 85}
PROMPTS_A_SEQUENCE, PROMPTS_A_BOARD = 40, 800


@dataclass
class Run:
    command: str
    steps: list[dict[str, Any]]
    prompts: Counter[str]
    complaints: list[str]

    @property
    def failures(self) -> list[str]:
        return [f"{step['sequence']}, \"{step['title']}\"" for step in self.steps if step["verdict"] == "fail"]


@dataclass
class Tally:
    healthy: dict[str, Run] = field(default_factory=dict)
    twins: Counter[str] = field(default_factory=Counter)
    tried: Counter[str] = field(default_factory=Counter)
    missed: dict[str, list[str]] = field(default_factory=lambda: {PLAIN: [], WITH_EPROM: []})
    problems: list[str] = field(default_factory=list)


def count_prompts(transcript: str) -> Counter[str]:
    prompts: Counter[str] = Counter()
    sequence = ""
    for line in transcript.splitlines():
        begun = re.match(r"([\w-]+): \d+ questions?\b", line)
        sequence = begun[1] if begun else sequence
        prompts[sequence] += line.count("to skip] >")
    return prompts


class Rig(Commands):
    def run(self, board: str, kit: str, options: list[str], arguments: list[str]) -> Run:
        words = ["tests/rig", board, *options, "--", "build/boardwalk", "run", board, *arguments, "--probe",
                 f"operator:{kit}"]
        status, out, err, _ = self.execute([*words, "--json"])
        ended = status in (PASSED, FAILED, INCOMPLETE)
        complaints = [] if ended else re.findall(r"\brig: (.*)", err) or [f"exit status {status}"]
        return Run(shlex.join(words), json.loads(out)["steps"] if out else [], count_prompts(err), complaints)

    def dead_chips(self, board: str, seed: int, most: int | None) -> list[dict[str, Any]]:
        words = ["build/tests/benchmarks/dead_chips", board, str(seed), *([str(most)] if most else [])]
        status, out, err, _ = self.execute(words)
        if status != 0:
            sys.exit(f"{shlex.join(words)}: exit status {status}\n{err}")
        return list(json.loads(out))


def note_problems(tally: Tally, run: Run, causes: list[str]) -> None:
    if causes:
        tally.problems.append("\n".join([*(f"  {cause}" for cause in causes), f"    To repeat it: {run.command}"]))


def try_healthy(rig: Rig, tally: Tally, board: str, kit: str, twin: int | None) -> str:
    run = rig.run(board, kit, [] if twin is None else ["--twin", str(twin)], [])
    note_problems(tally, run, [f"FAIL {failure}" for failure in run.failures] + run.complaints)
    if twin is None:
        tally.healthy[kit] = run
    else:
        tally.twins["failed" if run.failures or run.complaints else "sound"] += 1
    name = "as its file has it" if twin is None else f"twin {twin}"
    return f"{name}, {kit}: {sum(run.prompts.values())} prompts, {len(run.failures)} steps fail"


def kits_of(tally: Tally) -> list[str]:
    """A programmer adds nothing to a board that can have no diagnostic EPROM."""
    with_eprom = tally.healthy.get(WITH_EPROM)
    return [PLAIN, WITH_EPROM] if with_eprom and with_eprom.prompts["diagnostic-eprom"] else [PLAIN]


def try_dead(rig: Rig, tally: Tally, board: str, chip: dict[str, Any], seed: int) -> str:
    """Only the sequences that can see the chip are run, which can lose a catch but never makes one. A programmer adds
    one sequence and changes no other, so that one is run only for a chip that got away."""
    names = list(dict.fromkeys(step["sequence"] for step in tally.healthy[PLAIN].steps))
    chosen = {PLAIN: [name for name in names if name.startswith("chips")] +
                     [name for name in names if name in chip["sequences"]],
              WITH_EPROM: ["diagnostic-eprom"]}
    caught = ""
    for kit in kits_of(tally):
        if not caught:
            run = rig.run(board, kit, ["--seed", str(seed), "--fault", f"dead:{chip['ref']}"], [*chosen[kit], "--stop"])
            note_problems(tally, run, run.complaints)
            caught = run.failures[0] if run.failures else ""
        tally.tried[kit] += 1
        tally.missed[kit] += [] if caught else [chip["ref"]]
    return f"dead {chip['ref']} ({chip['type']}): {caught or 'MISSED'}"


def report(tallies: dict[str, Tally]) -> bool:
    rows = [["Board", "Instruments", "Prompts", "Most in a sequence", "Dead chips caught", "Twins that fail"]]
    met = True
    for board, tally in tallies.items():
        for kit, run in sorted(tally.healthy.items()):
            counted = kit if kit in kits_of(tally) else PLAIN
            tried, total, most = tally.tried[counted], sum(run.prompts.values()), max(run.prompts.values(), default=0)
            caught = tried - len(tally.missed[counted])
            rows.append([board, kit + ("" if counted == kit else " (unused)"), str(total), str(most),
                         share(caught, tried), f"{tally.twins['failed']} of {tally.twins.total()}"])
            met &= 100 * caught >= TARGET_PERCENT[kit] * tried and most <= PROMPTS_A_SEQUENCE
            met &= total <= PROMPTS_A_BOARD and not tally.problems
    print()
    print_table(rows)
    for board, tally in tallies.items():
        for kit in kits_of(tally):
            print(f"{board}, {kit}, missed: {' '.join(sorted(tally.missed[kit])) or 'none'}")
        for problem in tally.problems:
            print(f"{board}:\n{problem}")
    print("Every target is met." if met else "A target is missed.")
    return met


def work(rig: Rig, tallies: dict[str, Tally], arguments: argparse.Namespace) -> None:
    with ThreadPoolExecutor(arguments.jobs) as pool:
        def finish(futures: dict[Any, str]) -> None:
            for future in as_completed(futures):
                print(f"{futures[future]}: {future.result()}", flush=True)

        for board, tally in tallies.items():
            chips = pool.submit(rig.dead_chips, board, arguments.seed, arguments.dead)
            finish({pool.submit(try_healthy, rig, tally, board, kit, None): board for kit in TARGET_PERCENT})
            twins = [random.Random(f"{arguments.seed} {board} {n}").getrandbits(32) for n in range(arguments.twins)]
            finish({pool.submit(try_healthy, rig, tally, board, kits_of(tally)[-1], twin): board for twin in twins} |
                   {pool.submit(try_dead, rig, tally, board, chip, arguments.seed): board for chip in chips.result()})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("boards", nargs="*", default=BOARDS)
    parser.add_argument("--seed", type=int, default=secrets.randbits(32))
    parser.add_argument("--twins", type=int, default=3, help="for each board")
    parser.add_argument("--dead", type=int, help="a sample of so many chips of each board, and not all")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    print(f"Seed {arguments.seed}", flush=True)
    rig = Rig()
    tallies = {board: Tally() for board in arguments.boards}
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: rig.stop())
    try:
        work(rig, tallies, arguments)
    except Stopped:
        print("Stopped early.")
    return 0 if report(tallies) and not rig.stopped else 1


if __name__ == "__main__":
    sys.exit(main())
