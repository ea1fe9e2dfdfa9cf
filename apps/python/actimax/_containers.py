"""Tells what kind of graph an object is, and reads those of networkx and igraph, and pairs."""

import io
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from ._edges import Arcs, Edges, arcs_of_objects, ids_in, is_instance
from ._errors import InputError
from ._frames import frame_of, frame_of_array
from ._matrices import from_dense, from_labelled, from_sparse
from ._tables import from_table

_KINDS = (
    "a path, a data set's name, a networkx or igraph graph, a SciPy sparse matrix, "
    "a pandas, NumPy, polars or Arrow table of edges, or a list of pairs"
)
_VIEWS = "networkx.classes.reportviews"


def read_container(graph: Any, options: dict[str, Any]) -> Edges:
    """Takes from `options` those of `format`, `ends` and `labels` that the container uses."""
    is_matrix = isinstance(options.get("format"), str) and options["format"].lower() == "matrix"
    if is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph)
    if is_instance(graph, _VIEWS, "OutEdgeView") or is_instance(graph, _VIEWS, "OutEdgeDataView"):
        return _from_view(graph)
    if is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph, options.pop("labels", None))
    if is_matrix:
        del options["format"]
    if any(is_instance(graph, "scipy.sparse", name) for name in ("sparray", "spmatrix")):
        return from_sparse(graph)
    if is_instance(graph, "pandas", "Series") and graph.index.nlevels > 1:
        graph = graph.to_frame("weight" if graph.name is None else graph.name)
    frame = frame_of(graph)
    if is_matrix:
        return from_dense(graph) if frame is None else from_labelled(frame)
    if frame is not None or isinstance(graph, np.ndarray):
        if options.get("format") == "edges":
            del options["format"]
        return from_table(frame or frame_of_array(graph), options.pop("ends", None))
    if isinstance(graph, io.IOBase):
        raise TypeError("a graph cannot be an open file; give its path")
    if isinstance(graph, Iterable) and not isinstance(graph, Mapping):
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
    return replace(_with_attributes(arcs, attributes, graph.is_directed()), keeps_order=False)


def _from_view(view: Any) -> Edges:
    if isinstance(view, Mapping):
        rows = list(view(data=True))  # type: ignore[operator]
    elif getattr(view, "keys", False):
        rows = [row[:2] + row[3:] for row in view]
    else:
        rows = list(view)
    # Only the views of a directed graph say whether their edges lead out or in.
    directed = type(view).__name__.startswith(("Out", "In"))
    return replace(_from_pairs(rows), directed=directed, keeps_order=False)


def _from_igraph(graph: Any, labels: str | None) -> Edges:
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    arcs = Arcs("igraph Graph", ends[0::2], ends[1::2], nodes_below=graph.vcount())
    offered = graph.vs.attributes()
    for_indices = [word for word in ("index", "id") if word not in offered]
    notices = []
    if labels is None:
        # from_networkx keeps the nodes under the second name.
        labels = next((name for name in ("name", "_nx_name") if name in offered), None)
        notices = [
            f"{arcs.source}: nodes are known by their indices; to use their {name}, "
            f'pass labels="{name}"'
            for name in offered
            if labels is None and str(name).lower() in ("id", "label", "name")
        ]
    if labels in offered:
        arcs = Arcs(arcs.source, arcs.tails, arcs.heads, graph.vs[labels])
        if None in graph.vs[labels] or len(set(graph.vs[labels])) < graph.vcount():
            other = f', or by their indices with labels="{for_indices[0]}"' if for_indices else ""
            raise InputError(
                f"{arcs.source}: not every vertex has a {labels!r} of its own; name them by "
                f"another attribute with `labels`{other}",
                options=["labels"],
            )
    elif labels is not None and labels not in for_indices:
        raise InputError(
            f"{arcs.source}: `labels` asks for {labels!r}, which no vertex has; "
            f"choose among {', '.join([*offered, *for_indices[:1]])}",
            options=["labels"],
        )
    return Edges(
        arcs,
        lambda name: graph.es[name] if name in graph.es.attributes() else None,
        graph.es.attributes,
        graph.is_directed(),
        expects_use=False,
        notices=notices[:1],
    )


def _has_keys(rows: list[Any]) -> bool:
    """Whether the third items count each pair's edges from 0, as in list(multigraph.edges)."""
    seen: Counter[Any] = Counter()
    for row in rows:
        if len(row) < 3 or type(row[2]) is not int or row[2] != seen[row[0], row[1]]:
            return False
        seen[row[0], row[1]] += 1
    return True


def _from_pairs(rows: list[Any]) -> Edges:
    """A third item is the edge's weight, or a dict of its attributes."""
    if rows and getattr(rows[0], "_fields", ())[:1] == ("Index",):
        raise InputError("pairs: each starts with the index of a data frame; give the frame itself")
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
    if all(len(row) == 2 for row in rows) or _has_keys(rows):
        return Edges(arcs, lambda _: None, list)
    weights = [row[2] if len(row) == 3 else None for row in rows]
    return Edges(
        arcs, lambda name: weights if name in ("weight", "3") else None, lambda: ["weight"]
    )
