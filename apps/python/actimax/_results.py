"""What the calls return. Each is made from the JSON and the text that the program prints."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypeVar

from ._display import Table, as_html, data_frame
from ._records import ComparisonRow, Estimate, Guarantee, Interval, NodeReach, PlanStep, RoundTotal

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
            if "action" in entry:
                name = entry["action"]
                entry["action"] = actions[name] = outcome.action(name)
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
        """The result's main table, or the one named like an attribute: "steps", "by_round"."""
        return data_frame(self._tables(), table, self._integer_columns)

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return as_html(self._text, *next(iter(self._tables().values())))


@dataclass(frozen=True, repr=False, kw_only=True)
class Solution(_Result):
    """A plan, its value, and a proof of how good it is.

    Attributes:
        plan: The amount for each action, largest first. With `given`, only the new amounts.
        spent: The sum of cost times amount.
        value: From draws that did not build the plan. With `given`, of the two together.
        guarantee: The proof.
        steps: The plan in greedy's order, with running totals.
        given: What the given plan is worth alone, if there is one.
        stopped_by: "converged", or the limit that ended the solve. The proof holds either way.
        notices: What was also said in warnings.
    """

    plan: dict[Any, float]
    spent: float
    value: Interval
    guarantee: Guarantee
    steps: tuple[PlanStep, ...]
    given: Interval | None

    @classmethod
    def _of(cls, outcome: Outcome) -> Solution:
        document, common = cls._read(outcome)
        plan = {entry["action"]: entry["amount"] for entry in document["plan"]}
        return cls(
            plan=outcome.keyed("action", plan),
            spent=document["spent"],
            value=_record(Interval, document["value"]),
            guarantee=_record(Guarantee, document["guarantee"]),
            steps=tuple(_record(PlanStep, step) for step in document["steps"]),
            given=document["given"] and _record(Interval, document["given"]),
            **common,
        )

    def _tables(self) -> dict[str, Table]:
        return {
            "plan": (("action", "amount"), list(self.plan.items())),
            "steps": (PlanStep._fields, self.steps),
        }


@dataclass(frozen=True, repr=False, kw_only=True)
class Evaluation(_Result):
    """What a plan is worth, by simulation.

    Attributes:
        value: Of the objective.
        spread: The number of active nodes, whatever the audience.
        spent: The sum of cost times amount, without the given plan.
        runs: The cascades or samples behind the estimates.
        by_round: Running totals from round 0. Empty with `gamma`, unless with `nodes`.
        nodes: With nodes=True, each node that was ever active, likeliest first.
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
            **common,
        )

    def _tables(self) -> dict[str, Table]:
        both = {"value": self.value, "spread": self.spread}
        reached = [(node, *reach) for node, reach in self.nodes.items()]
        return {
            "value": (
                ("quantity", *Estimate.__match_args__),
                [(name, *vars(estimate).values()) for name, estimate in both.items()],
            ),
            "by_round": (RoundTotal._fields, self.by_round),
            "nodes": (("node", *NodeReach._fields), reached),
        }


@dataclass(frozen=True, repr=False, kw_only=True)
class Comparison(_Result):
    """The solver against the baselines: `rows` has one for each budget and algorithm."""

    rows: tuple[ComparisonRow, ...]

    @classmethod
    def _of(cls, outcome: Outcome) -> Comparison:
        document, common = cls._read(outcome)
        return cls(rows=tuple(_record(ComparisonRow, row) for row in document["rows"]), **common)

    def _tables(self) -> dict[str, Table]:
        return {"rows": (ComparisonRow._fields, self.rows)}
