"""Puts one call together: its options, its graph, and the tables that the caller holds."""

import numbers
import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from ._by_label import _ByLabel
from ._edges import is_instance
from ._errors import InputError
from ._frames import Frame, frame_of
from ._graph import graph_for
from ._nodes import spell
from ._options import GraphOptions, Path, Reading, chosen, encoded, is_path, new_call
from ._people import people_table
from ._records import NodeReach
from ._results import Outcome, Solution
from ._running import Watch
from ._strategy import Action, Strategy, checked_strategy, real, set_function, set_strategy

T = TypeVar("T")
PlanLike: TypeAlias = Mapping[Any, float] | Iterable[Hashable] | Solution | Path
NodesLike: TypeAlias = Iterable[Hashable] | Mapping[Any, bool] | Path
# Keys with their numbers, or with None where only keys are listed.
Entries: TypeAlias = list[tuple[Any, float | None]]

# The tables that only say who is in them, and those in which a text could be meant as a node.
_SETS = ("active", "exclude")
_LISTS = ("audience", "given", "include", "plan", *_SETS)
_TABLES = ("strategy", "costs", "people", *_LISTS)
_BUILT_IN = ("personal", "seeds")


class ProblemOptions(GraphOptions, total=False):
    strategy: Path | Strategy | Iterable[Action] | Callable[[Any, float], float] | None
    model: Literal["ic", "lt"] | None
    objective: Literal["activity", "influence"] | None
    audience: Mapping[Any, float] | Iterable[Hashable] | Path | None
    costs: Mapping[Any, float] | Path | None
    given: PlanLike | None
    active: NodesLike | None
    rounds: int | None
    ell: float | None
    delta: float | None


def _of_series(option: str, series: Any) -> Any:
    """A frame, a Series that serves as a dict, or a list. Numbers may be nodes or their values."""
    values = series.dropna().tolist()
    are_numbers = all(isinstance(value, numbers.Real | Decimal | np.bool_) for value in values)
    by_integers = all(isinstance(key, numbers.Integral) for key in series.index)
    may_be_marks = option in _SETS and are_numbers and set(values) <= {0, 1}
    are_marks = series.dtype.kind == "b" or (may_be_marks and series.index.name is not None)
    if are_numbers and values and (not by_integers or are_marks):
        return series
    are_digits = all(isinstance(value, str) and re.fullmatch(r"[\d.]+", value) for value in values)
    if series.index.name is not None and (are_numbers or are_digits):
        return series.to_frame()
    if are_numbers and values and (option not in _SETS or may_be_marks):
        raise TypeError(
            f"`{option}` is a Series of numbers, which may be nodes or their values; "
            "give its .tolist() or its .to_dict()"
        )
    return series.tolist()


def _entries(option: str, table: Any) -> Entries | Frame:
    """A frame is left to the reader of such files."""
    if isinstance(table, Solution):
        if option == "active":
            raise TypeError(
                "`active` cannot be a Solution, which does not know who joined; give those nodes, "
                "or pass it as `given` if its spreading is still to come"
            )
        table = table.plan
    if is_instance(table, "pandas", "Series"):
        table = _of_series(option, table)
    if is_instance(table, "pandas", "Series"):
        return _numbers(option, table.items())
    if frame := frame_of(table):
        return frame
    if hasattr(table, "__arrow_c_stream__") or hasattr(table, "__arrow_c_array__"):
        table = np.asarray(table)
    # The nodes of a networkx graph are a mapping too, to their attributes.
    if isinstance(table, Mapping) and not is_instance(
        table, "networkx.classes.reportviews", "NodeView"
    ):
        return _numbers(option, table.items())
    if option == "costs" or not isinstance(table, Iterable):
        kinds = "a dict" if option == "costs" else "a dict, a list"
        raise TypeError(
            f"`{option}` cannot be of type {type(table).__name__}; give {kinds} or a file's path"
        )
    if isinstance(table, np.ndarray) and table.dtype.kind == "b":
        raise TypeError(
            f"`{option}` cannot be a mask; give the nodes, such as np.flatnonzero(mask)"
        )
    return [(key, None) for key in table]


def _numbers(option: str, items: Iterable[tuple[Any, Any]]) -> Entries:
    return [
        (key, real(value, lambda: f"the number for {key!r} in `{option}`", [option]))  # noqa: B023
        for key, value in items
    ]


def _members(option: str, entries: Entries) -> list[Any]:
    """The keys whose number says yes. A plan's amounts do so too, for `exclude`."""
    for key, number in entries:
        if not (number is None or number in (0, 1) or (option == "exclude" and number > 0)):
            raise InputError(
                f"the number for {key!r} in `{option}` is {number}; give True or False, or a list",
                options=[option],
            )
    return [key for key, number in entries if number != 0]


