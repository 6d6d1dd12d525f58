#!/usr/bin/env python3
"""Hides faults of the kinds in repair logs in the rig's board, and scores what `diagnose` makes of them.

docs/performance.md gives the method. Stopped early, it still prints the counts of what it has done.
"""

import argparse
import json
import random
import re
import secrets
import shlex
import signal
import statistics
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from typing import Any

from rigged import FAILED, INCOMPLETE, PASSED, Commands, print_table, share

HELPER = "build/tests/benchmarks/real_faults"
POD = "--probe $RIG_POD"
CONFIRMED = "--probe confirm:all"
LIKELIHOOD_BANDS = (0, 50, 80, 95, 101)


@dataclass(frozen=True)
class Trial:
    options: str
    target: int
    mix: str = "logs"
    faults: int = 1
    twin: bool = False
    rig: tuple[str, ...] = ()


TRIALS = {
    "healthy": Trial(f"{POD} {CONFIRMED}", 0, faults=0),
    "pod": Trial(f"{POD} {CONFIRMED}", 95),
    "ram": Trial(f"{POD} {CONFIRMED}", 100, mix="ram"),
    "twins": Trial(POD, 85, twin=True),
    "slips": Trial(f"{POD} {CONFIRMED}", 90, rig=("--slips", "20")),
    "operator": Trial(f"--probe operator {CONFIRMED}", 90),
    "three": Trial(f"{POD} {CONFIRMED} --repair", 90, faults=3),
}


@dataclass(frozen=True)
class Case:
    board: str
    trial: str
    seed: int


@dataclass
class Result:
    case: Case
    faults: list[str]
    command: str
    cpu_s: float
    outcome: str = "broke off"
    detected: bool = True
    right: bool = False
    innocents: list[str] = field(default_factory=list)
    complaints: list[str] = field(default_factory=list)
    probings: int = 0
    claims: list[tuple[str, float, bool]] = field(default_factory=list)
    waits: list[float] = field(default_factory=list)


def ask_helper(commands: Commands, case: Case, *words: str) -> tuple[bool, list[str]]:
    status, out, err, _ = commands.execute([HELPER, case.board, str(case.seed) if TRIALS[case.trial].twin else "-",
                                            *words])
    if status not in (PASSED, FAILED):
        sys.exit(f"{HELPER} {case.board} {shlex.join(words)}: {err}")
    return status == PASSED, out.split()


def judge(commands: Commands, result: Result, findings: dict[str, Any]) -> None:
    rounds = [each for each in (*findings["repairs"], findings) if each["suspects"]]
    cured: set[str] = set()
    for each in rounds:
        first = each["suspects"][0]
        own = {fault for fault in result.faults if ask_helper(commands, result.case, "cures", first["fault"], fault)[0]}
        cured |= own
        result.claims.append((first["fault"], first["likelihood"], bool(own)))
        result.probings += len(each["probings"])
        if each["outcome"] == "found" and not own:
            result.innocents.append(first["fault"])
    result.outcome = findings["outcome"]
    result.detected = bool(findings["symptom"] or findings["repairs"])
    result.right = bool(cured) and cured == set(result.faults)
    result.waits = findings["seconds"] if findings["symptom"] else []
    if not result.faults and findings["symptom"]:
        result.complaints.append(f"A healthy board failed. {findings['symptom']}")
    if len(result.faults) > 1 and not result.right and not findings["symptom"]:
        result.detected = False  # What is left passes every sequence.


def try_case(commands: Commands, case: Case) -> Result | None:
    trial = TRIALS[case.trial]
    faults = ask_helper(commands, case, "draw", trial.mix, str(case.seed), str(trial.faults))[1]
    if trial.faults and not faults:
        return None
    rig = ["tests/rig", case.board, "--twin" if trial.twin else "--seed", str(case.seed), *trial.rig,
           *(word for fault in faults for word in ("--fault", fault)), "--", "sh", "-c"]
    program = f"build/boardwalk diagnose {case.board} {trial.options}"
    status, out, err, cpu_s = commands.execute([*rig, f"exec {program} --json"])
    result = Result(case, faults, shlex.join([*rig, program]), cpu_s)
    if status not in (PASSED, FAILED, INCOMPLETE):
        result.complaints = re.findall(r"\brig: (.*)", err) or [f"exit status {status}"]
    try:
        judge(commands, result, json.loads(out))
    except ValueError:
        result.complaints.append(err.strip().rpartition("\n")[2])
    return result


