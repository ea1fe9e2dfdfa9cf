#!/usr/bin/env python3
"""Compares actimax with other influence maximizers, and prints the result as Markdown tables.

    bench/peers.py --subsim PATH --opim PATH twitter.txt.gz "dblp.txt --undirected"
    bench/peers.py --pacim PATH --hyperfuser PATH "dblp.txt --undirected --probability 0.01"

A problem is a graph and, if it is named, one probability for all arcs. Every program chooses k
seeds on the same arcs. A peer sits out the problems that it cannot take:

    peer        model  without --probability  with it
    SUBSIM      IC     weighted cascade       yes
    HIST        IC     0.1                    yes
    OPIM-C      LT     weighted cascade       no
    PaC-IM      IC     no                     yes, if --undirected
    HyperFuser  IC     no                     yes

HIST is SUBSIM's program with other options. Everything runs on one thread, one program at a time;
use an idle machine. Each time is the program's own measurement, loading aside. peer_programs.py
says what the peers' times cover. actimax's is its total less its loading, so it includes the
set-up of its sampler, its validation and its certificate.

Sets drawn and indexed a second
    For SUBSIM under IC and OPIM-C under LT. The peer's rate is the median over the
    repetitions, at whichever of its epsilons gave the best. actimax draws as many sets as the peer
    did there, doubled until they take 10 ms, and its rate is the median of
    sets / (sample + index). Its validation pool is not indexed, so neither those sets nor their
    time count. The work differs in three ways: actimax cuts its large sets; the peers index every
    node, while actimax counts every node and indexes those that could be chosen; and only
    actimax's time includes set-up.

Time to seeds as good
    Equal epsilons do not give equal seeds, so `actimax evaluate` scores everyone's seeds by
    forward simulation, with common random numbers: the same random seeds and number of runs.
    Scores and times are means over the repetitions. actimax goes down the epsilons of --ladder and
    stops at the first that matches; if none does, a further table gives them all. Stopping at the
    first success leans towards actimax, so its default epsilon of 0.1 is shown too.

    SUBSIM, HIST and OPIM-C are matched by their score less one standard error of the simulation in
    their mean. That too leans towards actimax, the less so the more runs and repetitions there
    are. --runs and --scoring-seconds limit the simulation.

    PaC-IM and HyperFuser are matched by a mean score at most 0.3% below theirs. For that to mean
    something, the simulation takes as many runs as bring the standard error of each mean to about
    --precision, 0.1% of the score, however long they take. The common random numbers make the
    difference of two scores more precise still. These two have no epsilon and a fixed random seed:
    repetitions only steady their time, and stop once they add up to 3 seconds.
"""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, BenchError, progress, run
from peer_graphs import DIRECTIONS, Converted, Source, convert
from peer_programs import Hist, HyperFuser, OpimC, Outcome, PacIm, Peer, Sampling, Subsim, Task
from peer_quality import DEFAULT_EPSILON, Judge, Problem, affordable_runs, precise_runs
from peer_tables import Row, Tables

BUILD = Path(__file__).resolve().parent.parent / "build"
PEERS: dict[str, type[Peer]] = {"subsim": Subsim, "hist": Hist, "opim": OpimC,
                                "pacim": PacIm, "hyperfuser": HyperFuser}
SHORTEST_TIMING = 0.01  # Seconds.
STEADY_TIMING = 3  # Seconds.


@dataclass(frozen=True)
class Request:
    """A problem as the command line names it."""

    source: Source
    probability: str | None

    def probability_for(self, peer: Peer) -> str | None:
        """None if the peer cannot take the problem."""
        if not (peer.takes_directed or self.source.undirected):
            return None
        if self.probability is None:
            return peer.default_probability
        return self.probability if peer.takes_probability else None


