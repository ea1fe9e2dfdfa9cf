#!/usr/bin/env python3
"""Times `actimax rank` on one thread: against SciPy's connected components, and on directed arcs.

Prints Markdown tables. It needs NumPy and SciPy.
"""

import argparse
import statistics
import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from harness import Actimax, BenchError, Json, print_table, progress

BUILD = Path(__file__).resolve().parent.parent / "build"
RUNS = 1000
DIRECTED_CASES = (("0.01",), ("0.1",), ("wc",), ("wc", "--model", "lt"), ("0.1", "--rounds", "2"))


def read_edges(path: Path) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The labels, and each edge once by its ends' places among them."""
    pairs = np.loadtxt(path, dtype=np.int64, usecols=(0, 1))
    labels, ends = np.unique(pairs, return_inverse=True)
    edges = np.unique(np.sort(ends.reshape(-1, 2), axis=1), axis=0)
    return labels, edges[edges[:, 0] != edges[:, 1]]


def by_scipy(nodes: int, edges: NDArray[np.int64], probability: float) -> tuple[float, float]:
    """The seconds, and the mean spread."""
    random = np.random.default_rng(1)
    sums = np.zeros(nodes)
    start = time.perf_counter()
    for _ in range(RUNS):
        live = edges[random.random(len(edges)) < probability]
        matrix = coo_matrix((np.ones(len(live)), live.T), shape=(nodes, nodes))
        _, components = connected_components(matrix, directed=False)
        sums += np.bincount(components)[components]
    return time.perf_counter() - start, float(sums.mean()) / RUNS


def by_actimax(actimax: Actimax, graph: Path, *options: object) -> tuple[float, float]:
    """The same, loading aside."""
    report: Json = actimax.json("rank", graph, "--runs", RUNS, "--threads", 1, *options)
    spread = statistics.fmean(row["spread"] for row in report["nodes"])
    return report["run"]["seconds"]["evaluate"], spread


def against_scipy(actimax: Actimax, graph: Path, repeats: int) -> None:
    labels, edges = read_edges(graph)
    threshold = actimax.json("info", graph, "--undirected")["degrees"]["epidemic_threshold"]
    rows = []
    for probability in (threshold, 2 * threshold):
        progress(f"{graph.name} at {probability:.3g}")
        pairs = [(by_scipy(len(labels), edges, probability),
                  by_actimax(actimax, graph, "--undirected", "--probability", probability))
                 for _ in range(repeats)]
        theirs, ours = (statistics.median_low(side) for side in zip(*pairs))
        rows.append((f"{probability:.3g}", f"{theirs[0]:.2f}", f"{ours[0]:.3f}",
                     f"{theirs[0] / ours[0]:.0f}x", f"{theirs[1]:.3f}", f"{ours[1]:.3f}"))
    print_table(("probability", "SciPy, s", "actimax, s", "speed", "its mean spread", "ours"), rows)


def on_directed(actimax: Actimax, graph: Path) -> None:
    rows = []
    for case in DIRECTED_CASES:
        progress(f"{graph.name} at {' '.join(case)}")
        seconds, spread = by_actimax(actimax, graph, "--directed", "--probability", *case)
        rows.append((f"`{' '.join(case)}`", f"{seconds:.1f}", f"{spread:,.1f}"))
    print_table(("`--probability`", "seconds", "mean spread"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--undirected", type=Path, help="an edge list, such as email-Enron")
    parser.add_argument("--directed", type=Path, help="a graph, such as twitter_combined")
    parser.add_argument("--repeats", type=int, default=3, help="of the race with SciPy")
    parser.add_argument("--actimax", type=Path, default=BUILD / "actimax", help="the program")
    options = parser.parse_args()
    if not options.undirected and not options.directed:
        parser.error("give --undirected, --directed or both")
    try:
        if options.undirected:
            against_scipy(Actimax(options.actimax), options.undirected, options.repeats)
        if options.directed:
            on_directed(Actimax(options.actimax), options.directed)
    except (BenchError, OSError) as error:
        sys.exit(f"ranking: {error}")


if __name__ == "__main__":
    main()