def describe(result: Result) -> str:
    verdict = "INNOCENT FOUND" if result.innocents else "not detected" if not result.detected else \
        "right" if result.right else "WRONG"
    claims = ", ".join(f"{name} {likelihood:.0%}" for name, likelihood, _ in result.claims)
    lines = [f"{result.case.board} {result.case.trial} {' '.join(result.faults)}: {verdict}; {result.outcome} {claims}; "
             f"{result.probings} probings; {result.cpu_s:.1f} CPU-s", *(f"    {text}" for text in result.complaints)]
    if result.complaints or result.innocents or (result.detected and not result.right):
        lines.append(f"    To repeat it: {result.command}")
    return "\n".join(lines)


def ninth_decile(values: list[float]) -> float:
    return sorted(values)[(len(values) * 9 + 9) // 10 - 1]


def row(name: str, board: str, results: list[Result]) -> list[str]:
    detected = [result for result in results if result.detected]
    probings = [float(result.probings) for result in detected] or [0]
    return [name, board, str(len(results)), str(len(results) - len(detected)),
            share(sum(result.right for result in detected), len(detected)),
            str(sum(result.outcome == "found" and result.right for result in detected)),
            str(sum(len(result.innocents) for result in results)),
            f"{statistics.median(probings):g}", f"{ninth_decile(probings):g}"]


def print_calibration(results: list[Result]) -> None:
    print("\nFirst suspects, by the likelihood that they were given.")
    claims = [(likelihood * 100, right) for result in results for _, likelihood, right in result.claims]
    bands = [(low, high, [right for percent, right in claims if low <= percent < high])
             for low, high in zip(LIKELIHOOD_BANDS, LIKELIHOOD_BANDS[1:])]
    print_table([["given", "right"]] + [[f"{low} to {min(high, 100)} %", share(sum(rights), len(rights))]
                                        for low, high, rights in bands])


def print_waits(results: list[Result], boards: list[str]) -> None:
    print("\nSeconds to wait for advice: the median, and the longest. They count only with --jobs 1 on an idle machine.")
    rows = [["board", "first", "later"]]
    for board in boards:
        waits = [result.waits for result in results if result.case.board == board and result.waits]
        groups = [[each[0] for each in waits], [wait for each in waits for wait in each[1:]]]
        rows.append([board, *(f"{statistics.median(group):.2f}, {max(group):.2f}" if group else "none"
                              for group in groups)])
    print_table(rows)


def summarize(results: list[Result], arguments: argparse.Namespace) -> bool:
    by_trial: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        by_trial[result.case.trial].append(result)
    rows = [["trial", "board", "drawn", "not detected", "right first", "proven", "innocent found", "median probings",
             "9 in 10 within"]]
    missed = []
    for name in arguments.trials:
        rows += [row(name, board, [result for result in by_trial[name] if result.case.board == board])
                 for board in arguments.boards]
        rows.append(row(name, "all", by_trial[name]))
        detected = [result for result in by_trial[name] if result.detected]
        if sum(result.right for result in detected) * 100 < len(detected) * TRIALS[name].target:
            missed.append(f"The trial \"{name}\" misses its target of {TRIALS[name].target} %.")
    print()
    print_table(rows)
    print_calibration(results)
    print_waits(results, arguments.boards)
    harmed = sum(bool(result.innocents or result.complaints) for result in results)
    print(f"\n{harmed} runs convicted an innocent part, failed a healthy board, offended or broke off.", *missed, sep="\n")
    return not harmed and not missed


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("boards", nargs="+", metavar="BOARD")
    parser.add_argument("--seed", type=int, default=secrets.randbits(32), help="a fresh one by default")
    parser.add_argument("--faults", type=int, default=100, help="draws for each board and trial")
    parser.add_argument("--trials", nargs="+", choices=TRIALS, default=list(TRIALS))
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.faults < 1 or arguments.jobs < 1 or arguments.seed < 0:
        parser.error("--faults and --jobs start at 1, and --seed at 0")
    return arguments


def main() -> int:
    arguments = read_arguments()
    print(f"Seed {arguments.seed}; SEED={arguments.seed} repeats this run.", flush=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Draw by draw, so that any first part of the list is a fair sample.
    cases = [Case(board, trial, random.Random(f"{arguments.seed} {board} {trial} {number}").getrandbits(32))
             for number in range(arguments.faults) for trial in arguments.trials for board in arguments.boards
             if TRIALS[trial].faults or number == 0]
    commands = Commands()
    results = []
    done = 0
    with ThreadPoolExecutor(arguments.jobs) as pool:
        try:
            for future in as_completed([pool.submit(try_case, commands, case) for case in cases]):
                done += 1
                if result := future.result():
                    results.append(result)
                    print(f"[{done}/{len(cases)}] {describe(result)}", flush=True)
        except KeyboardInterrupt:
            print(f"\nStopped after {done} of {len(cases)} cases.")
        finally:
            commands.stop()
    passed = summarize(results, arguments)
    return FAILED if not passed else PASSED if done == len(cases) else INCOMPLETE


if __name__ == "__main__":
    sys.exit(main())
