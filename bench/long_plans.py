#!/usr/bin/env python3
"""Compares the serial seconds of actimax and another build of it, from short plans to long ones.

    bench/long_plans.py OTHER/actimax twitter_combined.txt.gz "com-dblp.txt --undirected"

Serial seconds are the critical path that `actimax scale` finds on one thread: what no number of
cores would shorten. The whole solve is timed on all cores, without loading. Both are medians.
"""

import shlex
import statistics
from itertools import product
from pathlib import Path

from harness import Actimax, comparison_parser, print_table, progress, solve_seconds

PLANS = ["-k 50", "-k 50 --step 0.01", "-k 500", "-k 2000"]


def serial_seconds(program: Actimax, problem: list[str]) -> float:
    row = program.json("scale", *problem, "--threads", 1, "--repeats", 1)["rows"][0]
    return float(row["serial_share"] * row["phases"]["solve"]["median"])


def whole_seconds(program: Actimax, problem: list[str]) -> float:
    return solve_seconds(program.json("solve", *problem))


def main() -> None:
    parser = comparison_parser(__doc__)
    parser.add_argument("--plan", action="append", metavar="OPTIONS",
                        help="such as --plan='-k 100'; may be repeated")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    programs = [Actimax(options.other), Actimax(options.actimax)]

    rows = []
    for graph, plan in product(options.graphs, options.plan or PLANS):
        problem = shlex.split(f"{graph} {plan}")
        rows.append([Path(problem[0]).name.split(".")[0], f"`{plan}`"])
        for measure in (serial_seconds, whole_seconds):
            trials = [[measure(program, problem) for program in programs]
                      for _ in range(options.repeats)]
            theirs, ours = (statistics.median(column) for column in zip(*trials))
            rows[-1] += [f"{theirs:.3f} / {ours:.3f}", f"{theirs / ours:.1f}x"]
        progress(" ".join(rows[-1]))
    print("Cells are the other program / this one.\n")
    print_table(["graph", "plan", "serial seconds", "less", "solve, s", "speed"], rows,
                text_columns=2)


if __name__ == "__main__":
    main()
