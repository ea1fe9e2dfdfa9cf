"""Adjacency matrices: an entry is an arc from its row to its column, unless 0 or missing."""

from typing import Any

import numpy as np

from ._edges import Arcs, Array, Edges, is_missing
from ._errors import InputError
from ._frames import Frame, cell_text


def _check_square(source: str, shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"{source}: its shape is {shape}; an adjacency matrix must be square")


def _real(source: str, entries: Array) -> Array:
    if entries.dtype.kind in "biuf":
        return entries
    if entries.dtype.kind != "O":
        raise InputError(f"{source}: its entries are of type {entries.dtype}; give real numbers")
    try:
        floats = (0 if is_missing(entry) else float(entry) for entry in entries.flat)
        return np.fromiter(floats, float, entries.size).reshape(entries.shape)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{source}: an entry is no number ({error}); give real numbers") from None


def _is_arc(entries: Array) -> Array:
    return np.asarray((entries > 0) | (entries < 0))


def _edges(arcs: Arcs, weights: Array, kept: Array | None = None) -> Edges:
    infinite = np.flatnonzero(np.isinf(weights) & (arcs.tails != arcs.heads))
    if len(infinite) > 0:
        raise InputError(
            f"{arcs.source}, {arcs.describe(infinite[0])}: the entry is {weights[infinite[0]]}; "
            "give 0 where there is no arc"
        )
    return Edges(
        arcs,
        lambda name: weights if name in ("weight", "3") else None,
        lambda: ["weight"],
        expects_use=bool(((weights != 1) & (weights != 0)).any()),
        kept=kept,
    )


def _summed(entries: Any) -> tuple[Array, Array]:
    """Each place's sum in its first entry and 0 in the others, and whether each entry's place is an
    arc. The entries keep their order, which the caller's arrays follow."""
    order = np.lexsort((entries.col, entries.row))
    is_first = np.ones(len(order), bool)
    is_first[1:] = (np.diff(entries.row[order]) != 0) | (np.diff(entries.col[order]) != 0)
    starts = np.flatnonzero(is_first)
    sums = np.add.reduceat(entries.data[order], starts, dtype=entries.data.dtype)
    weights, kept = np.zeros_like(entries.data), np.empty(len(order), bool)
    weights[order[starts]] = sums
    kept[order] = _is_arc(sums)[np.cumsum(is_first) - 1]
    return weights, kept


def from_sparse(matrix: Any) -> Edges:
    source = "sparse matrix"
    _check_square(source, matrix.shape)
    entries = matrix.tocoo()
    tails, heads, weights = entries.row, entries.col, _real(source, entries.data)
    is_summed = getattr(matrix, "has_canonical_format", True)
    weights, kept = (weights, _is_arc(weights)) if is_summed else _summed(entries)
    if kept.all():
        return _edges(Arcs(source, tails, heads, nodes_below=matrix.shape[0]), weights)
    arcs = Arcs(source, tails[kept], heads[kept], nodes_below=matrix.shape[0])
    return _edges(arcs, weights[kept], kept)


def from_dense(matrix: Any, nodes: list[Any] | None = None) -> Edges:
    matrix = np.asarray(np.ma.filled(matrix, 0))
    _check_square("matrix", matrix.shape)
    matrix = _real("matrix", matrix)
    tails, heads = _is_arc(matrix).nonzero()
    arcs = Arcs("matrix", tails, heads, nodes, nodes_below=len(matrix) if nodes is None else 0)
    return _edges(arcs, matrix[tails, heads])


def from_labelled(frame: Frame) -> Edges:
    """As in a file, the rows' names may stand in a first column, or be left out."""
    first = 1 if len(frame.labels) == frame.rows + 1 and not frame.has_row_labels() else 0
    labels = list(frame.labels[first:])
    index = list(range(frame.rows)) if frame.index is None else frame.index.tolist()
    nodes = frame.column(0, None).tolist() if first else index
    # After read_csv, the index holds 0 where the header holds "0".
    for key in (lambda name: name, cell_text):
        place_of = {key(label): first + place for place, label in enumerate(labels)}
        if len(place_of) == len(labels) == frame.rows and set(map(key, nodes)) == set(place_of):
            places = [place_of[key(node)] for node in nodes]
            break
    else:
        is_bare = not first and not frame.has_row_labels() and index == list(range(frame.rows))
        if not is_bare or not len(set(labels)) == len(labels) == frame.rows:
            raise InputError(
                "matrix: its index and its columns must name the same nodes, each once; reindex "
                "both, or give a table with an edge in each row"
            )
        nodes, places = labels, list(range(frame.rows))
    columns = [_real("matrix", frame.column(place, None)) for place in places]
    return from_dense(np.column_stack(columns) if columns else np.empty((0, 0)), nodes)
