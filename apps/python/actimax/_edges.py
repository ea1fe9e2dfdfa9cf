"""What every graph in memory is turned into: two arrays of ids, and values on request."""

import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[Any]


def is_instance(value: object, module: str, name: str) -> bool:
    """Never imports the module: whoever has one of its objects has done so."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def lists_nodes(value: object) -> bool:
    """Not so a text, which lists its letters, or a data frame, which lists its columns."""
    is_other = isinstance(value, str | bytes) or hasattr(type(value), "columns")
    return isinstance(value, Iterable) and not is_other


@dataclass
class Arcs:
    """Arc i leads from tails[i] to heads[i]."""

    source: str
    tails: Array
    heads: Array
    # The node of each id. Without this list, the ids are the nodes.
    nodes: list[Hashable] | None = None
    ids_without_arcs: Array = field(default_factory=lambda: np.empty(0, np.uint64))
    # All ids below this are nodes too.
    nodes_below: int = 0
    # Where a table says so row by row, whether each arc also leads back.
    both_ways: Array | None = None

    def describe(self, arc: int) -> str:
        ids = (int(self.tails[arc]), int(self.heads[arc]))
        return f"edge {ids if self.nodes is None else tuple(self.nodes[id_] for id_ in ids)!r}"

    def with_nodes(self, extra: Iterable[Hashable]) -> "Arcs":
        if not lists_nodes(extra):
            raise TypeError(f"`extra_nodes` cannot be {extra!r:.60}; give a list of nodes")
        listed = extra if isinstance(extra, np.ndarray) and extra.ndim == 1 else list(extra)
        if self.nodes is not None:
            nodes = _distinct("`extra_nodes`", chain(self.nodes, listed))
            return replace(self, nodes=nodes)
        if not isinstance(listed, np.ndarray):
            integers = all(
                isinstance(node, int | np.integer) and 0 <= node < 2**63 for node in listed
            )
            listed = np.fromiter(listed, np.int64 if integers else object, len(listed))
        ids = _as_ids(listed)
        if ids is not None:
            ids = np.concatenate([self.ids_without_arcs.astype(np.uint64), ids.astype(np.uint64)])
            return replace(self, ids_without_arcs=ids)
        named = arcs_of_objects(self.source, self.tails.tolist(), self.heads.tolist())
        lone = [*range(self.nodes_below), *self.ids_without_arcs.tolist(), *listed.tolist()]
        return replace(named, both_ways=self.both_ways).with_nodes(lone)


@dataclass
class Edges:
    """A graph as its container gives it."""

    arcs: Arcs
    # The edges' values under a name, or None if there is no such name.
    values: Callable[[str], Any]
    names: Callable[[], Iterable[str]]
    directed: bool | None = None
    # Whether to say so if none of the values is used. Attributes are commonly there for others.
    expects_use: bool = True
    # Of the container's entries, those that are arcs. None means all.
    kept: Array | None = None
    notices: list[str] = field(default_factory=list)
    # What a Series is matched by: a data frame's index, and the names of its tails and heads.
    index: Any = None
    end_names: Sequence[str] = ()
    # Whether the edges come in the order in which the caller gave them.
    keeps_order: bool = True


def is_missing(node: object) -> bool:
    pandas = sys.modules.get("pandas")
    if node is None or (pandas is not None and (node is pandas.NA or node is pandas.NaT)):
        return True
    return isinstance(node, float | np.floating) and bool(np.isnan(node))


def _distinct(source: str, nodes: Iterable[Hashable]) -> list[Hashable]:
    try:
        distinct = list(dict.fromkeys(nodes))
    except TypeError as error:
        raise TypeError(f"{source}: a node must be hashable, such as a tuple ({error})") from None
    for node in distinct:
        if not isinstance(node, int | str) and is_missing(node):
            raise InputError(f"{source}: a node is {node!r}; fill it in, or drop its row")
    return distinct


def ids_in(nodes: Sequence[Hashable], *ends: Sequence[Hashable]) -> list[Array]:
    place_of = dict(zip(nodes, count())).__getitem__
    return [np.fromiter(map(place_of, column), np.int64, len(column)) for column in ends]


def arcs_of_objects(source: str, tails: Sequence[Hashable], heads: Sequence[Hashable]) -> Arcs:
    nodes = _distinct(source, chain(tails, heads))
    tail_ids, head_ids = ids_in(nodes, tails, heads)
    return Arcs(source, tail_ids, head_ids, nodes)


def _as_ids(column: Array) -> Array | None:
    """The column, if it holds only whole numbers from 0 up."""
    if column.dtype.kind == "u" or (column.dtype.kind == "i" and column.min(initial=0) >= 0):
        return column
    return None


def _without_floats(source: str, column: Array) -> Array:
    """A table with a column of weights often has its ids as floats."""
    if column.dtype.kind != "f":
        return column
    exact_below = min(2.0 ** (np.finfo(column.dtype).nmant + 1), 2.0**63)
    with np.errstate(invalid="ignore"):
        wrong = ~((column == np.floor(column)) & (np.abs(column) < exact_below))
    if not wrong.any():
        return column.astype(np.int64)
    row = int(wrong.argmax())
    value = float(column[row])
    if np.isnan(value):
        remedy = "fill it in, or drop the row"
    elif value.is_integer():
        remedy = f"{column.dtype} may have rounded it, so give the ends as integers"
    else:
        remedy = 'name the right `ends`, or pass format="matrix" for an adjacency matrix'
    raise InputError(f"{source}: the node at index {row} is {value}; {remedy}")


def arcs_of_columns(source: str, tails: Array, heads: Array) -> Arcs:
    """Integers never become Python objects, but for the distinct ones if some are negative."""
    tails, heads = _without_floats(source, tails), _without_floats(source, heads)
    if _as_ids(tails) is not None and _as_ids(heads) is not None:
        return Arcs(source, tails, heads)
    if tails.dtype.kind == heads.dtype.kind == "i":
        nodes, ids = np.unique(np.concatenate([tails, heads]), return_inverse=True)
        return Arcs(source, ids[: len(tails)], ids[len(tails) :], nodes.tolist())
    return arcs_of_objects(source, tails.tolist(), heads.tolist())
