"""From a source and the options for reading it to a recipe, which loads it, and can again."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _core
from ._containers import read_container
from ._edges import Arcs, Array, Edges
from ._errors import InputError
from ._nodes import IntegerNodes, Nodes, ObjectNodes, distinct_labels, spell, text_twin
from ._options import encoded, flag, is_path, new_call
from ._running import Watch
from ._tables import ends_text
from ._weights import column_of, is_array, near_miss, rule_of

WEIGHTS = ("probability", "activity")
_FILE_OPTIONS = ("format", "member", "ends", "labels", "encoding", "header", "size_line")


def _packed(values: Array, kind: type[np.generic]) -> Array:
    """Copies only what is not laid out as the library reads it."""
    return np.require(values, kind, ("C", "ALIGNED"))


def _unsigned(ids: Array) -> Array:
    return _packed(ids.view(np.uint64) if ids.dtype == np.int64 else ids, np.uint64)


def _stamp(name: bytes) -> list[tuple[int, int]]:
    """The size and time of a file, or of those in a folder."""
    parts = (os.path.join(folder, file) for folder, _, files in os.walk(name) for file in files)
    found = (os.stat(path) for path in sorted([name, *parts]) if os.path.isfile(path))
    return [(status.st_size, status.st_mtime_ns) for status in found]


@dataclass
class FileRecipe:
    name: bytes
    words: dict[str, Any]
    stamp: list[tuple[int, int]] | None = None

    def may_have_changed(self) -> bool:
        is_pipe = os.path.exists(self.name) and not self.stamp and not os.path.isdir(self.name)
        if self.name == b"-" or is_pipe:
            raise InputError("a graph from a pipe cannot be pickled; load it from a file")
        return _stamp(self.name) != self.stamp

    def load(self, running: Mapping[str, Any], watch: Watch) -> tuple[_core.Graph, Nodes]:
        call = new_call("info", {**running, **self.words})
        try:
            graph = watch.run(call, lambda: call.read(self.name))
        except InputError as error:
            column = self.words.get("probability", "").partition(":")[2]
            missing = "probability" in error.options and f"asks for column '{column}'" in str(error)
            hint = near_miss("probability", column) if missing else ""
            raise InputError(f"{error}{hint}", options=error.options) from None
        # It may be loaded again from another folder.
        if os.path.exists(self.name):
            self.name = os.path.abspath(self.name)
        self.stamp = _stamp(self.name)
        return graph, Nodes(graph)


@dataclass
class ArrayRecipe:
    arcs: Arcs
    labels: list[str]
    columns: list[tuple[str, Array]]
    words: dict[str, Any]

    def detach(self) -> None:
        """Copies the arrays, which may be the caller's. The ids take as few bytes as they need."""
        tails, heads = (
            ids.astype(np.min_scalar_type(ids.max())) for ids in (self.arcs.tails, self.arcs.heads)
        )
        self.arcs = replace(self.arcs, tails=tails, heads=heads)
        self.columns = [(name, values.copy()) for name, values in self.columns]

    def load(self, running: Mapping[str, Any], watch: Watch) -> tuple[_core.Graph, Nodes]:
        call = new_call("info", {**running, **self.words})
        arcs = self.arcs
        if not all(isinstance(node, str) for node in arcs.nodes or ()):
            # That is a stray line in a file, but here the caller has chosen the types.
            watch.needless = ("most labels are integers",)

        def build() -> _core.Graph:
            tails, heads, nodes = map(_unsigned, (arcs.tails, arcs.heads, arcs.ids_without_arcs))
            columns = [(name, _packed(values, np.float64)) for name, values in self.columns]
            both_ways = np.empty(0, bool) if arcs.both_ways is None else arcs.both_ways
            return call.build(
                arcs.source, tails, heads, nodes, self.labels, columns, arcs.nodes_below, both_ways
            )

        try:
            graph = watch.run(call, build)
        except InputError as error:
            message = re.sub(
                rf"^{re.escape(arcs.source)}, arc (\d+)",
                lambda place: f"{arcs.source}, {arcs.describe(int(place[1]) - 1)}",
                str(error),
            )
            message = message.replace('the line "1 2"', "the pair (1, 2)")
            raise InputError(message, options=error.options) from None
        if arcs.nodes is None:
            return graph, IntegerNodes(graph)
        return graph, ObjectNodes(graph, arcs.nodes, self.labels)


