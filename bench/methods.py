#!/usr/bin/env python3
"""Compares the certified method with the sandwich method, and both with reference values.

The table has the columns file, flags, model, budget and activity, separated by tabs. Each method
solves each row with default options, in the same run and on the same threads. Times leave loading
out, memory is the process's peak, and plans are scored by forward simulation with another seed.
"""

import argparse
import csv
import statistics
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, Json, print_table, progress, solve_seconds

LARGE_ARCS = 100_000


@dataclass(frozen=True)
class Outcome:
    report: Json
    share: float  # of the reference value
    error: float  # the standard error of that share

    @property
    def seconds(self) -> float:
        return solve_seconds(self.report)

    @property
    def mebibytes(self) -> float:
        return float(self.report["run"]["peak_bytes"]) / 2**20

    @property
    def ratio(self) -> float:
        return float(self.report["guarantee"]["ratio"])

    def cells(self) -> list[str]:
        return [f"{100 * self.share:.1f} ± {100 * self.error:.1f}", f"{self.ratio:.2f}",
                f"{self.seconds:.2f}", f"{self.mebibytes:.0f}"]


def measure(actimax: Actimax, graph: Path, row: dict[str, str], method: str, runs: int) -> Outcome:
    problem = [graph, *row["flags"].split(), "--model", row["model"]]
    with TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.csv"
        report = actimax.json("solve", *problem, "-k", row["budget"], "--method", method,
                              "-o", plan)
        value = actimax.json("evaluate", *problem, "--plan", plan, "--runs", runs,
                             "--seed", 2)["value"]
    reference = float(row["activity"])
    return Outcome(report, value["estimate"] / reference, value["standard_error"] / reference)


def summarise(pairs: list[tuple[Outcome, Outcome]]) -> None:
    ratios = [certified.ratio for certified, _ in pairs]
    print(f"Certified ratio: least {min(ratios):.3f}, median {statistics.median(ratios):.3f}.")
    large = [pair for pair in pairs if pair[0].report["graph"]["arcs"] >= LARGE_ARCS]
    if large:
        speed = statistics.geometric_mean(slow.seconds / fast.seconds for fast, slow in large)
        memory = [fast.mebibytes / slow.mebibytes for fast, slow in large]
        print(f"From {LARGE_ARCS:,} arcs: {speed:.1f} times as fast (geometric mean), in "
              f"{statistics.geometric_mean(memory):.2f} of the memory (at most {max(memory):.2f}).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("folder", type=Path, help="where the table's files are")
    parser.add_argument("--actimax", type=Path, default=Path("build/actimax"))
    parser.add_argument("--runs", type=int, default=10_000, help="simulations of each plan")
    arguments = parser.parse_args()
    actimax = Actimax(arguments.actimax)

    pairs = []
    lines = []
    for row in csv.DictReader(arguments.table.read_text().splitlines(), delimiter="\t"):
        progress(f"{row['file']} {row['model']}")
        certified, sandwich = (
            measure(actimax, arguments.folder / row["file"], row, method, arguments.runs)
            for method in ("certified", "sandwich"))
        pairs.append((certified, sandwich))
        lines.append([row["file"].split(".")[0], row["model"].upper(), row["budget"],
                      *certified.cells(), *sandwich.cells()])
    columns = ["value, %", "ratio", "s", "MiB"]
    print_table(["graph", "model", "k", *columns, *(f"sandwich: {name}" for name in columns)],
                lines, text_columns=2)
    summarise(pairs)


if __name__ == "__main__":
    main()
