#!/usr/bin/env python3
"""Repeats the study of Guo, Chen and Wu: the solvers against baselines, on three graphs.

Writes a report and two charts for each graph and model, and prints Markdown tables.
"""

import argparse
import math
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, BenchError, Json, print_table, progress

BUILD = Path(__file__).resolve().parent.parent / "build"
BUDGETS = (5, 10, 20, 30, 40, 50)
SETTINGS = ("--epsilon", 0.1, "--ell", 1, "--step", 0.2, "--runs", 2000, "--algorithms", "all")
ALGORITHMS = ("certified", "sandwich", "influence", "degree", "random")
TUNED = ("degree-tuned", "pagerank", "degree-discount", "k-shell", "voterank")
STRONGEST = "the strongest tuned"
GRAPHS = ("ca-netscience", "soc-wiki-Vote", "ca-GrQc")
ENDINGS = (".mtx", ".txt", ".txt.gz", ".zip")
CHARTS = {"algorithms": "algorithms.svg", "bounds": "sandwich-bounds.svg"}


@dataclass(frozen=True)
class Sweep:
    """What `actimax compare` found for one graph and model."""

    graph: str
    model: str
    rows: list[Json]

    def of(self, algorithm: str) -> list[Json]:
        if algorithm == STRONGEST:
            rivals = zip(*map(self.of, TUNED))
            return [max(rows, key=lambda row: row["value"]) for rows in rivals]
        return [row for row in self.rows if row["algorithm"] == algorithm]

    def lead(self, first: str, second: str) -> str:
        """The range of one algorithm's lead, and the budgets at which it clearly wins or loses."""
        pairs = list(zip(self.of(first), self.of(second)))
        leads = [a["value"] / b["value"] - 1 for a, b in pairs]
        errors = [(a["value"] - b["value"]) / math.hypot(a["standard_error"], b["standard_error"])
                  for a, b in pairs]
        won, lost = sum(z > 3 for z in errors), sum(z < -3 for z in errors)
        return f"{min(leads):+.1%} to {max(leads):+.1%} ({won}–{lost})"

    def between_bounds(self) -> str:
        rows = self.of("sandwich")
        inside = sum(row["lower_bound"] <= row["value"] <= row["upper_bound"] for row in rows)
        return f"{inside} of {len(rows)}"

    def ratios(self, solver: str) -> str:
        ratios = [math.floor(100 * row["ratio"]) / 100 for row in self.of(solver)]
        return f"{min(ratios):.2f} to {max(ratios):.2f}"


def find_graph(folder: Path, name: str) -> Path:
    for ending in ENDINGS:
        if (path := folder / (name + ending)).is_file():
            return path.resolve()
    raise BenchError(f"{folder} has no {name} that ends in {' or '.join(ENDINGS)}")


def compare(actimax: Actimax, graph: str, path: Path, model: str, out: Path) -> Sweep:
    progress(f"{graph}, {model}")
    with TemporaryDirectory() as charts:
        # The paper takes each line of its files as one arc.
        result = actimax.json("compare", path, "--directed", "--model", model, *SETTINGS,
                              "--budgets", ",".join(map(str, BUDGETS)), "--charts", charts,
                              "--report", out / f"{graph}-{model}.html")
        for kind, name in CHARTS.items():
            shutil.copy(Path(charts, name), out / f"{graph}-{model}-{kind}.svg")
    if result["stopped_by"] != "converged":
        raise BenchError(f"{graph}, {model} was stopped by {result['stopped_by']}")
    return Sweep(graph, model.upper(), result["rows"])


def draw_overview(actimax: Actimax, path: Path, out: Path) -> None:
    """The README's chart, with the usual algorithms."""
    with TemporaryDirectory() as charts:
        actimax.json("compare", path, "--budgets", "5:50:5", "--charts", charts)
        shutil.copy(Path(charts, CHARTS["algorithms"]), out / "overview.svg")


def print_findings(sweeps: list[Sweep]) -> None:
    names = (*ALGORITHMS, *TUNED)
    print_table(("graph", "model", *names),
                ((s.graph, s.model, *(f"{s.of(name)[-1]['value']:,.0f}" for name in names))
                 for s in sweeps), text_columns=2)
    for duels in ((("sandwich", "influence"), ("sandwich", "degree"), ("influence", "degree"),
                   ("certified", "sandwich")),
                  (("certified", "degree-tuned"), ("certified", STRONGEST),
                   ("influence", "degree-tuned"))):
        print_table(("graph", "model", *(" over ".join(duel) for duel in duels)),
                    ((s.graph, s.model, *(s.lead(*duel) for duel in duels)) for s in sweeps),
                    text_columns=2)
    print_table(("graph", "model", "between its bounds", "sandwich proves", "certified proves"),
                ((s.graph, s.model, s.between_bounds(), s.ratios("sandwich"), s.ratios("certified"))
                 for s in sweeps), text_columns=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds " + ", ".join(GRAPHS))
    parser.add_argument("--out", type=Path, default=BUILD / "study", help="for reports and charts")
    parser.add_argument("--actimax", type=Path, default=BUILD / "actimax", help="the program")
    options = parser.parse_args()
    try:
        paths = {graph: find_graph(options.folder, graph) for graph in GRAPHS}
        options.out.mkdir(parents=True, exist_ok=True)
        print_findings([compare(Actimax(options.actimax), graph, path, model, options.out)
                        for graph, path in paths.items() for model in ("ic", "lt")])
        draw_overview(Actimax(options.actimax), paths["ca-GrQc"], options.out)
    except (BenchError, OSError) as error:
        sys.exit(f"study: {error}")


if __name__ == "__main__":
    main()
