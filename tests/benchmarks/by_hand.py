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
from typing import Any, Callable

from rigged import FAILED, INCOMPLETE, PASSED, Commands, Stopped, print_table, share

BOARDS = ("mon1", "osi500", "mem64", "ravideo", "rabble65")
PLAIN, WITH_EPROM = "meter,logic", "meter,logic,eprom"
TARGET_PERCENT = {PLAIN: 75, WITH_EPROM: 85}
EPROM_SEQUENCE = "diagnostic-eprom"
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
    healthy: Run = field(default_factory=lambda: Run("", [], Counter(), []))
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

    def dead_chips(self, board: str, seed: int, most: int, tried: list[str]) -> list[dict[str, Any]]:
        """Those in `tried` come with the sequences that detect them on the model."""
        words = ["build/tests/benchmarks/dead_chips", board, str(seed), str(most), *(tried or ["none"])]
        status, out, err, _ = self.execute(words)
        if status != 0:
            sys.exit(f"{shlex.join(words)}: exit status {status}\n{err}")
        return list(json.loads(out))


def note_problems(tally: Tally, run: Run, causes: list[str]) -> None:
    if causes:
        tally.problems.append("\n".join([*(f"  {cause}" for cause in causes), f"    To repeat it: {run.command}"]))


def try_healthy(rig: Rig, tally: Tally, board: str, twin: int | None) -> str:
    run = rig.run(board, WITH_EPROM, [] if twin is None else ["--twin", str(twin)], [])
    note_problems(tally, run, [f"FAIL {failure}" for failure in run.failures] + run.complaints)
    if twin is None:
        tally.healthy = run
    else:
        tally.twins["failed" if run.failures or run.complaints else "sound"] += 1
    name = "as its file has it" if twin is None else f"twin {twin}"
    return f"{name}: {sum(run.prompts.values())} prompts, {len(run.failures)} steps fail"


def kits_of(tally: Tally) -> list[str]:
    """A programmer adds nothing to a board that can have no diagnostic EPROM."""
    return [PLAIN, WITH_EPROM] if tally.healthy.prompts[EPROM_SEQUENCE] else [PLAIN]


def is_caught(rig: Rig, tally: Tally, board: str, kit: str, ref: str, seed: int, sequences: list[str]) -> bool:
    if not sequences:
        return False
    run = rig.run(board, kit, ["--seed", str(seed), "--fault", f"dead:{ref}"], [*sequences, "--stop"])
    note_problems(tally, run, run.complaints)
    print(f"{board}: dead {ref}: {run.failures[0] if run.failures else 'not by ' + ' '.join(sequences)}", flush=True)
    return bool(run.failures)


def try_dead(rig: Rig, pool: ThreadPoolExecutor, tally: Tally, board: str, arguments: argparse.Namespace) -> None:
    """Only sequences that can see the chip are run, which can lose a catch but never makes one: first the `chips` that
    probes it, then those that detect it on the model. A programmer adds one sequence and changes no other."""
    def sift(refs: list[str], kit: str, sequences: Callable[[str], list[str]]) -> list[str]:
        caught = pool.map(lambda ref: is_caught(rig, tally, board, kit, ref, arguments.seed, sequences(ref)), refs)
        return [ref for ref, is_in in zip(refs, caught) if not is_in]

    def probing(ref: str) -> list[str]:
        return [step["sequence"] for step in tally.healthy.steps if step["sequence"].startswith("chips")
                and any(check["point"].startswith(f"{ref}.") for check in step["checks"])]

    refs = [chip["ref"] for chip in rig.dead_chips(board, arguments.seed, arguments.dead, [])]
    left = sift(refs, PLAIN, probing)
    seeing = {chip["ref"]: chip["sequences"] for chip in rig.dead_chips(board, arguments.seed, arguments.dead, left)}
    for kit in kits_of(tally):
        left = sift(left, kit, lambda ref: seeing[ref] if kit == PLAIN else [EPROM_SEQUENCE])
        tally.tried[kit], tally.missed[kit] = len(refs), left


def untested_chapters(run: Run) -> list[str]:
    """Those with no reading, beyond the supply of a stage's first step, that could have failed."""
    tested: dict[str, bool] = {}
    for step in run.steps:
        chapter = re.search(r"chapter \d+", step["source"] or "")
        if chapter and step["verdict"] != "skipped":
            tested[chapter[0]] = tested.get(chapter[0], False) or any(
                check["verdict"] in ("pass", "partial") and "doubt" not in check and check["quantity"] != "answer"
                and not step["title"].startswith("Stage ") for check in step["checks"])
    return [chapter for chapter, is_tested in tested.items() if not is_tested]


def report(tallies: dict[str, Tally]) -> bool:
    rows = [["Board", "Instruments", "Prompts", "Most in a sequence", "Dead chips caught", "Twins that fail"]]
    met = True
    for board, tally in tallies.items():
        for kit in TARGET_PERCENT:
            prompts = [n for name, n in tally.healthy.prompts.items() if kit == WITH_EPROM or name != EPROM_SEQUENCE]
            counted = kit if kit in kits_of(tally) else PLAIN
            tried, total, most = tally.tried[counted], sum(prompts), max(prompts, default=0)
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
        if board == "rabble65":
            print(f"{board}, chapters with no reading: {', '.join(untested_chapters(tally.healthy)) or 'none'}")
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
            finish({pool.submit(try_healthy, rig, tally, board, None): board})
            try_dead(rig, pool, tally, board, arguments)
            twins = [random.Random(f"{arguments.seed} {board} {n}").getrandbits(32) for n in range(arguments.twins)]
            finish({pool.submit(try_healthy, rig, tally, board, twin): board for twin in twins})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("boards", nargs="*", default=BOARDS)
    parser.add_argument("--seed", type=int, default=secrets.randbits(32))
    parser.add_argument("--twins", type=int, default=3, help="for each board")
    parser.add_argument("--dead", type=int, default=sys.maxsize, help="a sample of so many chips of each board, and not all")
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
