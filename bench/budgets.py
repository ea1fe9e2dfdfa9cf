#!/usr/bin/env python3
"""Times ten budgets on the pool that `compare` shares against ten solves, on one thread.

Prints a Markdown table. Loading is left out of both sides.
"""

import argparse
import statistics
import sys
from pathlib import Path

from harness import Actimax, BenchError, print_table, progress, solve_seconds

BUILD = Path(__file__).resolve().parent.parent / "build"
BUDGETS = range(5, 55, 5)


def race(actimax: Actimax, graph: Path, options: list[str]) -> tuple[str, ...]:
    progress(graph.name)
    problem = (graph, "--threads", 1, *options)
    alone = [actimax.json("solve", *problem, "-k", budget) for budget in BUDGETS]
    together = actimax.json("compare", *problem, "--algorithms", "certified",
                            "--budgets", ",".join(map(str, BUDGETS)))
    rows = together["rows"]
    apart, shared = sum(map(solve_seconds, alone)), sum(row["seconds"] for row in rows)
    values = [row["value"] / one["value"]["estimate"] for row, one in zip(rows, alone)]
    ratios = [row["ratio"] - one["guarantee"]["ratio"] for row, one in zip(rows, alone)]
    return (graph.name, f"{apart:.2f}", f"{shared:.2f}", f"{shared / apart:.0%}",
            f"{solve_seconds(together) / apart:.0%}", f"{statistics.fmean(values):.1%}",
            f"{statistics.fmean(ratios):+.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False,
                                     epilog="Other options, as in --model=lt, go to actimax.")
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--actimax", type=Path, default=BUILD / "actimax", help="the program")
    options, others = parser.parse_known_args()
    try:
        print_table(("graph", "ten solves, s", "one pool, s", "share", "with scoring",
                     "mean value", "mean change in the ratio"),
                    [race(Actimax(options.actimax), graph, others) for graph in options.graphs])
    except BenchError as error:
        sys.exit(f"budgets: {error}")


if __name__ == "__main__":
    main()
