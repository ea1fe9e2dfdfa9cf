#!/usr/bin/env python3
"""Holds actimax against another build of it, such as the last release, on a table of problems.

    bench/atlas.py TABLE OTHER/actimax

The table is separated by tabs, with the columns region, file and options. The files are in the
folder `data` beside it. An optional column better_value has the best value that is known.

The two programs take turns at each problem. Processor time leaves loading out and is a median, and
memory is the process's peak. This program scores both plans by the same forward runs, which neither
solve has seen. To see what a mechanism buys, let the other program be build/bench/actimax_tuned and
switch the mechanism off there, as in ACTIMAX_TUNING=search.is_used=0.
"""

import argparse
import csv
import re
import resource
import shlex
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, Json, print_table, progress, solve_seconds

SOLVE_ONLY = {"-k", "--budget", "--step", "--epsilon", "--ratio", "--samples", "--method"}
NOT_LOADING = SOLVE_ONLY | {"--model", "--objective", "--strategy", "--audience", "--costs",
                            "--given", "--rounds"}
FIRST_RUNS = 256
WANTED_ERROR = 0.001  # Of each plan's value. Their difference is known better still.
QUICK_SECONDS = 3  # A slower solve is not repeated.


@dataclass(frozen=True)
class Problem:
    region: str
    graph: Path
    options: list[str]
    better_value: float | None

    @property
    def name(self) -> str:
        return f"{self.graph.name.split('.')[0]} {shlex.join(self.options)}"

    def without(self, dropped: set[str]) -> list[object]:
        """The graph and its options, less some options that each take a value."""
        pairs = zip(["", *self.options], self.options)
        return [self.graph, *(word for before, word in pairs if not {before, word} & dropped)]


@dataclass
class Outcome:
    """How one program fared on one problem."""

    report: Json
    seconds: float
    value: float = 0
    error: float = 0  # The standard error of the value.
    serial_share: float = 0
    run_seconds: float = 0  # Of one forward run.

    @property
    def mebibytes(self) -> float:
        return float(self.report["run"]["peak_bytes"]) / 2**20

    @property
    def ratio(self) -> float:
        return float(self.report["guarantee"]["ratio"])


Pair = tuple[Outcome, Outcome]


