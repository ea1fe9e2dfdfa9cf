"""The parts of a result. Their fields have the names that the program's JSON gives them."""

from dataclasses import dataclass
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Interval:
    """An estimate, and limits within which the true value lies."""

    estimate: float
    low: float
    high: float


@dataclass(frozen=True)
class Estimate(Interval):
    """A mean over simulated cascades. Its limits are proved with `gamma`, and else approximate."""

    standard_error: float


@dataclass(frozen=True)
class Guarantee:
    """With probability `confidence`, the plan's value lies in its interval, no plan is worth more
    than `optimum_at_most`, and the plan is worth at least `ratio` times the best one."""

    ratio: float
    optimum_at_most: float
    confidence: float


@dataclass(frozen=True)
class Target:
    """The `value` to reach, and whether the plan is proved to be worth it. No plan that spends less
    than `budget_at_least` is, which may be infinite. `share_reaching` is of single campaigns, or
    None after a limit."""

    value: float
    reached: bool
    budget_at_least: float
    share_reaching: float | None


class Outcomes(NamedTuple):
    """Percentiles of what a single campaign is worth."""

    p5: float
    p25: float
    p50: float
    p75: float
    p95: float


class GroupReach(NamedTuple):
    """How many of a group are expected to end active. Those who are in none form the group ""."""

    group: str
    size: int
    active: float
    share: float


class Scenario(NamedTuple):
    """A plan's value under a probability, and its share of what the plan made for it adds."""

    planned_for: str
    scored_under: str
    value: float
    share_of_own: float | None


class PlanStep(NamedTuple):
    """One step of a plan, with the totals up to it."""

    action: Any
    spent: float
    value: float


class RoundTotal(NamedTuple):
    """The means up to and including a round of spreading. Seeds are round 0."""

    round: int
    spread: float
    value: float


class NodeReach(NamedTuple):
    """A node's chances of being a seed and of ending active, and its mean round if it does."""

    seeded: float
    active: float
    round: float


class ComparisonRow(NamedTuple):
    """One algorithm at one budget. Only the solvers prove a ratio."""

    budget: float
    algorithm: str
    value: float
    low: float
    high: float
    ratio: float | None
