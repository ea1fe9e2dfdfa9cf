#!/usr/bin/env python3
"""Times the Python package beside CyNetDiff and PyNetIM, and NumPy arrays beside a text file.

    pip install . cynetdiff pynetim      # in an environment of their own
    bench/python_peers.py evaluate twitter_combined.txt.gz
    bench/python_peers.py solve twitter_combined.txt.gz
    bench/python_peers.py load generated.txt

A graph is a directed edge list of integers, with probability 1/in-degree. Times are the process's
CPU seconds on one thread, and the median of some runs that take turns. Except in `load`, each tool
has its graph in memory before the clock starts.

In `solve`, each method of PyNetIM runs at ever smaller epsilon until its seeds are as good as ours,
or it gets too slow. All seeds are scored by the same simulations, which no tool has seen.
"""

import argparse
import array
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import actimax
from harness import print_table, progress

Edges = NDArray[np.int64]
Method = Callable[[float, int], Any]  # From epsilon and a random seed to the nodes to seed.

EPSILONS = (0.5, 0.3, 0.2, 0.1, 0.05)
AS_GOOD = 0.99
SCORING_RUNS = 1000
SCORING_SEED = 1000


def clocked(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def in_turns(works: Sequence[Callable[[], Any]], repeats: int) -> list[tuple[float, Any]]:
    """For each, its median time and its first result."""
    rounds = [[clocked(work) for work in works] for _ in range(repeats)]
    return [(statistics.median(seconds for seconds, _ in its), its[0][1]) for its in zip(*rounds)]


def simple_graph(path: str) -> tuple[Edges, NDArray[np.float64]]:
    """Distinct arcs without self-loops, by tail, on the nodes 0 to n - 1; and 1/in-degree."""
    edges = np.loadtxt(path, np.int64, usecols=(0, 1))
    nodes, ids = np.unique(edges[edges[:, 0] != edges[:, 1]].ravel(), return_inverse=True)
    tails, heads = np.divmod(np.unique(ids[0::2] * len(nodes) + ids[1::2]), len(nodes))
    return np.column_stack([tails, heads]), 1 / np.bincount(heads)[heads]


def our_seeds(graph: actimax.Graph, count: int, model: Any, epsilon: float = 0.1,
              seed: int = 1) -> list[int]:
    return list(actimax.solve(graph, count, strategy="seeds", objective="influence", model=model,
                              epsilon=epsilon, seed=seed, threads=1, progress=False).plan)


def time_evaluate(options: argparse.Namespace) -> None:
    from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

    edges, weights = simple_graph(options.graph)
    graph = actimax.Graph(edges, directed=True)
    starts = array.array("I", np.searchsorted(edges[:, 0], np.arange(len(graph))).tolist())
    heads, chances = array.array("I", edges[:, 1].tolist()), array.array("f", weights.tolist())
    peer = (IndependentCascadeModel(starts, heads, activation_probs=chances, rng=1)
            if options.model == "ic"
            else LinearThresholdModel(starts, heads, influence=chances, rng=1))
    seeds = our_seeds(graph, options.seeds, options.model)

    def run_by_run() -> float:
        peer.set_seeds(seeds)
        total = 0
        for _ in range(options.runs):
            peer.reset_model()
            peer.advance_until_completion()
            total += peer.get_num_activated_nodes()
        return float(total / options.runs)

    # CyNetDiff has two ways, and the quicker one counts.
    *its_ways, (ours, result) = in_turns(
        [run_by_run, lambda: peer.compute_marginal_gains(seeds, [], options.runs)[0],
         partial(actimax.evaluate, graph, seeds, model=options.model, objective="influence",
                 runs=options.runs, threads=1, progress=False)], options.repeats)
    theirs, spread = min(its_ways)
    print_table(["model", "CyNetDiff, s", "actimax, s", "speed", "its spread", "our spread"],
                [[options.model.upper(), f"{theirs:.2f}", f"{ours:.2f}", f"{theirs / ours:.1f}x",
                  f"{spread:,.0f}",
                  f"{result.spread.estimate:,.0f} ± {result.spread.standard_error:.0f}"]])


def pynetim_methods(graph: Any, count: int, model: str) -> Iterator[tuple[str, Method]]:
    """Those with a guarantee."""
    from pynetim.algorithms import IMMAlgorithm, OPIMCAlgorithm, TIMPlusAlgorithm

    def sized(kind: Any, epsilon: float, seed: int) -> Any:
        return kind(graph, model, epsilon, random_seed=seed).run(count)

    yield "OPIM-C", lambda epsilon, seed: OPIMCAlgorithm(graph, model, seed).run(count, epsilon)
    yield "IMM", partial(sized, IMMAlgorithm)
    yield "TIM+", partial(sized, TIMPlusAlgorithm)


def time_solve(options: argparse.Namespace) -> None:
    from pynetim import IMGraph

    edges, weights = simple_graph(options.graph)
    graph = actimax.Graph(edges, directed=True)
    theirs = IMGraph(list(map(tuple, edges.tolist())), weights.tolist(), True, False)

    def measure(find: Callable[[int], Any]) -> tuple[float, float]:
        """The median time and the mean spread, over random seeds."""
        found = [clocked(partial(find, 1))]
        if found[0][0] < options.slow:
            found += [clocked(partial(find, seed + 1)) for seed in range(1, options.repeats)]
        spreads = [actimax.evaluate(graph, seeds, model=options.model, objective="influence",
                                    runs=SCORING_RUNS, seed=SCORING_SEED).spread.estimate
                   for _, seeds in found]
        return statistics.median(seconds for seconds, _ in found), statistics.mean(spreads)

    our_method: Method = partial(our_seeds, graph, options.seeds, options.model)
    ours, our_spread = measure(partial(our_method, 0.1))
    rows = [["actimax", "0.1", f"{ours:.2f}", "1.0", "100.0"]]
    for name, method in [("actimax", our_method),
                         *pynetim_methods(theirs, options.seeds, options.model.upper())]:
        for epsilon in EPSILONS[:1] if method is our_method else EPSILONS:
            seconds, spread = measure(partial(method, epsilon))
            rows.append([name, str(epsilon), f"{seconds:.2f}", f"{seconds / ours:.1f}",
                         f"{100 * spread / our_spread:.1f}"])
            progress(" ".join(rows[-1]))
            if spread >= AS_GOOD * our_spread or seconds > options.slow:
                break
    print_table(["method", "epsilon", "seconds", "over ours", "spread, % of ours"], rows)


def time_load(options: argparse.Namespace) -> None:
    edges = np.loadtxt(options.graph, np.int64, usecols=(0, 1))

    def load(source: object) -> str:
        return actimax.Graph(source, directed=True, threads=1, progress=False).fingerprint

    (text, wanted), (arrays, got) = in_turns(
        [partial(load, options.graph), partial(load, edges)], options.repeats)
    print_table(["arcs", "text, s", "array, s", "ratio", "same graph"],
                [[f"{len(edges):,}", f"{text:.2f}", f"{arrays:.2f}", f"{arrays / text:.2f}",
                  got == wanted]])


def main() -> None:
    benchmarks = {"evaluate": time_evaluate, "solve": time_solve, "load": time_load}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("graph")
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--runs", type=int, default=500, help="for evaluate")
    parser.add_argument("--model", choices=["ic", "lt"], default="ic")
    parser.add_argument("--slow", type=float, default=3, help="seconds that end a method's series")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    benchmarks[options.benchmark](options)


if __name__ == "__main__":
    main()
