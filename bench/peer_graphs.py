"""Turns a SNAP edge list into the files that the peers read, and keeps them for the next run.

Nodes are numbered from 0 in the order of their labels, so the peers keep whatever locality the
source has. Self-loops and repeated arcs are dropped, as actimax drops them.
"""

import gzip
import hashlib
import struct
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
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

    def arcs(self) -> Iterator[tuple[int, int]]:
        both_ways, reverse = "--undirected" in self.flags, "--reverse" in self.flags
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
    def ripples(self) -> Path:
        """What Ripples and EfficientIMM read with --reload-binary."""
        return self.folder / "ripples.bin"

    @property
    def labels(self) -> Path:
        """Line i is node i's label. Written last, so it also marks the folder as complete."""
        return self.folder / "labels.txt"

    def size(self) -> tuple[int, int]:
        with self.text.open() as lines:
            nodes, arcs = lines.readline().split()
        return int(nodes), int(arcs)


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


def write_ripples(adjacency: Adjacency, path: Path) -> None:
    """Writes both counts, the labels, the row offsets, then (head, 1 / in-degree) for each arc."""
    nodes = len(adjacency)
    offsets = list(accumulate(map(len, adjacency), initial=0))
    arc_into = {head: struct.pack("<If", head, 1 / degree)
                for head, degree in Counter(chain.from_iterable(adjacency)).items()}
    with path.open("wb") as out:
        out.write(struct.pack(f"<2Q{nodes}I", nodes, offsets[-1], *range(nodes)))
        out.write(struct.pack(f"<{nodes + 1}q", *offsets))
        for row in adjacency:
            out.write(b"".join(map(arc_into.__getitem__, row)))


def write_lines(lines: Sequence[object], path: Path) -> None:
    """The file appears whole or not at all."""
    partial = path.with_suffix(".partial")
    partial.write_text("".join(f"{line}\n" for line in lines))
    partial.replace(path)


def convert(source: Source, work: Path) -> Converted:
    """Converts the source, unless the work folder holds the same content read the same way."""
    with source.path.open("rb") as content:
        digest = hashlib.file_digest(content, "sha256")
    digest.update(" ".join(sorted(source.flags)).encode())
    converted = Converted(work / f"{source.name}-{digest.hexdigest()[:12]}")
    if not converted.labels.exists():
        progress(f"{source.name}: converting into {converted.folder}")
        labels, adjacency = read_adjacency(source)
        converted.folder.mkdir(parents=True, exist_ok=True)
        write_text(adjacency, converted.text)
        write_ripples(adjacency, converted.ripples)
        write_lines(labels, converted.labels)
    return converted
