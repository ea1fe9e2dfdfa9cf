"""Turns a SNAP edge list into the files that the peers read, and keeps them for the next run.

Nodes are numbered from 0 in the order of their labels, so the peers keep whatever locality the
source has. Self-loops and repeated arcs are dropped, as actimax drops them.
"""

import gzip
import hashlib
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, chain
from pathlib import Path

from harness import BenchError, progress

DIRECTIONS = ("--directed", "--undirected", "--reverse")

Adjacency = list["array[int]"]


@dataclass(frozen=True)
class Source:
    """An edge list with whole numbers for labels, plain or gzip, and actimax's flags for it."""

    path: Path
    flags: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.path.name.split(".")[0]

    @property
    def undirected(self) -> bool:
        return "--undirected" in self.flags

    def arcs(self) -> Iterator[tuple[int, int]]:
        both_ways, reverse = self.undirected, "--reverse" in self.flags
        with gzip.open(self.path) if self.path.suffix == ".gz" else self.path.open("rb") as lines:
            for number, line in enumerate(lines, start=1):
                fields = line.replace(b",", b" ").split()
                if not fields or fields[0].startswith((b"#", b"%")):
                    continue
                if len(fields) < 2 or not (fields[0].isdigit() and fields[1].isdigit()):
                    raise BenchError(f"{self.path}:{number}: expected two whole numbers; "
                                     "the comparison reads only SNAP edge lists")
                tail, head = int(fields[0]), int(fields[1])
                if both_ways or not reverse:
                    yield tail, head
                if both_ways or reverse:
                    yield head, tail


@dataclass(frozen=True)
class Converted:
    """The folder that holds one source's conversions."""

    folder: Path

    @property
    def text(self) -> Path:
        """A line "n m", then one arc a line: the input of SUBSIM and OPIM."""
        return self.folder / "arcs.txt"

    @property
    def rows(self) -> Path:
        """The input of PaC-IM, which takes a graph as undirected if its name has "sym"."""
        return self.folder / "rows_sym.bin"

    @property
    def labels(self) -> Path:
        """Line i is node i's label. Written last, so it also marks the folder as complete."""
        return self.folder / "labels.txt"

    def size(self) -> tuple[int, int]:
        with self.text.open() as lines:
            nodes, arcs = lines.readline().split()
        return int(nodes), int(arcs)

    def weighted_text(self, probability: str) -> Path:
        """The text with a probability after each arc: the input of HyperFuser. Written once."""
        path = self.folder / f"arcs-{probability}.txt"
        if not path.exists():
            nodes, arcs = self.size()
            with self.text.open() as lines:
                next(lines)
                # HyperFuser leaves the rows after the last tail unset; a dead loop ends them all.
                write_lines(chain([f"{nodes} {arcs + 1}"],
                                  (f"{line.rstrip()} {probability}" for line in lines),
                                  [f"{nodes - 1} {nodes - 1} 0"]), path)
        return path


def read_adjacency(source: Source) -> tuple[list[int], Adjacency]:
    """The sorted labels, and each node's sorted out-neighbours. Takes about 8 bytes an arc."""
    heads: defaultdict[int, array[int]] = defaultdict(lambda: array("Q"))
    for tail, head in source.arcs():
        heads[tail].append(head)
    labels = sorted(set(chain(heads, *heads.values())))
    node_of = {label: node for node, label in enumerate(labels)}
    distinct = (set(heads.pop(label, ())) - {label} for label in labels)
    return labels, [array("I", sorted(map(node_of.__getitem__, row))) for row in distinct]


def write_text(adjacency: Adjacency, path: Path) -> None:
    with path.open("w") as out:
        out.write(f"{len(adjacency)} {sum(map(len, adjacency))}\n")
        for tail, row in enumerate(adjacency):
            out.write("".join(f"{tail} {head}\n" for head in row))


def write_rows(adjacency: Adjacency, path: Path) -> None:
    """Writes GBBS's binary graph: both counts, the file's size, the row offsets, then the heads."""
    offsets = array("Q", accumulate(map(len, adjacency), initial=0))
    size = 8 * (3 + len(offsets)) + 4 * offsets[-1]
    with path.open("wb") as out:
        array("Q", [len(adjacency), offsets[-1], size]).tofile(out)
        for numbers in (offsets, *adjacency):
            numbers.tofile(out)


def write_lines(lines: Iterable[object], path: Path) -> None:
    """The file appears whole or not at all."""
    partial = path.with_suffix(".partial")
    with partial.open("w") as out:
        out.writelines(f"{line}\n" for line in lines)
    partial.replace(path)


def convert(source: Source, work: Path) -> Converted:
    """Converts the source, unless the work folder holds the same content read the same way."""
    with source.path.open("rb") as content:
        digest = hashlib.file_digest(content, "sha256")
    digest.update(" ".join(sorted(source.flags)).encode())
    converted = Converted(work / f"{source.name}-{digest.hexdigest()[:12]}")
    if not converted.labels.exists() or (source.undirected and not converted.rows.exists()):
        progress(f"{source.name}: converting into {converted.folder}")
        labels, adjacency = read_adjacency(source)
        converted.folder.mkdir(parents=True, exist_ok=True)
        write_text(adjacency, converted.text)
        if source.undirected:
            write_rows(adjacency, converted.rows)
        write_lines(labels, converted.labels)
    return converted
