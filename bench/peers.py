#!/usr/bin/env python3
"""Compares actimax with other influence maximizers, and prints the result as Markdown tables.

    bench/peers.py --subsim PATH --opim PATH twitter.txt.gz "dblp.txt --undirected"

Every program chooses k seeds on the same arcs, under weighted cascade or, beside HIST, at a
probability of 0.1. HIST is SUBSIM's program with other options. Each time is the program's own
measurement, loading aside, and only one program runs at a time. peer_programs.py says what
the peers' times cover. actimax's is its total less its loading, so it includes the set-up of its
sampler, its validation and its certificate. Use an idle machine: the parallel peers slow down
many times over when they must share a core.

Sets drawn and indexed a second
    One thread; SUBSIM under IC and OPIM-C under LT. The peer's rate is the median over the
    repetitions, at whichever of its epsilons gave the best. actimax draws as many sets as the peer
    did there, doubled until they take 10 ms, and its rate is the median of
    sets / (sample + index). Its validation pool is not indexed, so neither those sets nor their
    time count. The work differs in three ways: actimax cuts its large sets; the peers index every
    node, while actimax counts every node and indexes those that could be chosen; and only
    actimax's time includes set-up.

Time to seeds as good
    Equal epsilons do not give equal seeds, so `actimax evaluate` scores everyone's seeds by
    forward simulation, with the same random seeds and number of runs. Scores and times are means
    over the repetitions. actimax goes down the epsilons of --ladder and stops at the first whose
    score is at least the peer's, less one standard error of the simulation in the peer's mean.
    That allowance and stopping at the first success both lean towards actimax, the less so the
    more runs and repetitions there are; the table gives both scores and the error.

    Ripples and EfficientIMM run on one thread and on all cores, with actimax at the same count.
    Their random seed is fixed, so each setting runs once. They have no default epsilon; 0.5 is
    that of EfficientIMM's own experiments.
"""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, BenchError, print_table, progress, run, usable_cores
from peer_graphs import DIRECTIONS, Converted, Source, convert
from peer_programs import EfficientImm, Hist, OpimC, Outcome, Peer, Ripples, Sampling, Subsim, Task
from peer_quality import Judge, Problem, Result, affordable_runs

BUILD = Path(__file__).resolve().parent.parent / "build"
PEERS: dict[str, type[Peer]] = {"subsim": Subsim, "hist": Hist, "opim": OpimC,
                                "ripples": Ripples, "efficientimm": EfficientImm}
SHORTEST_TIMING = 0.01  # Seconds.

RATE_HEADER = ("graph", "model", "peer", "peer's sets", "peer's sets/s", "actimax's sets",
               "actimax's sets/s", "ratio")
TIME_HEADER = ("graph", "model", "peer", "threads", "peer's ε", "peer's seconds", "peer's score",
               "actimax's ε", "actimax's seconds", "actimax's score", "ratio")

Row = list[object]


@dataclass
class Tables:
    rates: list[Row] = field(default_factory=list)
    times: list[Row] = field(default_factory=list)
    runs: list[str] = field(default_factory=list)

    def print(self, options: argparse.Namespace) -> None:
        if self.rates:
            print("Sets drawn and indexed a second, on one thread:\n")
            print_table(RATE_HEADER, self.rates, text_columns=3)
        if self.times:
            print(f"Time to {options.budget} seeds as good as the peer's, loading aside:\n")
            print_table(TIME_HEADER, self.times, text_columns=3)
            print(f"Repetitions: {options.repetitions}. Simulations in each: "
                  f"{'; '.join(self.runs)}. ± is the simulation's standard error.")


def tasks_for(peer: Peer, model: str, options: argparse.Namespace) -> Iterator[Task]:
    for threads in sorted({1, options.threads}) if peer.parallel else [1]:
        for epsilon in options.imm_epsilons if peer.parallel else options.epsilons:
            yield Task(options.budget, model, epsilon, threads, options.timeout)


