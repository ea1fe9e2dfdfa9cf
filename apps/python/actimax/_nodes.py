"""The caller's node objects, and the labels that the library knows them by."""

import numbers
import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from . import _core
from ._errors import InputError

# A default repr differs from run to run, and the order of the labels must not.
_ADDRESS = re.compile(r" at 0x[0-9a-f]+")
# Within the library's limit of 65,536 bytes, at six for an escaped character.
_LONGEST_LABEL = 10_000


def _spell_part(part: object) -> str:
    return repr(str(part)) if isinstance(part, str) else spell(part)


def spell(node: object) -> str:
    """The label that the node would have in a file."""
    if isinstance(node, tuple):
        text = "(" + ", ".join(map(_spell_part, node)) + ("," if len(node) == 1 else "") + ")"
    elif isinstance(node, frozenset):
        text = "{" + ", ".join(sorted(map(_spell_part, node))) + "}"
    else:
        text = str(node) if isinstance(node, str | int) else _ADDRESS.sub("", str(node))
    text = text[:_LONGEST_LABEL] or "''"
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def distinct_labels(nodes: Sequence[Hashable]) -> list[str]:
    """Nodes that are spelled alike, such as 1 and "1", get " #2" and so on after the first."""
    labels = [spell(node) for node in nodes]
    taken = set(labels)
    if len(taken) == len(labels):
        return labels
    counts: dict[str, int] = {}
    for place in sorted(range(len(nodes)), key=lambda place: type(nodes[place]).__name__):
        label = labels[place]
        counts[label] = counts.get(label, 0) + 1
        while counts[label] > 1 and f"{label} #{counts[label]}" in taken:
            counts[label] += 1
        if counts[label] > 1:
            labels[place] = f"{label} #{counts[label]}"
    return labels


def is_integer_text(label: str) -> bool:
    """Whether an integer of 64 bits is written so."""
    return re.fullmatch(r"0|-?[1-9][0-9]{0,18}", label) is not None and abs(int(label)) < 2**63


def digits_of(node: object) -> str | None:
    """Of a whole number, be it a float."""
    if isinstance(node, float | np.floating):
        return str(int(node)) if node.is_integer() else None
    return str(int(node)) if isinstance(node, numbers.Integral) else None


def text_twin(nodes: Sequence[Hashable]) -> str | None:
    """The digits of a number that is among the nodes both as itself and as text."""
    texts = {node for node in nodes if isinstance(node, str)}
    others = (digits_of(node) for node in nodes if not isinstance(node, str)) if texts else ()
    return next((digits for digits in others if digits in texts), None)


class Nodes:
    """The nodes of a file, which are its labels. An integer stands for its digits."""

    def __init__(self, graph: _core.Graph) -> None:
        self._graph = graph

    def node(self, label: str) -> Any:
        return label

    def find(self, node: object) -> int | None:
        """The library's number for the node."""
        return self._graph.find(spell(node))

    def known_label(self, node: object) -> str | None:
        """Its label, where that may be other than its spelling."""
        return None

    def integer_labels(self, count: int) -> tuple[bool, bool]:
        """Of so many nodes, whether any and whether all are texts that stand for integers."""
        first, last = (self.numbered(number) for number in (0, count - 1))
        is_text = type(self) is Nodes
        return is_text and is_integer_text(first), is_text and is_integer_text(last)

    def number(self, node: object, role: str, options: Sequence[str] = ()) -> int:
        """The same, for a node that must be there. `role` and `options` say who names it."""
        number = self.find(node)
        if number is not None:
            return number
        hint = ""
        if self._graph.find(spell(node)) is not None:
            hint = f" (did you mean {self.node(spell(node))!r}?)"
        elif isinstance(node, tuple | list) and len(node) == 2 and self.find(node[0]) is not None:
            hint = "; to give each node a number, use a dict"
        shown = node.item() if isinstance(node, np.generic) else node
        raise InputError(
            f"{role} names {shown!r}, which is not a node of the graph{hint}", options=options
        )

    def label(self, node: object, role: str, options: Sequence[str] = ()) -> str:
        return self._graph.label(self.number(node, role, options))

    def numbered(self, number: int) -> Any:
        return self.node(self._graph.label(number))


class IntegerNodes(Nodes):
    """The ids in an array."""

    def node(self, label: str) -> Any:
        return int(label)

    def find(self, node: object) -> int | None:
        digits = digits_of(node)
        return None if digits is None else self._graph.find(digits)


class ObjectNodes(Nodes):
    """Any hashable objects."""

    def __init__(self, graph: _core.Graph, nodes: Sequence[Hashable], labels: list[str]) -> None:
        super().__init__(graph)
        self._nodes = dict(zip(labels, nodes, strict=True))
        self._labels: dict[object, str] = dict(zip(nodes, labels, strict=True))

    def node(self, label: str) -> Any:
        return self._nodes[label]

    def known_label(self, node: object) -> str | None:
        try:
            return self._labels.get(node)
        except TypeError:
            return None

    def find(self, node: object) -> int | None:
        label = self.known_label(node)
        return None if label is None else self._graph.find(label)
