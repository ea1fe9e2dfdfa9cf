"""The tables that the comparison with the peers prints."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from harness import print_table
from peer_programs import Sampling, Task
from peer_quality import DEFAULT_EPSILON, Result

HEADING = ("graph", "model", "peer")
RATE_HEADER = (*HEADING, "peer's sets", "peer's sets/s", "actimax's sets", "actimax's sets/s",
               "ratio")
TIME_HEADER = (*HEADING, "peer's ε", "peer's seconds", "peer's score",
               "matching ε", "seconds", "score", "ratio",
               f"seconds at ε {DEFAULT_EPSILON}", "score", "ratio")
MISS_HEADER = (*HEADING, "actimax's ε", "seconds", "score", "ratio")

Row = list[object]


def score_cell(result: Result) -> str:
    digits = 2 if result.score < 1_000 else 1 if result.score < 10_000 else 0
    return f"{result.score:,.{digits}f} ± {result.standard_error:,.{digits}f}"


def versus_cells(ours: Result, theirs: Result) -> Row:
    return [f"{ours.seconds:.4f}", f"{score_cell(ours)} ({ours.score / theirs.score - 1:+.2%})",
            f"{theirs.seconds / ours.seconds:.1f}"]


@dataclass
class Tables:
    rates: list[Row] = field(default_factory=list)
    times: list[Row] = field(default_factory=list)
    misses: list[Row] = field(default_factory=list)
    runs: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_rates(self, heading: Row, theirs: Sampling, ours: Sampling) -> None:
        self.rates.append([*heading, f"{theirs.sets:,}", f"{theirs.rate:,.0f}", f"{ours.sets:,}",
                           f"{ours.rate:,.0f}", f"{ours.rate / theirs.rate:.1f}"])

    def add_times(self, heading: Row, theirs: Result, match: Result | None,
                  default: Result) -> None:
        matching = [match.epsilon, *versus_cells(match, theirs)] if match else ["none", "", "", ""]
        self.times.append([*heading, theirs.epsilon or "", f"{theirs.seconds:.4f}",
                           score_cell(theirs), *matching, *versus_cells(default, theirs)])

    def add_miss(self, heading: Row, theirs: Result, rungs: Sequence[Result]) -> None:
        self.misses += [[*heading, rung.epsilon, *versus_cells(rung, theirs)] for rung in rungs]

    def add_timeout(self, heading: Row, task: Task) -> None:
        row = [*heading, task.epsilon or "", f"over {task.timeout:g} with loading"]
        self.times.append(row + [""] * (len(TIME_HEADER) - len(row)))

    def print(self, budget: int, repetitions: int) -> None:
        for caption, header, rows in (
            ("Sets drawn and indexed a second, on one thread", RATE_HEADER, self.rates),
            (f"Time to {budget} seeds as good as the peer's, on one thread, loading aside",
             TIME_HEADER, self.times),
            ("Where no ε matched", MISS_HEADER, self.misses),
        ):
            if rows:
                print(f"{caption}:\n")
                print_table(header, rows, text_columns=len(HEADING))
        if self.times:
            print(f"Repetitions: {repetitions}. Simulations in each: {'; '.join(self.runs)}. "
                  "± is the simulation's standard error. Percentages are against the peer's "
                  "score, and ratios are the peer's seconds over actimax's.")
        for note in self.notes:
            print(note)
