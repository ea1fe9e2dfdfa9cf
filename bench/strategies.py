#!/usr/bin/env python3
"""Times strategy files against the personal strategy, on one edge list and at one budget.

The files are personal written out, and overlapping segments of nodes drawn at random, with a linear
curve at several rates. Times are medians, and leave loading out.
"""

import argparse
import gzip
import random
import statistics
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, print_table, solve_seconds


def read_labels(graph: Path) -> list[str]:
    with gzip.open(graph, "rt") if graph.suffix == ".gz" else graph.open() as lines:
        return sorted({label for line in lines if not line.startswith("#")
                       for label in line.split()[:2]})


def write_strategy(path: Path, rows: Iterable[str]) -> Path:
    path.write_text("\n".join(["action,node,curve,rate", *rows]))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="SNAP text, plain or gzip")
    parser.add_argument("--actimax", type=Path, default=Path("build/actimax"))
    parser.add_argument("--budget", default="20")
    parser.add_argument("--segments", type=int, default=200)
    parser.add_argument("--size", type=int, default=1000, help="nodes in a segment")
    parser.add_argument("--rates", default="1,0.3,0.1,0.03,0.01")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    labels = read_labels(arguments.graph)
    draw = random.Random(1)
    segments = [draw.sample(labels, arguments.size) for _ in range(arguments.segments)]
    with TemporaryDirectory() as folder:
        strategies: dict[str, object] = {"`personal`": "personal"}
        strategies["personal as a file"] = write_strategy(
            Path(folder) / "personal.csv", (f"{label},{label},quadratic,1" for label in labels))
        for rate in arguments.rates.split(","):
            strategies[f"segments, rate {rate}"] = write_strategy(
                Path(folder) / f"{rate}.csv",
                (f"segment {number},{label},linear,{rate}"
                 for number, segment in enumerate(segments) for label in segment))
        reports = {name: [Actimax(arguments.actimax).json("solve", arguments.graph, "-k",
                                                          arguments.budget, "--strategy", strategy)
                          for _ in range(arguments.repeats)]
                   for name, strategy in strategies.items()}

    seconds = {name: statistics.median(map(solve_seconds, runs)) for name, runs in reports.items()}
    print_table(["strategy", "value", "ratio", "seconds", "against `personal`"],
                ([name, f"{runs[0]['value']['estimate']:,.0f}",
                  f"{runs[0]['guarantee']['ratio']:.2f}", f"{seconds[name]:.2f}",
                  f"{seconds[name] / seconds['`personal`']:.1f}x"]
                 for name, runs in reports.items()))


if __name__ == "__main__":
    main()
