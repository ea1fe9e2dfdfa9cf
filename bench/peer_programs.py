"""How each peer is run, and what the times and counts that it reports cover."""

import re
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import BenchError, run
from peer_graphs import Converted


@dataclass(frozen=True)
class Task:
    budget: int
    probability: str
    epsilon: float | None
    timeout: float


@dataclass(frozen=True)
class Sampling:
    """So many reverse-reachable sets were drawn, stored and indexed in so many seconds."""

    sets: int
    seconds: float

    @property
    def rate(self) -> float:
        return self.sets / self.seconds


@dataclass(frozen=True)
class Outcome:
    """A peer's seeds, as node numbers, and its time to find them, loading aside."""

    seeds: list[int]
    seconds: float
    sampling: Sampling | None = None


class Peer(ABC):
    name: str
    model = "ic"
    default_probability: str | None  # Where a problem names none.
    takes_probability = True
    takes_directed = True
    takes_epsilon = True
    fixed_seed = False
    tolerance: float | None = None  # The share of its score that a match may lack.

    def __init__(self, program: Path) -> None:
        self.program = program

    @abstractmethod
    def solve(self, graph: Converted, task: Task) -> Outcome:
        """Raises subprocess.TimeoutExpired when the task's time runs out."""

    def _number_after(self, caption: str, output: str) -> float:
        match = re.search(re.escape(caption) + r" ([0-9.e+-]+)", output)
        if not match:
            raise BenchError(f'{self.name} did not print "{caption}"; is {self.program} that peer?')
        return float(match[1])


class OpimFamily(Peer):
    """OPIM-C and SUBSIM, which is built on it and reports in the same words.

    Both draw two pools of equal size, and add each set to an inverted index as they draw it.
    "#RR sets" counts both pools, and "Time for RR sets" covers both. "Time (sec)" starts once the
    graph is loaded and its weights are set, and ends when the seeds are accepted, so it leaves out
    the estimate of their influence that OPIM-C makes afterwards.
    """

    default_probability = "wc"
    format_success: int
    solve_options: tuple[str, ...]

    def solve(self, graph: Converted, task: Task) -> Outcome:
        where = self._formatted(graph, task.probability)
        # The clock's second is their random seed: two runs within one second would be the same.
        time.sleep(1.01 - time.time() % 1)
        with TemporaryDirectory() as results:
            output = run([self.program, *self.solve_options, *where, f"-outpath={results}",
                          f"-seedsize={task.budget}", f"-eps={task.epsilon}"],
                         timeout=task.timeout)
            seeds = [int(word) for file in Path(results).glob("seed/*")
                     for word in file.read_text().split()]
        return Outcome(seeds, self._number_after("|Time (sec):", output), self._sampling(output))

    def _sampling(self, output: str) -> Sampling | None:
        return Sampling(int(self._number_after("|#RR sets:", output)),
                        self._number_after("Time for RR sets and greedy:", output))

    @abstractmethod
    def _format_options(self, probability: str) -> list[str]: ...

    def _formatted(self, graph: Converted, probability: str) -> list[str]:
        """Has the peer write its binary graph, once, and returns the options that name it."""
        folder = graph.folder / f"{self.name}-{probability}"  # Their files' names would clash.
        where = [f"-dir={folder}", "-gname=graph"]
        if not (folder / "complete").exists():
            folder.mkdir(exist_ok=True)
            (folder / "graph").unlink(missing_ok=True)
            (folder / "graph").symlink_to(Path("..") / graph.text.name)
            output = run([self.program, *self._format_options(probability), *where],
                         success=self.format_success)
            if "The graph is formatted!" not in output:
                raise BenchError(f"{self.name} did not format {graph.text}: {output.strip()}")
            (folder / "complete").touch()
        return where


class Subsim(OpimFamily):
    name = "SUBSIM"
    format_success = 0
    solve_options: tuple[str, ...] = ("-func=im",)

    def _format_options(self, probability: str) -> list[str]:
        if probability == "wc":
            return ["-func=format", "-pdist=wc"]
        return ["-func=format", "-pdist=uniform", f"-pedge={probability}"]


class Hist(Subsim):
    """SUBSIM's method for large sets. It can crash on a graph that has a node without in-arcs."""

    name = "HIST"
    default_probability = "0.1"
    solve_options = ("-func=im", "-hist=1")

    def _sampling(self, output: str) -> Sampling | None:
        return None  # It does not report its sampling apart.


class OpimC(OpimFamily):
    name = "OPIM-C"
    model = "lt"
    takes_probability = False
    format_success = 1
    # The weights that it stores are wrong past a node without in-arcs; -pdist=WC sets them anew.
    solve_options = ("-func=1", "-alg=opim-c", "-mode=2", "-model=LT", "-pdist=WC")

    def _format_options(self, probability: str) -> list[str]:
        return ["-func=0"]


class SketchPeer(Peer):
    """Works on its default of 256 sampled graphs, from a fixed random seed, and proves nothing."""

    default_probability = None
    takes_epsilon = False
    fixed_seed = True
    tolerance = 0.003


class PacIm(SketchPeer):
    """PaC-IM, with its sketches uncompressed, which is its fastest setting.

    Its total covers building the sketches and choosing the seeds, after one round that warms up
    and does not count.
    """

    name = "PaC-IM"
    takes_directed = False

    def solve(self, graph: Converted, task: Task) -> Outcome:
        output = run([self.program, graph.rows, "-k", task.budget, "-UIC", task.probability,
                      "-compact", 1, "-t", 1],
                     timeout=task.timeout, environment={"PARLAY_NUM_THREADS": "1"})
        seconds = self._number_after("average total time:", output)
        return Outcome([int(word) for word in output.rpartition("seeds:")[2].split()], seconds)


class HyperFuser(SketchPeer):
    """HyperFuser prints a line for each seed: the node, the score and the seconds so far.

    Its clock starts once its registers are allocated and first filled, and shows hundredths of a
    second unless it is built to print more digits.
    """

    name = "HyperFuser"

    def solve(self, graph: Converted, task: Task) -> Outcome:
        output = run([self.program, "-M", "HyperFuser", "-K", task.budget,
                      graph.weighted_text(task.probability)],
                     timeout=task.timeout, environment={"OMP_NUM_THREADS": "1"})
        lines = re.findall(r"^(\d+)\t\S+\t([0-9.]+)\t", output, re.MULTILINE)
        if len(lines) != task.budget:
            raise BenchError(f"{self.name} printed {len(lines)} seeds of {task.budget}; "
                             f"is {self.program} that peer?")
        return Outcome([int(node) for node, _ in lines], float(lines[-1][1]))
