"""What the calls return. Each is made from the JSON and the text that the program prints."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypeVar

from ._display import Table, as_html, data_frame
from ._records import (
    ComparisonRow,
    Estimate,
    GroupReach,
    Guarantee,
    Interval,
    NodeReach,
    Outcomes,
    PlanStep,
    RoundTotal,
    Scenario,
    Target,
)

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")
StoppedBy: TypeAlias = Literal["converged", "samples", "memory", "time", "interrupt"]


class Outcome(NamedTuple):
    """What a command printed, and the caller's object for each action's name."""

    text: str
    json: str
    notices: tuple[str, ...]
    action: Callable[[str], Any]
    nodes: dict[Any, NodeReach]
    # Turns a dict by "action" or "node" into the one that the result holds.
    keyed: Callable[[str, dict[Any, Any]], dict[Any, Any]] = lambda _, table: table
    integer_columns: tuple[str, ...] = ()


def _record(kind: type[T], entry: dict[str, Any]) -> T:
    """An entry's other fields are left to `to_dict`."""
    return kind(*(entry[name] for name in vars(kind)["__match_args__"]))


def _target(entry: dict[str, Any]) -> Target:
    """JSON has no infinity."""
    least = entry["budget_at_least"]
    return _record(Target, entry | {"budget_at_least": math.inf if least is None else least})


def _plan(entry: dict[str, Any], outcome: Outcome, column: str = "amount") -> dict[Any, Any]:
    """By action, for those that have the column."""
    rows = (row for row in entry["plan"] if row.get(column) is not None)
    return outcome.keyed("action", {row["action"]: row[column] for row in rows})


@dataclass(frozen=True, repr=False, kw_only=True)
class _Result:
    stopped_by: StoppedBy
    notices: tuple[str, ...] = field(compare=False)
    _text: str = field(compare=False)
    _json: str = field(compare=False)
    _actions: dict[str, Any] = field(compare=False)
    # The columns of labels that pandas would read from a file as integers.
    _integer_columns: tuple[str, ...] = field(default=(), compare=False)

    @staticmethod
    def _read(outcome: Outcome) -> tuple[dict[str, Any], dict[str, Any]]:
        """The document with the caller's objects as its actions, and the fields above."""
        actions: dict[str, Any] = {}

        def with_object(entry: dict[str, Any]) -> dict[str, Any]:
            for key in entry.keys() & {"action", "node"}:
                name = entry[key]
                entry[key] = actions[name] = outcome.action(name)
            return entry

        document = json.loads(outcome.json, object_hook=with_object)
        return document, {
            "stopped_by": document["stopped_by"],
            "notices": outcome.notices,
            "_text": outcome.text,
            "_json": outcome.json,
            "_actions": actions,
            "_integer_columns": outcome.integer_columns,
        }

    def to_dict(self) -> dict[str, Any]:
        """The program's JSON as a new dict, with your own node objects as the actions."""
        return self._read(Outcome("", self._json, (), self._actions.__getitem__, {}))[0]

    def to_json(self) -> str:
        """The program's JSON, in which actions are text. `actimax evaluate --plan` reads it."""
        return self._json

    def _tables(self) -> dict[str, Table]:
        """Each with its columns' names. The first is the one to show."""
        raise NotImplementedError

    def to_pandas(self, table: str | None = None) -> pd.DataFrame:
        """The result's main table, or the one named like an attribute, such as "groups"."""
        return data_frame(self._tables(), table, self._integer_columns)

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        tables = self._tables()
        groups = [tables["groups"]] if tables.get("groups", ((), ()))[1] else []
        return as_html(self._text, [next(iter(tables.values())), *groups])


@dataclass(frozen=True, repr=False, kw_only=True)
class _PlanResult(_Result):
    """The defaults here and below are what a result has that an earlier version pickled."""

    total: float | None = None
    already: float = 0.0
    added: Interval | None = None
    outcomes: Outcomes | None = None
    groups: tuple[GroupReach, ...] = ()

    @staticmethod
    def _reach(document: dict[str, Any]) -> dict[str, Any]:
        """The fields above."""
        return {
            "total": document["total"],
            "already": document["already"] or 0.0,
            "added": document["added"] and _record(Interval, document["added"]),
            "outcomes": document["outcomes"] and _record(Outcomes, document["outcomes"]),
            "groups": tuple(_record(GroupReach, group) for group in document["groups"] or ()),
        }

    def _reach_tables(self) -> dict[str, Table]:
        return {
            "outcomes": (Outcomes._fields, [self.outcomes] if self.outcomes else []),
            "groups": (GroupReach._fields, self.groups),
        }


