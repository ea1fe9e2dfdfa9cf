#!/usr/bin/env python3
"""Times actimax against another build of it, such as the last release, at each kind of probability.

    bench/cascades.py OTHER/actimax soc-Slashdot0902.txt.gz "com-dblp.txt --undirected"

The two solve each problem one after the other, with default options. Times leave loading out, and
memory is the process's peak. A solve that is quick is repeated, and its median time is given. Both
plans are scored by the same forward simulations, which neither program has seen. With --evaluate,
the two programs' `evaluate` commands are timed instead, on this program's plan.
"""

import argparse
import shlex
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, Json, comparison_parser, print_table, progress, solve_seconds

SCORING_SEED = 1  # It also draws the trivalency, so it must be the solves'. Purposes keep apart.
FIRST_RUNS = 256
WANTED_ERROR = 0.001  # Of each plan's value; their difference is known far better.
MOST_RUNS = 200_000
QUICK_SECONDS = 3


@dataclass(frozen=True)
class Timed:
    report: Json
    seconds: float

    @property
    def mebibytes(self) -> float:
        return float(self.report["run"]["peak_bytes"]) / 2**20


def timed(programs: Sequence[Actimax], repeats: int, *arguments: object) -> list[Timed]:
    """The programs take turns, so that a slow minute slows them alike."""
    reports = [[program.json(*arguments)] for program in programs]
    for _, (program, its) in product(range(repeats - 1), zip(programs, reports)):
        if solve_seconds(its[0]) < QUICK_SECONDS:
            its.append(program.json(*arguments))
    return [Timed(its[0], statistics.median(map(solve_seconds, its))) for its in reports]


def write_plan(report: Json, path: Path) -> Path:
    rows = (f"{row['action']},{row['amount']}" for row in report["plan"])
    path.write_text("\n".join(["action,amount", *rows]))
    return path


def value_share(actimax: Actimax, problem: Sequence[object], plans: Sequence[Path],
                seconds: float) -> float:
    """The second plan's value over the first's."""
    def score(plan: Path, runs: int) -> Json:
        return actimax.json("evaluate", *problem, "--plan", plan, "--runs", runs,
                            "--seed", SCORING_SEED)

    trial = score(plans[0], FIRST_RUNS)
    error = trial["value"]["standard_error"] / trial["value"]["estimate"]
    growth = min((error / WANTED_ERROR) ** 2, seconds / solve_seconds(trial))
    runs = min(MOST_RUNS, max(FIRST_RUNS, int(FIRST_RUNS * growth)))
    theirs, ours = (float(score(plan, runs)["value"]["estimate"]) for plan in plans)
    return ours / theirs


def solve_cells(programs: Sequence[Actimax], problem: Sequence[object], budget: str, folder: Path,
                options: argparse.Namespace, gains: list[tuple[float, float]]) -> list[str]:
    both = timed(programs, options.repeats, "solve", *problem, "-k", budget)
    theirs, ours = both
    plans = [write_plan(one.report, folder / f"{number}.csv") for number, one in enumerate(both)]
    gains.append((theirs.seconds / ours.seconds, theirs.mebibytes / ours.mebibytes))
    return [f"{theirs.seconds:.2f} / {ours.seconds:.2f}", f"{gains[-1][0]:.1f}x",
            f"{theirs.mebibytes:,.0f} / {ours.mebibytes:,.0f}",
            " / ".join(f"{one.report['guarantee']['ratio']:.3f}" for one in both),
            f"{100 * value_share(programs[1], problem, plans, options.scoring_seconds):.1f}"]


def evaluate_cells(programs: Sequence[Actimax], problem: Sequence[object], budget: str,
                   folder: Path, options: argparse.Namespace) -> Iterator[str]:
    plan = write_plan(programs[1].json("solve", *problem, "-k", budget), folder / "plan.csv")
    for accuracy in options.evaluate:
        theirs, ours = timed(programs, options.repeats, "evaluate", *problem, "--plan", plan,
                             *shlex.split(accuracy))
        yield f"{theirs.seconds:.2f} / {ours.seconds:.2f} ({theirs.seconds / ours.seconds:.1f}x)"


def main() -> None:
    parser = comparison_parser(__doc__)
    parser.add_argument("--probabilities", default="wc,0.01,trivalency,0.1")
    parser.add_argument("--budgets", default="50")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scoring-seconds", type=float, default=3)
    parser.add_argument("--evaluate", action="append", metavar="OPTIONS",
                        help="such as --evaluate='--gamma 0.05'; may be repeated")
    options = parser.parse_args()
    programs = [Actimax(options.other), Actimax(options.actimax)]

    rows = []
    gains: list[tuple[float, float]] = []
    with TemporaryDirectory() as name:
        for graph, probability, budget in product(options.graphs, options.probabilities.split(","),
                                                  options.budgets.split(",")):
            problem = [*shlex.split(graph), "--probability", probability]
            cells = (evaluate_cells(programs, problem, budget, Path(name), options)
                     if options.evaluate
                     else solve_cells(programs, problem, budget, Path(name), options, gains))
            rows.append([Path(problem[0]).name.split(".")[0], probability, budget, *cells])
            progress(" ".join(rows[-1]))
    columns = options.evaluate or ["seconds", "speed", "MiB", "proved ratio", "value, %"]
    print("Cells are the other program / this one.\n")
    print_table(["graph", "probability", "k", *columns], rows, text_columns=2)
    if gains:
        speed, memory = (statistics.geometric_mean(column) for column in zip(*gains))
        print(f"Geometric means: {speed:.1f} times as fast, in {1 / memory:.2f} of the memory.")


if __name__ == "__main__":
    main()