def read_problems(table: Path, folder: Path) -> list[Problem]:
    return [Problem(row["region"], folder / row["file"], shlex.split(row["options"]),
                    float(row["better_value"]) if row.get("better_value") else None)
            for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")]


def timed(program: Actimax, *arguments: object) -> tuple[Json, float]:
    """A command's report and its processor time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    report = program.json(*arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return report, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def solve_both(programs: Sequence[Actimax], problem: Problem, plans: Sequence[Path],
               options: argparse.Namespace) -> Pair:
    shared = ["--seed", options.seed, *(["--threads", options.threads] if options.threads else [])]
    reports: list[Json] = [{}, {}]
    times: list[list[float]] = [[], []]
    for _ in range(options.repeats):
        for side, program in enumerate(programs):
            if not times[side] or times[side][0] < QUICK_SECONDS:
                _, loading = timed(program, "info", *problem.without(NOT_LOADING), *shared)
                reports[side], whole = timed(program, "solve", problem.graph, *problem.options,
                                             *shared, "-o", plans[side])
                times[side].append(max(whole - loading, 1e-3))
    theirs, ours = (Outcome(report, statistics.median(its)) for report, its in zip(reports, times))
    return theirs, ours


def score_both(programs: Sequence[Actimax], problem: Problem, plans: Sequence[Path], pair: Pair,
               options: argparse.Namespace) -> None:
    def score(program: Actimax, plan: Path, runs: int) -> Json:
        # The seed also draws the trivalency, so it must be the solves'. Purposes keep apart.
        return program.json("evaluate", *problem.without(SOLVE_ONLY), "--plan", plan,
                            "--runs", runs, "--seed", options.seed)

    runs = FIRST_RUNS
    while True:
        found = score(programs[1], plans[1], runs)
        error = found["value"]["standard_error"] / max(found["value"]["estimate"], 1e-300)
        growth = min((error / WANTED_ERROR) ** 2, options.scoring_seconds / solve_seconds(found))
        if growth < 2:
            break
        runs = int(runs * growth)
    is_same = pair[0].report["plan"] == pair[1].report["plan"]
    theirs = found if is_same else score(programs[1], plans[0], runs)
    for outcome, its in zip(pair, [theirs, found]):
        outcome.value, outcome.error = its["value"]["estimate"], its["value"]["standard_error"]
    if options.forward:
        for outcome, program in zip(pair, programs):
            outcome.run_seconds = solve_seconds(score(program, plans[1], runs)) / runs


def measure(programs: Sequence[Actimax], problem: Problem, options: argparse.Namespace) -> Pair:
    with TemporaryDirectory() as folder:
        plans = [Path(folder) / "theirs.csv", Path(folder) / "ours.csv"]
        pair = solve_both(programs, problem, plans, options)
        if options.scoring_seconds > 0:
            score_both(programs, problem, plans, pair, options)
    for outcome, program in zip(pair, programs if options.serial else []):
        sweep = program.json("scale", problem.graph, *problem.options, "--threads", 1,
                             "--repeats", options.repeats)
        outcome.serial_share = sweep["rows"][0]["serial_share"]
    return pair


def share(pair: Pair) -> float:
    return pair[1].value / pair[0].value if pair[0].value > 0 else 1


def problem_cells(problem: Problem, pair: Pair, options: argparse.Namespace) -> dict[str, str]:
    def both(cell: Callable[[Outcome], str]) -> str:
        return " / ".join(map(cell, pair))

    theirs, ours = pair
    cells = {"region": problem.region, "problem": problem.name,
             "processor s": both(lambda one: f"{one.seconds:.2f}"),
             "speed": f"{theirs.seconds / ours.seconds:.2f}x",
             "MiB": both(lambda one: f"{one.mebibytes:,.0f}"),
             "proved ratio": both(lambda one: f"{one.ratio:.3f}")}
    if options.scoring_seconds > 0:
        cells["value"] = both(lambda one: f"{one.value:,.6g}") + f" ± {ours.error:.2g}"
        cells["%"] = f"{100 * share(pair):.1f}"
        cells["% of the best known"] = (f"{100 * ours.value / problem.better_value:.1f}"
                                        if problem.better_value else "")
    if options.forward:
        cells["µs a run"] = both(lambda one: f"{1e6 * one.run_seconds:,.1f}")
    if options.serial:
        cells["serial, %"] = both(lambda one: f"{100 * one.serial_share:.1f}")
    return cells


def region_cells(region: str, pairs: Sequence[Pair], options: argparse.Namespace) -> dict[str, str]:
    def both(summary: Callable[[list[float]], float], of: Callable[[Outcome], float],
             digits: int) -> str:
        return " / ".join(f"{summary(list(map(of, side))):,.{digits}f}" for side in zip(*pairs))

    mean = statistics.geometric_mean
    changes = [ours.ratio - theirs.ratio for theirs, ours in pairs]
    cells = {"region": region, "problems": str(len(pairs)),
             "processor s": both(mean, lambda one: one.seconds, 2),
             "speed": f"{mean([theirs.seconds / ours.seconds for theirs, ours in pairs]):.2f}x",
             "MiB": both(mean, lambda one: one.mebibytes, 0),
             "median ratio": both(statistics.median, lambda one: one.ratio, 3),
             "ratio's mean change": f"{statistics.mean(changes):+.3f}",
             "its worst": f"{min(changes):+.3f}"}
    if options.scoring_seconds > 0:
        cells["value, mean %"] = f"{100 * statistics.mean(map(share, pairs)):.1f}"
        cells["least %"] = f"{100 * min(map(share, pairs)):.1f}"
    if options.forward:
        cells["µs a run"] = both(mean, lambda one: 1e6 * one.run_seconds, 1)
    if options.serial:
        cells["median serial, %"] = both(statistics.median, lambda one: 100 * one.serial_share, 1)
    return cells


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", type=Path)
    parser.add_argument("other", type=Path, help="the program to compare with")
    parser.add_argument("--actimax", type=Path, default=Path("build/actimax"))
    parser.add_argument("--data", type=Path, help="another folder for the table's files")
    parser.add_argument("--only", default="", metavar="PATTERN",
                        help="a regular expression for a problem's region, file or options")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--scoring-seconds", type=float, default=3,
                        help="for each plan; 0 leaves the values out")
    parser.add_argument("--forward", action="store_true", help="also time both programs' runs")
    parser.add_argument("--serial", action="store_true", help="also find the serial shares")
    options = parser.parse_args()
    if options.repeats < 1 or (options.forward and options.scoring_seconds <= 0):
        parser.error("--repeats must be positive, and so must --scoring-seconds with --forward")
    return options


def main() -> None:
    options = parse_options()
    programs = [Actimax(options.other), Actimax(options.actimax)]
    problems = [problem for problem
                in read_problems(options.table, options.data or options.table.parent / "data")
                if re.search(options.only, f"{problem.region} {problem.name}")]
    if not problems:
        raise SystemExit(f"{options.table} has no such problem")
    rows = []
    regions: dict[str, list[Pair]] = {}
    for problem in problems:
        pair = measure(programs, problem, options)
        regions.setdefault(problem.region, []).append(pair)
        rows.append(problem_cells(problem, pair, options))
        progress("  ".join(rows[-1].values()))
    print("Cells are the other program / this one. "
          "A region's times and memory are geometric means.\n")
    print_table(list(rows[0]), [list(row.values()) for row in rows], text_columns=2)
    totals = [region_cells(region, pairs, options) for region, pairs in regions.items()]
    print_table(list(totals[0]), [list(row.values()) for row in totals])


if __name__ == "__main__":
    main()