def recipe_for(source: Any, reading: Mapping[str, Any], watch: Watch) -> FileRecipe | ArrayRecipe:
    options = dict(reading)
    directed = _direction(options)
    words: dict[str, Any] = {"seed": options.get("seed")}
    if flag("reverse", options.get("reverse", False)):
        words["reverse"] = ""
    if is_path(source):
        return _file_recipe(source, options, words | _direction_words(directed))
    edges = read_container(source, options)
    for name in _FILE_OPTIONS:
        if name in options:
            raise InputError(
                f"{edges.arcs.source}: `{name}` does not apply to it; leave it out", options=[name]
            )
    if directed and edges.directed is False:
        raise InputError(
            f"{edges.arcs.source}: its edges have no direction to keep; leave out `directed`, "
            "or give a directed graph",
            options=["directed"],
        )
    words |= _direction_words(edges.directed if directed is None else directed)
    return _array_recipe(edges, options, words, watch)


def _direction(options: Mapping[str, Any]) -> bool | None:
    """Whether the caller has asked for a directed graph or an undirected one, if for either."""
    asked = {
        flag(name, options[name]) == (name == "directed")
        for name in ("directed", "undirected")
        if name in options
    }
    if len(asked) > 1:
        raise InputError(
            "`directed` and `undirected` contradict each other; give one",
            options=["directed", "undirected"],
        )
    return asked.pop() if asked else None


def _direction_words(directed: bool | None) -> dict[str, str]:
    return {} if directed is None else {"directed" if directed else "undirected": ""}


def _file_recipe(path: Any, options: Mapping[str, Any], words: dict[str, Any]) -> FileRecipe:
    name = encoded("graph", path)
    if not name:
        raise InputError("the graph's name is empty; give a path, or a data set's name")
    if "extra_nodes" in options:
        raise InputError(
            "`extra_nodes` is for a graph in memory; list a file's nodes in the file",
            options=["extra_nodes"],
        )
    for option, value in options.items():
        if option in WEIGHTS:
            words[option] = rule_of(option, value)
            if is_array(value):
                raise InputError(
                    f"`{option}` can be an array only for a graph in memory; "
                    "name a column of the file",
                    options=[option],
                )
        elif option == "ends":
            words[option] = ends_text(value)
        elif option in ("header", "size_line") and isinstance(value, bool | np.bool_):
            words[option] = "yes" if value else "no"
        elif option in _FILE_OPTIONS:
            words[option] = value
    return FileRecipe(name, words)


def _array_recipe(
    edges: Edges, options: Mapping[str, Any], words: dict[str, Any], watch: Watch
) -> ArrayRecipe:
    columns: list[tuple[str, Array]] = []
    for option in (option for option in WEIGHTS if option in options):
        words[option] = rule_of(option, options[option])
        column = column_of(option, options[option], edges)
        if column is not None:
            # By number, since the two names may be alike, or numbers themselves.
            words[option] = f"{words[option].partition(':')[0]}:{len(columns) + 3}"
            columns.append((spell(column[0]), column[1]))
    for notice in edges.notices:
        watch.notice(notice)
    unused = list(edges.names()) if edges.expects_use and not columns else []
    if unused:
        watch.notice(
            f"{edges.arcs.source}: the edges' values ({', '.join(unused)}) were left unused; to "
            f'use them, pass activity="column:{unused[0]}", or probability="column:{unused[0]}" or '
            f'"share:{unused[0]}"'
        )
    arcs = edges.arcs.with_nodes(options["extra_nodes"]) if "extra_nodes" in options else edges.arcs
    if twin := text_twin(arcs.nodes or []):
        watch.notice(
            f"{arcs.source}: {twin} and {twin!r} are two nodes; if they are one, use one type"
        )
    return ArrayRecipe(arcs, distinct_labels(arcs.nodes or []), columns, words)