def median_rate(samplings: Sequence[Sampling]) -> Sampling:
    return sorted(samplings, key=lambda sampling: sampling.rate)[len(samplings) // 2]


def time_sampling(problem: Problem, sets: int, random_seed: int) -> Sampling:
    report = problem.solve("--samples", sets, "--threads", 1, "--seed", random_seed)
    if report["stopped_by"] != "samples":
        raise BenchError(f"actimax stopped short of {sets} sets, by {report['stopped_by']}")
    return Sampling(sets, report["run"]["seconds"]["sample"] + report["run"]["seconds"]["index"])


def rate_cells(theirs: Sampling, judge: Judge) -> Row:
    sets = theirs.sets
    while time_sampling(judge.problem, sets, 0).seconds < SHORTEST_TIMING:
        sets *= 2
    ours = median_rate([time_sampling(judge.problem, sets, n + 1)
                        for n in range(judge.repetitions)])
    return [f"{theirs.sets:,}", f"{theirs.rate:,.0f}", f"{ours.sets:,}", f"{ours.rate:,.0f}",
            f"{ours.rate / theirs.rate:.1f}"]


def result_cells(result: Result) -> Row:
    return [result.epsilon, f"{result.seconds:.3f}",
            f"{result.score:,.0f} ± {result.standard_error:,.0f}"]


def time_cells(outcomes: Sequence[Outcome], task: Task, graph: Converted, judge: Judge,
               ladder: Sequence[float]) -> Row:
    labels = graph.labels.read_text().split()
    plans = [frozenset(labels[node] for node in outcome.seeds) for outcome in outcomes]
    theirs = judge.score(task.epsilon, [outcome.seconds for outcome in outcomes], plans)
    ours = judge.match(theirs, task.threads, ladder)
    ratio = f"{theirs.seconds / ours.seconds:.1f}" if ours.is_as_good_as(theirs) else "not matched"
    return [*result_cells(theirs), *result_cells(ours), ratio]


def compare_peer(peer: Peer, name: str, graph: Converted, judge: Judge,
                 options: argparse.Namespace, tables: Tables) -> None:
    heading: Row = [name, judge.problem.model.upper(), peer.name]
    rates = []
    for task in tasks_for(peer, judge.problem.model, options):
        progress(f"{name}: {peer.name}, {task.model}, ε {task.epsilon}, threads {task.threads}")
        try:
            outcomes = [peer.solve(graph, task)
                        for _ in range(1 if peer.parallel else options.repetitions)]
        except subprocess.TimeoutExpired:
            tables.times.append([*heading, task.threads, task.epsilon,
                                 f"over {task.timeout:g} with loading", *[""] * 5])
            continue
        cells = time_cells(outcomes, task, graph, judge, options.ladder)
        tables.times.append([*heading, task.threads, *cells])
        if samplings := [outcome.sampling for outcome in outcomes if outcome.sampling]:
            rates.append(median_rate(samplings))
    if rates:
        best = max(rates, key=lambda sampling: sampling.rate)
        tables.rates.append([*heading, *rate_cells(best, judge)])


def write_binary(actimax: Actimax, source: Source, converted: Converted, binary: Path) -> None:
    """Writes actimax's binary graph, and checks that the peers were given as much of a graph."""
    run([actimax.program, "convert", source.path, *source.flags, "-o", binary])
    graph = actimax.json("info", binary)["graph"]
    size = (graph["nodes"], graph["arcs"])
    if size != converted.size():
        raise BenchError(f"{source.path}: actimax reads (nodes, arcs) = {size}, but the peers "
                         f"would get {converted.size()}; name its direction after its path")


def compare_graph(source: Source, peers: Sequence[Peer], options: argparse.Namespace,
                  tables: Tables) -> None:
    actimax = Actimax(options.actimax)
    converted = convert(source, options.work)
    with TemporaryDirectory(dir=options.work) as folder:
        binary = Path(folder) / "graph.bin"
        write_binary(actimax, source, converted, binary)
        for model, probability in sorted({(model, peer.probability)
                                          for peer in peers for model in peer.models}):
            problem = Problem(actimax, binary, model, probability, options.budget)
            runs = affordable_runs(problem, options.repetitions, options.runs,
                                   options.scoring_seconds)
            tables.runs.append(f"{source.name} {model.upper()} {runs:,}")
            judge = Judge(problem, options.repetitions, runs)
            for peer in peers:
                if model in peer.models and probability == peer.probability:
                    compare_peer(peer, source.name, converted, judge, options, tables)


def existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def graph_source(text: str) -> Source:
    path, *flags = [text] if Path(text).is_file() else shlex.split(text) or [text]
    if not set(flags) <= set(DIRECTIONS):
        raise argparse.ArgumentTypeError(f"a graph's flags are among {', '.join(DIRECTIONS)}")
    return Source(existing_file(path), tuple(flags))


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def epsilons(text: str) -> list[float]:
    values = [float(word) for word in text.split(",")]
    if not all(0 < value < 1 for value in values):
        raise argparse.ArgumentTypeError("each must lie between 0 and 1")
    return values


SETTINGS: Sequence[tuple[str, Callable[[str], object], object, str]] = (
    ("--actimax", existing_file, BUILD / "actimax", "the program"),
    ("--work", Path, BUILD / "peers", "where converted graphs are kept"),
    ("--budget", count, 50, "seeds to choose"),
    ("--epsilons", epsilons, "0.1,0.05,0.02", "for SUBSIM and OPIM-C"),
    ("--imm-epsilons", epsilons, "0.5", "for Ripples and EfficientIMM"),
    ("--ladder", epsilons, "0.95,0.7,0.5,0.35,0.25,0.175,0.125,0.1,0.07,0.05", "for actimax"),
    ("--threads", count, usable_cores(), "the second thread count of the parallel peers"),
    ("--repetitions", count, 3, "of each setting"),
    ("--runs", count, 10_000, "the most simulations to score a repetition with"),
    ("--scoring-seconds", float, 1, "simulate less where a scoring would take longer"),
    ("--timeout", float, 60, "seconds for one run of a peer, with its loading"),
)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graphs", metavar="GRAPH", nargs="+", type=graph_source,
                        help="a SNAP edge list, plain or gzip, and its direction flags, in quotes")
    for option, peer in PEERS.items():
        parser.add_argument(f"--{option}", type=existing_file, metavar="PATH",
                            help=f"the program of {peer.name}")
    for option, kind, default, meaning in SETTINGS:
        parser.add_argument(option, type=kind, default=str(default),
                            help=f"{meaning} (default: %(default)s)")
    options = parser.parse_args()
    if not any(getattr(options, option) for option in PEERS):
        parser.error("name at least one of --" + ", --".join(PEERS))
    return options


def main() -> None:
    options = parse_options()
    peers = [peer(path) for option, peer in PEERS.items() if (path := getattr(options, option))]
    tables = Tables()
    try:
        for source in options.graphs:
            compare_graph(source, peers, options, tables)
    except (BenchError, OSError) as error:
        sys.exit(f"error: {error}")
    finally:
        tables.print(options)  # A failure or Ctrl-C keeps the rows measured before it.


if __name__ == "__main__":
    main()
