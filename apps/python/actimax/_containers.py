"""Reads the graphs of networkx and igraph, matrices, and lists of pairs."""

import io
from collections.abc import Iterable, Mapping
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from ._edges import Arcs, Edges, arcs_of_objects, ids_in, is_instance
from ._errors import InputError
from ._tables import from_array, from_data_frame

_KINDS = (
    "a path, a data set's name, a networkx or igraph graph, a SciPy sparse matrix, "
    "a pandas or NumPy table of edges, or a list of pairs"
)


def read_container(graph: Any, options: dict[str, Any]) -> Edges:
    """Takes from `options` those of `format`, `ends` and `labels` that the container uses."""
    is_matrix = isinstance(options.get("format"), str) and options["format"].lower() == "matrix"
    if is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph)
    if is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph, options.pop("labels", None))
    if any(is_instance(graph, "scipy.sparse", name) for name in ("sparray", "spmatrix")):
        return _from_matrix("sparse matrix", graph)
    is_frame = is_instance(graph, "pandas", "DataFrame")
    if is_frame or isinstance(graph, np.ndarray) or is_matrix:
        if options.get("format") == "edges" or is_matrix:
            del options["format"]
        if is_matrix:
            return _from_labelled_matrix(graph) if is_frame else _from_matrix("matrix", graph)
        return (from_data_frame if is_frame else from_array)(graph, options.pop("ends", None))
    if isinstance(graph, io.IOBase):
        raise TypeError("a graph cannot be an open file; give its path")
    if isinstance(graph, Iterable) and (
        not isinstance(graph, Mapping)
        or is_instance(graph, "networkx.classes.reportviews", "OutEdgeView")
    ):
        return _from_pairs(list(graph))
    hint = "; networkx.DiGraph(graph) makes one of a dict" if isinstance(graph, dict) else ""
    raise TypeError(f"a graph cannot be of type {type(graph).__name__}; give {_KINDS}{hint}")


def _with_attributes(
    arcs: Arcs, attributes: list[Mapping[Any, Any]], directed: bool | None
) -> Edges:
    def values(name: str) -> list[Any] | None:
        if not any(name in edge for edge in attributes):
            return None
        return [edge.get(name) for edge in attributes]

    def names() -> Iterable[str]:
        return map(str, dict.fromkeys(chain.from_iterable(attributes)))

    return Edges(arcs, values, names, directed, expects_use=False)


def _from_networkx(graph: Any) -> Edges:
    nodes = list(graph)
    edges = list(iter(graph.edges(data=True)))  # Without iter, list() would count them first.
    tails, heads, attributes = (list(map(itemgetter(part), edges)) for part in range(3))
    tail_ids, head_ids = ids_in(nodes, tails, heads)
    arcs = Arcs(f"networkx {type(graph).__name__}", tail_ids, head_ids, nodes)
    return _with_attributes(arcs, attributes, graph.is_directed())


def _from_igraph(graph: Any, labels: str | None) -> Edges:
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    arcs = Arcs("igraph Graph", ends[0::2], ends[1::2], None, np.arange(graph.vcount()))
    offered = graph.vs.attributes()
    if labels is None:
        labels = "name" if "name" in offered else "id"
    if labels in offered:
        arcs = Arcs(arcs.source, arcs.tails, arcs.heads, graph.vs[labels])
        if None in graph.vs[labels] or len(set(graph.vs[labels])) < graph.vcount():
            raise InputError(
                f"{arcs.source}: not every vertex has a {labels!r} of its own; name them by "
                'another attribute with `labels`, or by their indices with labels="id"',
                options=["labels"],
            )
    elif labels != "id":
        raise InputError(
            f"{arcs.source}: `labels` asks for {labels!r}, which no vertex has; "
            f"choose among {', '.join([*offered, 'id'])}",
            options=["labels"],
        )
    return Edges(
        arcs,
        lambda name: graph.es[name] if name in graph.es.attributes() else None,
        graph.es.attributes,
        graph.is_directed(),
        expects_use=False,
    )


def _from_matrix(source: str, matrix: Any) -> Edges:
    """An entry other than 0 is an arc from its row to its column."""
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo() if is_sparse else np.asarray(matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"{source}: its shape is {matrix.shape}; an adjacency matrix must be square"
        )
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"{source}: its entries are of type {matrix.dtype}; give real numbers")
    kept = None
    if is_sparse:
        rows, columns, weights = matrix.row, matrix.col, matrix.data
        if not weights.all():
            kept = weights != 0
            rows, columns, weights = rows[kept], columns[kept], weights[kept]
    else:
        rows, columns = matrix.nonzero()
        weights = matrix[rows, columns]
    return Edges(
        Arcs(source, rows, columns, None, np.arange(matrix.shape[0])),
        lambda name: weights if name in ("weight", "3") else None,
        lambda: ["weight"],
        expects_use=bool((weights != 1).any()),
        kept=kept,
    )


def _from_labelled_matrix(frame: Any) -> Edges:
    nodes = frame.index.tolist()
    if (
        not frame.index.is_unique
        or len(nodes) != frame.shape[1]
        or set(nodes) != set(frame.columns)
    ):
        raise InputError("matrix: its index and its columns must name the same nodes, each once")
    edges = _from_matrix("matrix", frame[nodes].to_numpy())
    edges.arcs = Arcs("matrix", edges.arcs.tails, edges.arcs.heads, nodes)
    return edges


def _from_pairs(rows: list[Any]) -> Edges:
    """A third item is the edge's weight, or a dict of its attributes."""
    for place, row in enumerate(rows):
        is_row = isinstance(row, tuple | list) or (isinstance(row, np.ndarray) and row.ndim == 1)
        if not is_row or len(row) not in (2, 3):
            hint = ""
            if is_row and len(row) == len(rows) > 3:
                hint = ', or pass format="matrix" for an adjacency matrix'
            elif is_row and len(rows) <= 3 < len(row):
                hint = ", such as zip(tails, heads)"
            raise InputError(
                f"pairs: the item at index {place} is {row!r:.60}; give (tail, head) or "
                f"(tail, head, weight){hint}"
            )
    arcs = arcs_of_objects("pairs", *(list(map(itemgetter(end), rows)) for end in range(2)))
    if any(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):
        attributes = [
            row[2] if len(row) == 3 and isinstance(row[2], Mapping) else {} for row in rows
        ]
        return _with_attributes(arcs, attributes, None)
    if all(len(row) == 2 for row in rows):
        return Edges(arcs, lambda _: None, list)
    weights = [row[2] if len(row) == 3 else None for row in rows]
    return Edges(
        arcs, lambda name: weights if name in ("weight", "3") else None, lambda: ["weight"]
    )