@dataclass(frozen=True, repr=False, kw_only=True)
class Solution(_PlanResult):
    """A plan, its value, and a proof of how good it is.

    Attributes:
        plan: The amount for each action, largest first. With `given`, only the new amounts.
        spent: The sum of cost times amount.
        value: From draws that did not build the plan. With `given`, of the two together.
        guarantee: The proof.
        steps: The plan in greedy's order, with running totals.
        given: What the given plan is worth alone, if there is one.
        target: Whether the target is reached and what it takes, if there is one.
        contributions: By action, an estimate of what is lost if it alone is dropped. None if a
            limit left no room for them.
        names: By action, the name that `people` has for it, or None without any.
        total: The value if everyone were active.
        already, added: With `active`, the exact value of those nodes, and `value` beyond it.
        outcomes: Of single campaigns, with a target, `group_by`, `runs` or a report.
        groups: The reach in each group of `group_by`.
        stopped_by: "converged", or the limit that ended the solve. The proof holds either way.
        notices: What was also said in warnings.
    """

    plan: dict[Any, float]
    spent: float
    value: Interval
    guarantee: Guarantee
    steps: tuple[PlanStep, ...]
    given: Interval | None
    target: Target | None = None
    contributions: dict[Any, float] | None = None
    names: dict[Any, str] | None = None

    @classmethod
    def _of(cls, outcome: Outcome) -> Solution:
        document, common = cls._read(outcome)
        contributions = _plan(document, outcome, "contribution")
        return cls(
            plan=_plan(document, outcome),
            spent=document["spent"],
            value=_record(Interval, document["value"]),
            guarantee=_record(Guarantee, document["guarantee"]),
            steps=tuple(_record(PlanStep, step) for step in document["steps"]),
            given=document["given"] and _record(Interval, document["given"]),
            target=document["target"] and _target(document["target"]),
            contributions=contributions if len(contributions) == len(document["plan"]) else None,
            names=_plan(document, outcome, "name") or None,
            **cls._reach(document),
            **common,
        )

    def _tables(self) -> dict[str, Table]:
        every = {"amount": self.plan, "contribution": self.contributions, "name": self.names}
        columns = {name: column for name, column in every.items() if column is not None}
        rows = [(key, *(column.get(key) for column in columns.values())) for key in self.plan]
        return {
            "plan": (("action", *columns), rows),
            "steps": (PlanStep._fields, self.steps),
            **self._reach_tables(),
        }


@dataclass(frozen=True, repr=False, kw_only=True)
class Evaluation(_PlanResult):
    """What a plan is worth, by simulation.

    Attributes:
        value: Of the objective.
        spread: The number of active nodes, whatever the audience.
        spent: The sum of cost times amount, without the given plan.
        runs: The cascades or samples behind the estimates.
        by_round: Running totals from round 0. Empty with `gamma`, unless with `nodes`.
        nodes: With nodes=True, each node that was ever active, likeliest first.
        outcomes: Of single campaigns. None whenever `by_round` is empty.
        total, already, added, groups: As in a Solution.
        stopped_by: "converged", or the limit that ended the simulation.
        notices: What was also said in warnings.
    """

    value: Estimate
    spread: Estimate
    spent: float
    runs: int
    by_round: tuple[RoundTotal, ...]
    nodes: dict[Any, NodeReach]

    @classmethod
    def _of(cls, outcome: Outcome) -> Evaluation:
        document, common = cls._read(outcome)
        return cls(
            value=_record(Estimate, document["value"]),
            spread=_record(Estimate, document["spread"]),
            spent=document["spent"],
            runs=document["runs"],
            by_round=tuple(_record(RoundTotal, total) for total in document["by_round"]),
            nodes=outcome.keyed("node", outcome.nodes),
            **cls._reach(document),
            **common,
        )

    def _tables(self) -> dict[str, Table]:
        estimates = {"value": vars(self.value), "spread": vars(self.spread)}
        if self.added is not None:
            estimates["added"] = vars(self.value) | vars(self.added)
        reached = [(node, *reach) for node, reach in self.nodes.items()]
        return {
            "value": (
                ("quantity", *Estimate.__match_args__),
                [(name, *estimate.values()) for name, estimate in estimates.items()],
            ),
            "by_round": (RoundTotal._fields, self.by_round),
            "nodes": (("node", *NodeReach._fields), reached),
            **self._reach_tables(),
        }


