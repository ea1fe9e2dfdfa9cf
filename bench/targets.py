#!/usr/bin/env python3
"""Holds `solve --target` against a solve at the budget that it should find, on one thread.

    bench/targets.py TABLE

The table is that of bench/atlas.py. Each problem is solved at its own budget, and that plan's
estimate becomes the target. So a bisection on the estimate would end at about that budget. The time
is set against one more solve, at the budget that the search has found. Loading is left out.
"""

import argparse
import re
import sys
from pathlib import Path

from atlas import Problem, read_problems
from harness import Actimax, BenchError, print_table, progress, solve_seconds

BUILD = Path(__file__).resolve().parent.parent / "build"


def race(actimax: Actimax, problem: Problem, seed: int) -> tuple[str, ...]:
    progress(problem.name)
    shared = ("--threads", 1, "--seed", seed)
    free = (*problem.without({"-k", "--budget"}), *shared)
    plain = actimax.json("solve", problem.graph, *problem.options, *shared)
    aimed = actimax.json("solve", *free, "--target", plain["value"]["estimate"])
    spent, target = aimed["spent"], aimed["target"]
    again = plain if spent == plain["spent"] else actimax.json("solve", *free, "-k", spent)
    return (problem.name, "yes" if target["reached"] else "no", f"{spent:g}",
            f"{spent / plain['spent'] - 1:+.1%}", f"{target['budget_at_least']:.4g}",
            f"{aimed['guarantee']['ratio']:.2f}", f"{again['guarantee']['ratio']:.2f}",
            f"{solve_seconds(aimed):.2f}", f"{solve_seconds(aimed) / solve_seconds(again):.1f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", type=Path)
    parser.add_argument("--only", default="", help="a pattern for a problem's region and name")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--actimax", type=Path, default=BUILD / "actimax", help="the program")
    options = parser.parse_args()
    problems = [problem for problem in read_problems(options.table, options.table.parent / "data")
                if re.search(options.only, f"{problem.region} {problem.name}")]
    try:
        print_table(("problem", "reached", "spent", "more than its budget", "budget at least",
                     "proved ratio", "that of a solve", "seconds", "against a solve"),
                    [race(Actimax(options.actimax), each, options.seed) for each in problems])
    except BenchError as error:
        sys.exit(f"targets: {error}")


if __name__ == "__main__":
    main()
