"""A graph that is loaded once."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._loading import WEIGHTS, ArrayRecipe, FileRecipe, recipe_for
from ._options import GraphOptions, Reading, Running, check_keywords, chosen
from ._running import Watch
from ._weights import rule_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Graph:
    """A directed graph with a probability and an activity strength on each arc.

    It never changes, and any number of threads may use it. It counts, lists and contains its nodes.

    Args:
        source: A path, "example" or a data set's name; a networkx or igraph graph; a SciPy sparse
            matrix; a pandas, NumPy, polars or Arrow table with an edge in each row; or a list of
            pairs.
        probability: That an arc passes influence on: "wc" (1/in-degree, the default), a number,
            "trivalency", the name of an edge attribute or column, "share:NAME" for that value over
            its sum into the head, an array with a value for each edge, or a Series that is matched
            by its index.
        activity: An arc's strength: a number (1 by default), a name, an array or a Series.
        directed, undirected: Whether an edge is one arc or two. By default the source decides.
        reverse: Turns "a follows b" into "b influences a".
        extra_nodes: Nodes to keep although no edge has them.
        ends: A table's columns of tails and heads, such as ("from", "to").
        labels: The attribute that names the nodes of igraph, GraphML, GML, GEXF or JSON.
        format: A file's format, or "matrix" for a dense adjacency matrix.
        member, encoding, header, size_line: For a file, as on the command line.
        seed: Draws the probabilities of "trivalency".
        threads, max_memory, time_limit, progress, cancel: As for `solve`.
    """

    def __init__(self, source: Any, **options: Unpack[GraphOptions]) -> None:
        check_keywords(Graph, options, GraphOptions)
        if isinstance(source, Graph):
            raise TypeError("the graph is loaded already; for other options, give its source")
        self._open(source, options, Watch(options))
        if isinstance(self._recipe, ArrayRecipe):
            self._recipe.detach()

    def _open(self, source: Any, options: Mapping[str, Any], watch: Watch) -> None:
        reading = chosen(options, Reading)
        self._rules = {name: rule_of(name, reading[name]) for name in WEIGHTS if name in reading}
        self._rules |= {"encoding": reading["encoding"]} if "encoding" in reading else {}
        recipe = recipe_for(source, {**reading, "seed": options.get("seed")}, watch)
        self._load(recipe, chosen(options, Running), watch)

    def _load(
        self, recipe: FileRecipe | ArrayRecipe, running: Mapping[str, Any], watch: Watch
    ) -> None:
        self._recipe = recipe
        self._native, self._nodes = recipe.load(running, watch)
        self._facts = json.loads(self._native.json)["graph"]

    @property
    def node_count(self) -> int:
        return int(self._facts["nodes"])

    @property
    def arc_count(self) -> int:
        """Without self-loops and repeats. An undirected edge is two arcs."""
        return int(self._facts["arcs"])

    @property
    def total_activity(self) -> float:
        """The sum of the arcs' strengths."""
        return float(self._facts["total_activity"])

    @property
    def fingerprint(self) -> str:
        """A hash of the labels, arcs, probabilities and strengths."""
        return str(self._facts["fingerprint"])

    def to_dict(self) -> dict[str, Any]:
        """What was read and how it was understood, as `actimax info --json` prints it."""
        document: dict[str, Any] = json.loads(self._native.json)
        return document

    def __len__(self) -> int:
        return self.node_count

    def __iter__(self) -> Iterator[Any]:
        return map(self._nodes.numbered, range(self.node_count))

    def __contains__(self, node: object) -> bool:
        return self._nodes.find(node) is not None

    def __repr__(self) -> str:
        source = self.to_dict()["run"]["source"]
        return f"<actimax.Graph of {source}: {self.node_count:,} nodes, {self.arc_count:,} arcs>"

    def __getstate__(self) -> tuple[Any, ...]:
        state = self._recipe, self._rules, self.fingerprint
        # A pool's worker that cannot unpickle its task dies, and the pool waits for it for ever.
        if isinstance(self._recipe, FileRecipe) and self._recipe.may_have_changed():
            again = replace(self._recipe)
            Graph.__new__(Graph).__setstate__((again, *state[1:]))
            self._recipe.stamp = again.stamp
        return state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        recipe, self._rules, fingerprint = state
        self._load(recipe, {}, Watch({"progress": False}, warns=False))
        if self.fingerprint != fingerprint:
            raise InputError("the file or array behind a pickled graph has changed; load it anew")


def graph_for(source: Any, options: Mapping[str, Any], watch: Watch) -> Graph:
    """The graph that a call was given, loaded now unless it is a Graph."""
    if not isinstance(source, Graph):
        graph = Graph.__new__(Graph)
        graph._open(source, options, watch)
        return graph
    for name in chosen(options, Reading):
        raise InputError(
            f"`{name}` was settled when the graph was loaded; pass it to Graph()", options=[name]
        )
    return source