@dataclass(frozen=True, repr=False, kw_only=True)
class Comparison(_Result):
    """The solver against the baselines, or its plans under several probabilities.

    Attributes:
        rows: One for each budget, algorithm and seed.
        seeds: Each row's seed.
        seconds: The time that it took to make each row's plan, or None for one of yours.
        plans: Each row's plan.
        scenarios: With `probabilities`, in place of the rows: each plan under each of them.
        plan_for: Those plans, by their `planned_for`.
        safest: The `planned_for` of the plan whose lowest share is highest.
    """

    rows: tuple[ComparisonRow, ...]
    seeds: tuple[int, ...] = ()
    seconds: tuple[float | None, ...] = field(default=(), compare=False)
    plans: tuple[dict[Any, float], ...] = field(default=(), hash=False)
    scenarios: tuple[Scenario, ...] = ()
    plan_for: dict[str, dict[Any, float]] | None = field(default=None, hash=False)
    safest: str | None = None

    @classmethod
    def _of(cls, outcome: Outcome) -> Comparison:
        document, common = cls._read(outcome)
        rows, planned = document["rows"], document.get("plans") or ()
        return cls(
            rows=tuple(_record(ComparisonRow, row) for row in rows),
            seeds=tuple(row["seed"] for row in rows),
            seconds=tuple(row["seconds"] for row in rows),
            plans=tuple(_plan(row, outcome) for row in rows),
            scenarios=tuple(_record(Scenario, row) for row in document.get("scenarios") or ()),
            plan_for={row["planned_for"]: _plan(row, outcome) for row in planned} or None,
            safest=document.get("safest"),
            **common,
        )

    def _tables(self) -> dict[str, Table]:
        document = json.loads(self._json)
        # A result that an earlier version pickled has neither the later columns nor a summary.
        columns = (*ComparisonRow._fields, "standard_error", "seed", "seconds")
        summary = ("budget", "algorithm", "seeds", "mean", "deviation", "lowest", "highest")
        beyond = ("low", "high", "standard_error", "without_plan")
        scenarios = {"scenarios": (*Scenario._fields, *beyond)}
        # A key keeps the first place that it had.
        tables = (scenarios if self.scenarios else {}) | {"rows": columns, "summary": summary}
        return {
            name: (names, [[row.get(at) for at in names] for row in document.get(name) or ()])
            for name, names in (tables | scenarios).items()
        }


@dataclass(frozen=True, repr=False, kw_only=True)
class Ranking(_Result):
    """Every node's expected spread as the only seed.

    Attributes:
        spread: By node, largest first. The node itself counts.
        standard_error: Of each spread.
        runs: The cascades from each node.
        stopped_by: "converged", or the limit that ended the simulation.
        notices: What was also said in warnings.
    """

    spread: dict[Any, float]
    standard_error: dict[Any, float]
    runs: int

    @classmethod
    def _of(cls, outcome: Outcome) -> Ranking:
        document, common = cls._read(outcome)
        spread, error = (
            outcome.keyed("node", {row["node"]: row[column] for row in document["nodes"]})
            for column in ("spread", "standard_error")
        )
        return cls(spread=spread, standard_error=error, runs=document["runs"], **common)

    def _tables(self) -> dict[str, Table]:
        rows = [(node, spread, self.standard_error[node]) for node, spread in self.spread.items()]
        return {"nodes": (("node", "spread", "standard_error"), rows)}