def median_rate(samplings: Sequence[Sampling]) -> Sampling:
    return sorted(samplings, key=lambda sampling: sampling.rate)[len(samplings) // 2]


def time_sampling(problem: Problem, sets: int, random_seed: int) -> Sampling:
    report = problem.solve("--samples", sets, "--seed", random_seed)
    if report["stopped_by"] != "samples":
        raise BenchError(f"actimax stopped short of {sets} sets, by {report['stopped_by']}")
    return Sampling(sets, report["run"]["seconds"]["sample"] + report["run"]["seconds"]["index"])


def our_sampling(theirs: Sampling, judge: Judge) -> Sampling:
    sets = theirs.sets
    while time_sampling(judge.problem, sets, 0).seconds < SHORTEST_TIMING:
        sets *= 2
    return median_rate([time_sampling(judge.problem, sets, n + 1)
                        for n in range(judge.repetitions)])


def model_name(problem: Problem) -> str:
    model = problem.model.upper()
    return model if problem.probability == "wc" else f"{model} at {problem.probability}"


def repeat(peer: Peer, graph: Converted, task: Task, repetitions: int) -> list[Outcome]:
    outcomes = []
    for _ in range(repetitions):
        outcomes.append(peer.solve(graph, task))
        if peer.fixed_seed and sum(outcome.seconds for outcome in outcomes) >= STEADY_TIMING:
            break
    return outcomes


def compare_seeds(peer: Peer, heading: Row, task: Task, outcomes: Sequence[Outcome],
                  graph: Converted, judge: Judge, ladder: Sequence[float], tables: Tables) -> None:
    labels = graph.labels.read_text().split()
    plans = [frozenset(labels[node] for node in outcome.seeds) for outcome in outcomes]
    if (fewest := min(map(len, plans))) < task.budget:
        tables.notes.append(f"{', '.join(map(str, heading))}: only {fewest} distinct seeds.")
    theirs = judge.score(task.epsilon, [outcome.seconds for outcome in outcomes], plans)
    enough = theirs.lowest_match(peer.tolerance)
    rungs = judge.descend(ladder, enough)
    match = rungs[-1] if rungs[-1].score >= enough else None
    tables.add_times(heading, theirs, match, judge.rung(DEFAULT_EPSILON))
    if not match:
        tables.add_miss(heading, theirs, rungs)


def compare_peer(peer: Peer, name: str, graph: Converted, judge: Judge,
                 options: argparse.Namespace, tables: Tables) -> None:
    heading: Row = [name, model_name(judge.problem), peer.name]
    rates = []
    for epsilon in options.epsilons if peer.takes_epsilon else [None]:
        task = Task(options.budget, judge.problem.probability, epsilon, options.timeout)
        progress(", ".join(map(str, heading)) + (f", ε {epsilon}" if epsilon else ""))
        try:
            outcomes = repeat(peer, graph, task, options.repetitions)
        except subprocess.TimeoutExpired:
            tables.add_timeout(heading, task)
            continue
        compare_seeds(peer, heading, task, outcomes, graph, judge, options.ladder, tables)
        if samplings := [outcome.sampling for outcome in outcomes if outcome.sampling]:
            rates.append(median_rate(samplings))
    if rates:
        best = max(rates, key=lambda sampling: sampling.rate)
        tables.add_rates(heading, best, our_sampling(best, judge))


def write_binary(actimax: Actimax, source: Source, converted: Converted, binary: Path) -> None:
    """Writes actimax's binary graph, and checks that the peers were given as much of a graph."""
    run([actimax.program, "convert", source.path, *source.flags, "-o", binary])
    graph = actimax.json("info", binary)["graph"]
    size = (graph["nodes"], graph["arcs"])
    if size != converted.size():
        raise BenchError(f"{source.path}: actimax reads (nodes, arcs) = {size}, but the peers "
                         f"would get {converted.size()}; name its direction after its path")


def compare_problem(request: Request, peers: Sequence[Peer], options: argparse.Namespace,
                    tables: Tables) -> None:
    source = request.source
    groups: dict[tuple[str, str, bool], list[Peer]] = {}  # Those that can share a judge.
    for peer in peers:
        if probability := request.probability_for(peer):
            precise = peer.tolerance is not None
            groups.setdefault((peer.model, probability, precise), []).append(peer)
        else:
            tables.notes.append(f"{peer.name} cannot take {source.name} at "
                                f"{request.probability or 'weighted cascade'}; see --help.")
    if not groups:
        return
    actimax = Actimax(options.actimax)
    converted = convert(source, options.work)
    with TemporaryDirectory(dir=options.work) as folder:
        binary = Path(folder) / "graph.bin"
        write_binary(actimax, source, converted, binary)
        for (model, probability, precise), group in groups.items():
            problem = Problem(actimax, binary, model, probability, options.budget)
            runs = (precise_runs(problem, options.repetitions, options.precision) if precise else
                    affordable_runs(problem, options.repetitions, options.runs,
                                    options.scoring_seconds))
            tables.runs.append(f"{source.name} {model_name(problem)}, {runs:,}")
            judge = Judge(problem, options.repetitions, runs)
            for peer in group:
                compare_peer(peer, source.name, converted, judge, options, tables)


def existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def fraction(text: str) -> float:
    if not 0 < float(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} does not lie between 0 and 1")
    return float(text)


def problem_request(text: str) -> Request:
    path, *flags = [text] if Path(text).is_file() else shlex.split(text) or [text]
    probability = None
    if "--probability" in flags[:-1]:
        place = flags.index("--probability")
        probability = str(fraction(flags[place + 1]))
        del flags[place:place + 2]
    if not set(flags) <= set(DIRECTIONS):
        raise argparse.ArgumentTypeError(
            f"a problem's flags are among {', '.join(DIRECTIONS)} and --probability P")
    return Request(Source(existing_file(path), tuple(flags)), probability)


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def epsilons(text: str) -> list[float]:
    return [fraction(word) for word in text.split(",")]


SETTINGS: Sequence[tuple[str, Callable[[str], object], object, str]] = (
    ("--actimax", existing_file, BUILD / "actimax", "the program"),
    ("--work", Path, BUILD / "peers", "where converted graphs are kept"),
    ("--budget", count, 50, "seeds to choose"),
    ("--epsilons", epsilons, "0.1,0.05,0.02", "for SUBSIM, HIST and OPIM-C"),
    ("--ladder", epsilons, "0.95,0.7,0.5,0.35,0.25,0.175,0.125,0.1,0.07,0.05", "for actimax"),
    ("--repetitions", count, 3, "of each setting"),
    ("--runs", count, 10_000, "the most simulations to score a repetition with"),
    ("--scoring-seconds", float, 1, "simulate less where a scoring would take longer"),
    ("--precision", fraction, 0.001, "relative error of scores beside PaC-IM and HyperFuser"),
    ("--timeout", float, 60, "seconds for one run of a peer, with its loading"),
)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", metavar="PROBLEM", nargs="+", type=problem_request,
                        help="a SNAP edge list, plain or gzip, with its direction flags and "
                             "--probability P, all in quotes")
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
        for request in options.problems:
            compare_problem(request, peers, options, tables)
    except (BenchError, OSError) as error:
        sys.exit(f"error: {error}")
    finally:
        # A failure or Ctrl-C keeps the rows measured before it.
        tables.print(options.budget, options.repetitions)


if __name__ == "__main__":
    main()
