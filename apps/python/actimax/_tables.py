"""Reads tables with an edge in each row, from pandas and NumPy, as the program reads a CSV."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import _core
from ._edges import Arcs, Array, Edges, arcs_of_columns
from ._errors import InputError
from ._nodes import spell

# What find_table_ends in <actimax/load.hpp> looks at.
_ROWS_FOR_ENDS = 4001
# Two ends and a weight. A square table that is any wider, or all 0 and 1, is more likely a matrix.
_USUAL_WIDTH = 3


def ends_text(ends: Any, labels: Sequence[object] | None = None) -> str:
    """As the program takes them. In a pair, an integer is a pandas label or a place from 0."""
    if isinstance(ends, str):
        return ends
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise TypeError(f"`ends` cannot be {ends!r}; give two columns, such as ('from', 'to')")

    def word(end: Any) -> str:
        if labels is not None and end in labels:
            return str(labels.index(end) + 1)
        if isinstance(end, int | np.integer):
            return str(end + 1)
        return '"' + str(end).replace('"', '""') + '"'

    return ",".join(map(word, ends))


def _cell(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return spell(int(value) if isinstance(value, float) and is_whole else value)


def _from_table(
    source: str,
    labels: list[Any] | None,
    shape: tuple[int, ...],
    column: Callable[[int, slice], Array],
    ends: Any,
) -> Edges:
    """`column` gives some rows of the column at a place."""
    rows, width = shape
    is_square = rows == width and (
        width > _USUAL_WIDTH
        or (width > 2 and all(set(column(at, slice(None))) <= {0, 1} for at in range(width)))
    )
    if ends is None and is_square and not _has_names(labels):
        raise InputError(
            f'{source}: it is square; pass format="matrix" if it is an adjacency matrix, '
            "or `ends` if each row is an edge",
            options=["format", "ends"],
        )
    if ends is None and rows == 2 and width > _USUAL_WIDTH and not _has_names(labels):
        raise InputError(
            f"{source}: it seems to have an edge in each column; transpose it, "
            "or pass `ends` if each row is an edge",
            options=["ends"],
        )
    names = [spell(label) for label in labels or ()] if _has_names(labels) else []
    first = [map(_cell, column(place, slice(_ROWS_FOR_ENDS)).tolist()) for place in range(width)]
    wanted = "" if ends is None else ends_text(ends, labels)
    tail, head, notices = _core.find_ends(source, names, list(zip(*first, strict=True)), wanted)
    titles = {
        place: names[place] if names else str(place + 1)
        for place in range(width)
        if place not in (tail, head)
    }

    def values(name: str) -> Array | None:
        places = (
            [place for place in titles if name == str(place + 1)]
            or [place for place, title in titles.items() if name == title]
            or [place for place, title in titles.items() if name.lower() == title.lower()]
        )
        if len(places) > 1:
            raise InputError(f"{source}: several columns are named {name!r}; rename one")
        return column(places[0], slice(None)) if places else None

    arcs = arcs_of_columns(source, column(tail, slice(None)), column(head, slice(None)))
    return Edges(arcs, values, titles.values, notices=notices)


def _has_names(labels: list[Any] | None) -> bool:
    return labels is not None and any(isinstance(label, str) for label in labels)


def _no_edges(source: str) -> Edges:
    """The library words the refusal."""
    return Edges(Arcs(source, np.empty(0, np.int64), np.empty(0, np.int64)), lambda _: [], list)


def from_array(array: Array, ends: Any) -> Edges:
    if array.size == 0:
        return _no_edges("array")
    if np.ma.is_masked(array):
        raise InputError("array: some of its entries are masked; fill them in, or drop their rows")
    table = np.asarray(array)
    fields = list(table.dtype.names or ())
    if table.ndim != (1 if fields else 2):
        raise InputError(f"array: its shape is {table.shape}; give one row for each edge")
    if fields:
        shape = (len(table), len(fields))
        return _from_table("array", fields, shape, lambda at, rows: table[fields[at]][rows], ends)
    return _from_table("array", None, table.shape, lambda at, rows: table[rows, at], ends)


def from_data_frame(frame: Any, ends: Any) -> Edges:
    if len(frame) == 0:
        return _no_edges("data frame")
    if ends is None and _has_names(list(frame.columns)) and frame.index.equals(frame.columns):
        raise InputError(
            'data frame: its rows and columns have the same names; pass format="matrix" if it '
            "is an adjacency matrix, or `ends` if each row is an edge",
            options=["format", "ends"],
        )

    def column(place: int, rows: slice) -> Array:
        series = frame.iloc[rows, place]
        # NumPy would make integers of times.
        values: Array = series.to_numpy(dtype=object if series.dtype.kind in "mM" else None)
        return values

    return _from_table("data frame", list(frame.columns), frame.shape, column, ends)