class Problem:
    """Checks what it can before it loads the graph."""

    def __init__(
        self, command: str, source: Any, own: Mapping[str, Any], options: Mapping[str, Any]
    ) -> None:
        self._watch = Watch(options)
        given = {name: value for name, value in own.items() if value is not None}
        given |= chosen(options, ProblemOptions)
        held = {
            name: given.pop(name) for name in _TABLES if name in given and not is_path(given[name])
        }
        offers = held.pop("strategy", None)
        strategy = None if offers is None else frame_of(offers) or checked_strategy(offers)
        people = held.pop("people", None)
        tables = {name: _entries(name, table) for name, table in held.items()}
        group_by = given.get("group_by")
        if group_by is not None and people is None and "people" not in given:
            people = source.nodes if is_instance(source, "networkx", "Graph") else None
        if people is not None:
            tables["people"], given["group_by"] = people_table(people, group_by)
        words = {
            name: value for name, value in given.items() if name not in Reading.__annotations__
        }
        new_call(command, words)

        files = {os.fsdecode(given[name]) for name in _TABLES if name in given}
        encoding = chosen(options, Reading).get("encoding")
        if files - {*_BUILT_IN} and not is_path(source):
            options = {**options, "encoding": None}  # It is for those files alone.
        self.graph = graph_for(source, options, self._watch)
        words |= self.graph._rules | ({} if encoding is None else {"encoding": encoding})
        self.call = new_call(command, words)
        self._nodes = self.graph._nodes
        for name in _LISTS:
            path = words.get(name)
            if isinstance(path, str) and path in self.graph and not os.path.exists(path):
                raise InputError(
                    f"`{name}` takes a text for a path; for the node, give [{path!r}]",
                    options=[name],
                )
        self._actions_are_nodes = callable(strategy) or (
            strategy is None and os.fsdecode(words.get("strategy", "personal")) in _BUILT_IN
        )
        if isinstance(strategy, Strategy):
            set_strategy(self.call, strategy, self._nodes)
        elif isinstance(strategy, Frame):
            self._set_table("strategy", strategy)
        elif strategy is not None:
            labels = map(self.graph._native.label, range(self.graph.node_count))
            set_function(self.call, strategy, labels, self._nodes)
        for name, entries in tables.items():
            self._set_table(name, entries)

    def _set_table(self, name: str, entries: Entries | Frame) -> None:
        if isinstance(entries, Frame):
            self.call.set_frame(name, entries.as_csv(self._nodes))
            return
        role = f"`{name}`"

        def number(node: Any) -> int:
            return self._nodes.number(node, role, [name])

        def action(key: Any) -> str:
            return self._nodes.label(key, role, [name]) if self._actions_are_nodes else spell(key)

        if name == "audience":
            self.call.set_audience(
                [(number(node), 1 if weight is None else weight) for node, weight in entries]
            )
        elif name == "active":
            self.call.set_active(sorted(set(map(number, _members(name, entries)))))
        elif name == "exclude":
            self.call.set_exclude(sorted(set(map(action, _members(name, entries)))))
        else:
            getattr(self.call, f"set_{name}")([(action(key), amount) for key, amount in entries])

    def add_plan(self, name: str, plan: PlanLike) -> None:
        """For a row of `compare`."""
        if not is_path(plan):
            self._set_table("plan", _entries("plan", plan))
        self.call.name_plan(name, encoded("plan", plan) if is_path(plan) else b"")

    def _action(self, name: str) -> Any:
        return self._nodes.node(name) if self._actions_are_nodes else name

    def _keyed(self, column: str, table: dict[Any, T]) -> dict[Any, T]:
        """`column` is "action" or "node"."""
        has_integers = self._nodes.integer_labels(len(self.graph))[0]
        is_by_node = column == "node" or self._actions_are_nodes
        return _ByLabel(table) if has_integers and is_by_node else table

    def run(self, make: Callable[[Outcome], T]) -> T:
        """Runs the command, and has `make` turn what it printed into a result."""
        earlier = list(self._watch.notices)

        def work() -> T:
            self.call.run(self.graph._native)
            text, json, reached = self.call.outcome()
            notices = (*earlier, *self.call.notices())
            nodes = {self._nodes.numbered(row[0]): NodeReach(*row[1:]) for row in reached}
            ids = ("node", "action") if self._actions_are_nodes else ("node",)
            integers = ids if self._nodes.integer_labels(len(self.graph))[1] else ()
            return make(Outcome(text, json, notices, self._action, nodes, self._keyed, integers))

        return self._watch.run(self.call, work, is_result=True)

    def baseline(self, name: str) -> dict[Any, float]:
        plan = self._watch.run(self.call, lambda: self.call.baseline(self.graph._native, name))
        return self._keyed("action", {self._action(action): amount for action, amount in plan})
