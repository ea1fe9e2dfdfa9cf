"""What the benchmark scripts share: running programs, and printing Markdown tables."""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]


class BenchError(Exception):
    """A failure that a script reports in one message, without a traceback."""


def run(command: Sequence[object], *, timeout: float | None = None, success: int = 0,
        environment: Mapping[str, str] | None = None) -> str:
    """Returns the command's standard output. Raises subprocess.TimeoutExpired after `timeout`."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, capture_output=True, text=True, timeout=timeout,
                              env={**os.environ, **(environment or {})})
    except OSError as error:
        raise BenchError(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode != success:
        said = (done.stderr or done.stdout).strip()[-500:]
        raise BenchError(f"{shlex.join(words)} ended with status {done.returncode}: {said}")
    return done.stdout


@dataclass(frozen=True)
class Actimax:
    """The actimax program."""

    program: Path

    def json(self, *arguments: object) -> Json:
        """Runs one command, as in json("solve", graph, "-k", 50), and returns what it reports."""
        report: Json = json.loads(run([self.program, *arguments, "--json", "--quiet"]))
        return report


def solve_seconds(report: Json) -> float:
    """The time of a solve, loading aside."""
    seconds = report["run"]["seconds"]
    return float(seconds["total"] - seconds["load"])


def usable_cores() -> int:
    return len(os.sched_getaffinity(0))


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]],
                text_columns: int = 1) -> None:
    """Prints a Markdown table. Columns after the first `text_columns` are aligned right."""
    rule = ["---" if column < text_columns else "---:" for column in range(len(header))]
    for row in (header, rule, *rows):
        print("| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |")
    print(flush=True)
