"""Splits a budget over a social network, and proves how close the plan is to the best one.

    result = actimax.solve(networkx.les_miserables_graph(), budget=3, activity="weight")
    result.plan, result.value.estimate, result.guarantee.ratio

Start with `solve`, `evaluate` and `Graph`.
"""

from ._by_label import _ByLabel
from ._commands import baseline_plan, compare, datasets, evaluate, rank, solve
from ._core import version as __version__
from ._errors import Error, InputError, LimitError, Notice
from ._graph import Graph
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
from ._results import Comparison, Evaluation, Ranking, Solution
from ._strategy import Action, Strategy

__all__ = [
    "Action",
    "Comparison",
    "ComparisonRow",
    "Error",
    "Estimate",
    "Evaluation",
    "Graph",
    "GroupReach",
    "Guarantee",
    "InputError",
    "Interval",
    "LimitError",
    "NodeReach",
    "Notice",
    "Outcomes",
    "PlanStep",
    "Ranking",
    "RoundTotal",
    "Scenario",
    "Solution",
    "Strategy",
    "Target",
    "__version__",
    "baseline_plan",
    "compare",
    "datasets",
    "evaluate",
    "rank",
    "solve",
]

# Tracebacks, help() and pickles then use the public names, which stay.
for _name in (*__all__, _ByLabel.__name__):
    if _name != "__version__":
        globals()[_name].__module__ = __name__
