"""actimax's side of the comparison: it scores everyone's seeds, and tries to match a score."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from harness import Actimax, Json, solve_seconds
from peer_graphs import write_lines

FEWEST_RUNS = 30  # Over all repetitions. Below this, a standard error says little.
FIRST_SIMULATION_SEED = 1001  # Apart from the seeds that actimax solves with.
TRIAL_RUNS = 500  # Enough to know the spread of the runs to within some percent.
DEFAULT_EPSILON = 0.1  # actimax's.

Seeds = frozenset[str]


@dataclass(frozen=True)
class Problem:
    """Influence maximization on one graph under one model and rule of probability."""

    actimax: Actimax
    graph: Path
    model: str
    probability: str
    budget: int

    def solve(self, *options: object) -> Json:
        return self._run("solve", "-k", self.budget, *options)

    def evaluate(self, seeds: Seeds, runs: int, random_seed: int) -> Json:
        with TemporaryDirectory() as folder:
            plan = Path(folder) / "seeds.txt"
            write_lines(sorted(seeds), plan)
            return self._run("evaluate", "--plan", plan, "--runs", runs, "--seed", random_seed)

    def _run(self, command: str, *options: object) -> Json:
        return self.actimax.json(command, self.graph, "--objective", "influence",
                                 "--strategy", "seeds", "--model", self.model,
                                 "--probability", self.probability, "--threads", 1, *options)


@dataclass(frozen=True)
class Result:
    """The means over one setting's repetitions, and the simulation's error in the mean score."""

    epsilon: float | None
    seconds: float
    score: float
    standard_error: float

    def lowest_match(self, tolerance: float | None) -> float:
        """The lowest score that is as good: short by that share, or else by a standard error."""
        return self.score - (self.standard_error if tolerance is None else tolerance * self.score)


def seeds_of(report: Json) -> Seeds:
    return frozenset(row["action"] for row in report["plan"])


def affordable_runs(problem: Problem, repetitions: int, most: int, seconds: float) -> int:
    """How many simulations of one repetition fit in the time, judging by a few."""
    seeds = seeds_of(problem.solve("--epsilon", 0.5))
    fewest = max(2, math.ceil(FEWEST_RUNS / repetitions))

    def fitting(runs: int) -> int:
        trial = problem.evaluate(seeds, runs, FIRST_SIMULATION_SEED)
        return int(runs * seconds / trial["run"]["seconds"]["evaluate"])

    runs = fitting(fewest)
    if fewest < runs < most:
        runs = fitting(runs)  # The first trial was short, and may have been mostly set-up.
    return min(most, max(fewest, runs))


def precise_runs(problem: Problem, repetitions: int, precision: float) -> int:
    """How many simulations of one repetition make the mean's relative standard error so small."""
    seeds = seeds_of(problem.solve("--epsilon", 0.5))
    trial = problem.evaluate(seeds, TRIAL_RUNS, FIRST_SIMULATION_SEED)["value"]
    runs = TRIAL_RUNS * (trial["standard_error"] / trial["estimate"] / precision) ** 2
    return max(2, math.ceil(max(runs, FEWEST_RUNS) / repetitions))


class Judge:
    """Scores and solves one problem, and does nothing twice."""

    def __init__(self, problem: Problem, repetitions: int, runs: int) -> None:
        self.problem = problem
        self.repetitions = repetitions
        self.runs = runs
        self._values: dict[tuple[Seeds, int], Json] = {}
        self._rungs: dict[float, Result] = {}

    def score(self, epsilon: float | None, seconds: Sequence[float],
              plans: Sequence[Seeds]) -> Result:
        """Simulates once for each repetition, so a lone plan is scored as precisely as many."""
        values = [self._value(plan, FIRST_SIMULATION_SEED + repetition)
                  for repetition, plan in enumerate(islice(cycle(plans), self.repetitions))]
        error = math.hypot(*(value["standard_error"] for value in values)) / len(values)
        return Result(epsilon, fmean(seconds), fmean(value["estimate"] for value in values), error)

    def descend(self, ladder: Sequence[float], score: float) -> list[Result]:
        """actimax at each epsilon, from the loosest to the first that reaches the score, if any."""
        rungs = []
        for epsilon in sorted(ladder, reverse=True):
            rungs.append(self.rung(epsilon))
            if rungs[-1].score >= score:
                break
        return rungs

    def rung(self, epsilon: float) -> Result:
        if epsilon not in self._rungs:
            reports = [self.problem.solve("--epsilon", epsilon, "--seed", n)
                       for n in range(1, self.repetitions + 1)]
            self._rungs[epsilon] = self.score(
                epsilon, list(map(solve_seconds, reports)), list(map(seeds_of, reports)))
        return self._rungs[epsilon]

    def _value(self, seeds: Seeds, random_seed: int) -> Json:
        if (seeds, random_seed) not in self._values:
            report = self.problem.evaluate(seeds, self.runs, random_seed)
            self._values[seeds, random_seed] = report["value"]
        return self._values[seeds, random_seed]
