"""What can be bought, and how spending on it makes nodes seeds."""

import inspect
import math
import numbers
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _core
from ._edges import lists_nodes
from ._errors import InputError
from ._nodes import Nodes, spell

Curve: TypeAlias = Literal["linear", "quadratic", "geometric"]


@dataclass(frozen=True)
class Action:
    """Something to spend on, which reaches some nodes.

    An amount x seeds each of them with the chance y = min(1, rate * x) if the curve is "linear",
    2y - y^2 if it is "quadratic", and 1 - (1 - rate)^x if it is "geometric". `curve` and `rate` may
    be dicts by node. The action never gets more than its `cap`.
    """

    name: str
    nodes: Collection[Hashable]
    curve: Curve | Mapping[Any, Curve] = "linear"
    rate: float | Mapping[Any, float] = 1
    cap: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or spell(self.name) != self.name:
            raise TypeError(f"an action's name cannot be {self.name!r:.60}; give a short text")
        if isinstance(self.nodes, Mapping) or not lists_nodes(self.nodes):
            raise TypeError(
                f"the nodes of action {self.name!r} cannot be {self.nodes!r:.60}; give a list"
            )
        object.__setattr__(self, "nodes", tuple(self.nodes))


@dataclass(frozen=True)
class Strategy:
    """The actions on offer. It belongs to no graph, and fits any that has its nodes.

    Without `h`, each action tries its nodes independently of the others. With it, the actions'
    curves and rates are not used, and h(node, amounts) is the chance that the node is a seed.
    `amounts` is a dict of the actions that reach the node; any other action of the strategy reads
    as 0. h must be monotone and have diminishing returns, for the guarantee rests on that.
    """

    actions: Collection[Action]
    h: Callable[[Any, Mapping[str, float]], float] | None = None

    def __post_init__(self) -> None:
        actions = tuple(self.actions) if isinstance(self.actions, Iterable) else (None,)
        if not all(isinstance(action, Action) for action in actions):
            raise TypeError("a strategy's actions must be a list of actimax.Action")
        if self.h is not None and not _takes_two(self.h):
            raise TypeError(f"`h` cannot be {self.h!r:.60}; give a function h(node, amounts)")
        object.__setattr__(self, "actions", actions)


def _takes_two(function: Any) -> bool:
    try:
        inspect.signature(function).bind(None, None)
    except TypeError:
        return False
    except ValueError:  # A compiled function may not tell.
        pass
    return not isinstance(function, type)


def checked_strategy(strategy: Any) -> Strategy | Callable[[Any, float], float]:
    """For any `strategy` but a name or a path."""
    if isinstance(strategy, list | tuple):
        return Strategy(strategy)
    if not isinstance(strategy, Strategy) and not _takes_two(strategy):
        raise TypeError(
            f'`strategy` cannot be {strategy!r:.60}; give "personal", "seeds", a file\'s path, '
            "a data frame, a list of actimax.Action, an actimax.Strategy, "
            "or a function h(node, amount)"
        )
    checked: Strategy | Callable[[Any, float], float] = strategy
    return checked


class _Amounts(dict[str, float]):
    """The amounts that reach one node."""

    __slots__ = ("known",)
    known: Collection[str]

    def __missing__(self, action: str) -> float:
        if action not in self.known:
            raise KeyError(action)
        return 0.0


def real(value: Any, role: Callable[[], str], options: Iterable[str] = ()) -> float:
    """`role` says what the value is, should it be no number."""
    if not isinstance(value, float | int | numbers.Real | Decimal | np.bool_):
        raise InputError(f"{role()} is {value!r:.60}; give a number", options=options)
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _chance(value: object, node: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return real(value, lambda: f"what the strategy's function returned for node {node!r}")


def _of_node(setting: Any, node: Hashable, what: str, action: Action) -> Any:
    if not isinstance(setting, Mapping):
        return setting
    if node not in setting:
        raise InputError(f"action {action.name!r} has no {what} for its node {node!r}")
    return setting[node]


def _row(action: Action, nodes: Nodes) -> tuple[str, list[tuple[int, str, float]], float]:
    role = f"action {action.name!r}"
    targets = [
        (
            nodes.number(node, role),
            spell(_of_node(action.curve, node, "curve", action)),
            real(_of_node(action.rate, node, "rate", action), lambda: f"the rate of {role}"),
        )
        for node in action.nodes
    ]
    cap = math.inf if action.cap is None else real(action.cap, lambda: f"the cap of {role}")
    return action.name, targets, cap


def set_strategy(call: _core.Call, strategy: Strategy, nodes: Nodes) -> None:
    h = strategy.h
    known = {action.name for action in strategy.actions}

    def chance(label: str, pairs: list[tuple[str, float]]) -> float:
        assert h is not None
        node = nodes.node(label)
        amounts = _Amounts(pairs)
        amounts.known = known
        return _chance(h(node, amounts), node)

    rows = [_row(action, nodes) for action in strategy.actions]
    call.set_strategy(rows, None if h is None else chance)


def set_function(
    call: _core.Call, h: Callable[[Any, float], float], labels: Iterable[str], nodes: Nodes
) -> None:
    """One action a node, up to 1, like "personal" but with the caller's curve."""

    def chance(label: str, pairs: list[tuple[str, float]]) -> float:
        node = nodes.node(label)
        return _chance(h(node, pairs[0][1]), node)

    rows = [(label, [(number, "linear", 1.0)], 1.0) for number, label in enumerate(labels)]
    call.set_strategy(rows, chance)
