#!/usr/bin/env python3
"""Generates graphs of the sizes of SNAP's two largest, and converts, solves and evaluates them.

Those named for Friendster have its degrees too: a mean of 55, at most 5,214, and about 420 for a
node's neighbour (KONECT). The smaller has a twentieth of its nodes.

`generate` is piped into `convert`, which sorts through temporary files in FOLDER. The largest graph
takes 15 GiB of disk there, and 41 GiB while it is made. Seconds are whole runs, loading included,
and memory is each process's peak resident size. With --from-text, `generate` is also piped straight
into `solve`.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

from harness import BenchError, Json, print_table, progress

FRIENDSTER = ["--undirected", "--degrees", "lognormal", "--sigma", "1.5", "--max-degree", "5214"]
SIZES = {
    "friendster-3m": ["--nodes", "3300000", "--arcs", "181500000", *FRIENDSTER],
    "twitter2010": ["--nodes", "41652230", "--arcs", "1468365182"],
    "friendster": ["--nodes", "65608366", "--arcs", "3612134270", *FRIENDSTER],
}
COLUMNS = ["size of", "step", "s", "CPU s", "GiB", "ratio", "stopped by"]


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    peak_gibibytes: float


class Step:
    """A process that is measured from its start."""

    def __init__(self, command: Sequence[object], folder: Path, *, stdin: IO[bytes] | None = None,
                 stdout: IO[bytes] | int = subprocess.DEVNULL) -> None:
        words = [str(word) for word in command]
        self.line = shlex.join(words)
        self.start = time.monotonic()
        try:
            self.process = subprocess.Popen([*words, "--quiet"], stdin=stdin, stdout=stdout,
                                            env={**os.environ, "TMPDIR": str(folder)})
        except OSError as error:
            raise BenchError(f"cannot run {words[0]}: {error.strerror}") from error

    def finish(self) -> Usage:
        try:
            _, status, usage = os.wait4(self.process.pid, 0)
        except KeyboardInterrupt:
            self.process.terminate()
            self.process.wait()
            raise
        self.process.returncode = os.waitstatus_to_exitcode(status)
        if self.process.returncode != 0:
            raise BenchError(f"{self.line} ended with status {self.process.returncode}")
        return Usage(time.monotonic() - self.start, usage.ru_utime + usage.ru_stime,
                     usage.ru_maxrss / 2**20)


def cells(step: str, usage: Usage, report: Json | None = None) -> list[str]:
    """One row of the table, but for the graph's name."""
    found = report or {}
    ratio = f"{found['guarantee']['ratio']:.3f}" if "guarantee" in found else ""
    reason = found.get("stopped_by", "")
    row = [step, f"{usage.seconds:.1f}", f"{usage.cpu_seconds:.1f}",
           f"{usage.peak_gibibytes:.2f}", ratio, reason]
    progress("  " + " ".join(row))
    return row


def make(arguments: argparse.Namespace, size: str, graph: Path) -> list[list[str]]:
    limit = ["--max-memory", arguments.convert_memory] if arguments.convert_memory else []
    generate = Step([arguments.actimax, "generate", *SIZES[size], "-o", "-"], graph.parent,
                    stdout=subprocess.PIPE)
    text = generate.process.stdout
    assert text is not None
    with text:
        convert = Step([arguments.actimax, "convert", "-", "-o", graph, *limit], graph.parent,
                       stdin=text)
    try:
        generated = generate.finish()
    except BenchError:
        # What convert has read is then only a part of the graph.
        convert.process.terminate()
        convert.process.wait()
        graph.unlink(missing_ok=True)
        raise
    return [cells("generate", generated), cells("convert", convert.finish())]


def report_of(step: str, command: Sequence[object], folder: Path,
              stdin: IO[bytes] | None = None) -> list[str]:
    with TemporaryFile() as output:
        usage = Step([*command, "--json"], folder, stdin=stdin, stdout=output).finish()
        output.seek(0)
        return cells(step, usage, json.load(output))


def solve_text(arguments: argparse.Namespace, size: str) -> list[str]:
    generate = Step([arguments.actimax, "generate", *SIZES[size], "-o", "-"], arguments.folder,
                    stdout=subprocess.PIPE)
    text = generate.process.stdout
    assert text is not None
    with text:
        row = report_of("solve -k 50, from text", [arguments.actimax, "solve", "-", "-k", 50],
                        arguments.folder, text)
    generate.finish()
    return row


def solve(arguments: argparse.Namespace, graph: Path) -> list[list[str]]:
    with TemporaryDirectory() as scratch:
        plan = Path(scratch) / "plan.csv"
        limit = ["--max-memory", arguments.solve_memory] if arguments.solve_memory else []
        commands: dict[str, list[object]] = {
            "solve -k 50": [arguments.actimax, "solve", graph, "-k", 50, "-o", plan, *limit],
            "evaluate --gamma 0.05": [arguments.actimax, "evaluate", graph, "--plan", plan,
                                      "--gamma", 0.05],
        }
        if arguments.beside:
            commands["the other's solve"] = [arguments.beside, "solve", graph, "-k", 50, *limit]
        return [report_of(step, command, graph.parent) for step, command in commands.items()]


def measure(arguments: argparse.Namespace, size: str) -> list[list[str]]:
    progress(size)
    graph = arguments.folder / f"{size}.amx"
    is_new = not graph.exists()
    try:
        rows = make(arguments, size, graph) if is_new else []
        if not arguments.only_make:
            rows += solve(arguments, graph)
    finally:
        if is_new and not arguments.keep:
            graph.unlink(missing_ok=True)
    if arguments.from_text:
        rows.append(solve_text(arguments, size))
    return [[size, *row] for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER",
                        help="where SIZE.amx goes; one that is there is used, and left")
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=list(SIZES))
    parser.add_argument("--actimax", type=Path, default=Path("build/actimax"))
    parser.add_argument("--beside", type=Path, metavar="PROGRAM",
                        help="another actimax, whose solve is timed too")
    parser.add_argument("--convert-memory", metavar="SIZE", help="the --max-memory of convert")
    parser.add_argument("--solve-memory", metavar="SIZE", help="the --max-memory of the solves")
    parser.add_argument("--only-make", action="store_true", help="generate and convert only")
    parser.add_argument("--from-text", action="store_true", help="solve from the text too")
    parser.add_argument("--keep", action="store_true", help="leave the graphs that were made")
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    rows: list[list[str]] = []
    try:
        for size in arguments.sizes:
            rows += measure(arguments, size)
    except BenchError as error:
        sys.exit(str(error))
    finally:
        print_table(COLUMNS, rows, text_columns=2)


if __name__ == "__main__":
    main()
