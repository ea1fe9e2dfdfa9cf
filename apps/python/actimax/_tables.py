"""Reads tables with an edge in each row, as the program reads a CSV."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from . import _core
from ._edges import Arcs, Array, Edges, arcs_of_columns, ids_in, is_missing
from ._errors import InputError
from ._frames import Frame, cell_text
from ._nodes import digits_of, spell, text_twin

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


def are_named_ends(tail: str, head: str) -> bool:
    """Whether the names alone say which is which, as source and target do in any order."""
    return _core.find_ends("", [head, tail], [], "")[0] == 1


def from_table(frame: Frame, ends: Any) -> Edges:
    source, width = frame.source, len(frame.labels)
    if frame.rows == 0:  # The library words the refusal.
        return Edges(Arcs(source, np.empty(0, np.int64), np.empty(0, np.int64)), lambda _: [], list)
    index = frame.index_names if frame.has_row_labels() else []
    has_names = any(isinstance(label, str) for label in frame.labels)
    if ends is None:
        _refuse_other_shapes(frame, has_names)
    names = [*map(spell, frame.labels), *index] if has_names or index else []
    # The index comes first, as in a file, but `ends` counts the columns alone.
    own, levels = range(width), range(width, width + len(index))
    order = [*levels, *own] if ends is None else [*own, *levels]
    first = [map(cell_text, frame.column(place, _ROWS_FOR_ENDS).tolist()) for place in order]
    *found, notices = _core.find_ends(
        source,
        [names[place] for place in order] if names else [],
        list(zip(*first, strict=True)),
        "" if ends is None else ends_text(ends, frame.labels),
    )
    tail, head, kind, visibility = (None if at is None else order[at] for at in found)
    assert tail is not None
    assert head is not None
    is_split = ends is None and (tail in levels) != (head in levels)
    if is_split and not are_named_ends(names[tail], names[head]):
        if frame.is_pivoted:
            _refuse_matrix(frame, "its columns are a pivot's")
        notices.append(f"{source}: its index was taken as an end; if it is none, pass `ends`")
    arcs, kept = _arcs_in(frame, (tail, head), visibility, bool(names), notices)

    def column(place: int) -> Array:
        whole = frame.column(place, None)
        return whole if kept is None else whole[kept]

    titles = {
        place: names[place] if names else str(place + 1)
        for place in order
        if place not in (tail, head, kind)
    }

    def values(name: str) -> Array | None:
        places = (
            [place for place in titles if name == str(place + 1)]
            or [place for place, title in titles.items() if name == title]
            or [place for place, title in titles.items() if name.lower() == title.lower()]
        )
        if len(places) > 1:
            raise InputError(f"{source}: several columns are named {name!r}; rename one")
        return column(places[0]) if places else None

    return Edges(
        arcs if kind is None else replace(arcs, both_ways=_both_ways(column(kind), arcs)),
        values,
        lambda: [title for place, title in titles.items() if place in own],
        kept=kept,
        notices=notices,
        index=frame.index,
        end_names=(names[tail], names[head]) if names else (),
    )


def _refuse_matrix(frame: Frame, cause: str) -> NoReturn:
    raise InputError(
        f'{frame.source}: {cause}; pass format="matrix" if it is an adjacency matrix, '
        "or `ends` if each row is an edge",
        options=["format", "ends"],
    )


def _refuse_other_shapes(frame: Frame, has_names: bool) -> None:
    """A file in these shapes is read as a matrix. Here the caller can as well say so."""
    width = len(frame.labels)
    if frame.rows == width and not has_names and width > 2:
        cells = (set(frame.column(place, None)) for place in range(width))
        if width > _USUAL_WIDTH or all(values <= {0, 1} for values in cells):
            _refuse_matrix(frame, "it is square")
    if (has_names or frame.has_row_labels()) and width - frame.rows in (0, 1):
        columns = set(map(cell_text, frame.labels[width - frame.rows :]))
        rows = frame.index if width == frame.rows else frame.column(0, None)
        if rows is not None and frame.rows > 1 and columns == set(map(cell_text, rows.tolist())):
            _refuse_matrix(frame, "its rows and columns have the same names")
    if frame.rows == 2 and width > _USUAL_WIDTH and not has_names:
        raise InputError(
            f"{frame.source}: it seems to have an edge in each column; transpose it, "
            "or pass `ends` if each row is an edge",
            options=["ends"],
        )


def _is_empty(column: Array) -> Array:
    if column.dtype.kind == "f":
        return np.asarray(np.isnan(column))
    if column.dtype.kind in "OU":
        empty = (not cell if type(cell) is str else is_missing(cell) for cell in column.tolist())
        return np.fromiter(empty, bool, len(column))
    return np.zeros(len(column), bool)


def _arcs_in(
    frame: Frame, ends: tuple[int, int], visibility: int | None, has_names: bool, notices: list[str]
) -> tuple[Arcs, Array | None]:
    """Also which rows are arcs, unless all are."""
    tails, heads = (frame.column(place, None) for place in ends)
    skipped = np.zeros(frame.rows, bool)
    if visibility is not None:
        marks = [cell_text(mark).lower() for mark in frame.column(visibility, None).tolist()]
        skipped = np.isin(marks, ["skip", "skip (0)", "0"])
    headless = _is_empty(heads) & ~skipped if has_names else skipped
    lone = tails[headless][~_is_empty(tails[headless])]
    for count, what in (
        (skipped.sum(), "the visibility Skip, and were skipped"),
        (len(lone), "no head, and were read as nodes without an arc"),
        (headless.sum() - len(lone), "neither end, and were skipped"),
    ):
        notices += [f"{frame.source}: {count} of its rows have {what}"] if count else []
    kept = ~(skipped | headless) if skipped.any() or headless.any() else None
    if kept is None:
        arcs = arcs_of_columns(frame.source, tails, heads)
    else:
        arcs = arcs_of_columns(frame.source, tails[kept], heads[kept])
        loops = arcs_of_columns(frame.source, lone, lone)
        arcs = arcs.with_nodes(loops.tails if loops.nodes is None else loops.nodes)
    twin = text_twin(arcs.nodes or [])
    if twin is None:
        return arcs, kept
    # pandas reads a column as text for one word in it, and its neighbour as numbers.
    notices.append(f"{frame.source}: {twin} and {twin!r} are one node, so all are known as text")
    texts = [digits_of(node) or node for node in arcs.nodes or []]
    nodes = list(dict.fromkeys(texts))
    (ids,) = ids_in(nodes, texts)
    return Arcs(frame.source, ids[arcs.tails], ids[arcs.heads], nodes), kept


def _both_ways(kinds: Array, arcs: Arcs) -> Array:
    """From Gephi's column Type."""
    words = [cell_text(kind).strip().lower() for kind in kinds.tolist()]
    for arc, word in enumerate(words):
        if word not in ("", "directed", "undirected", "mutual"):
            raise InputError(
                f"{arcs.source}, {arcs.describe(arc)}: the type {kinds[arc]!r} is unknown; "
                "write Directed or Undirected"
            )
    return np.isin(words, ["undirected", "mutual"])
