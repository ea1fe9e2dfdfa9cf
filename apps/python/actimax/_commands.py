"""The package's functions."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from ._nodes import spell
from ._options import Path, check_keywords, flag, is_path, new_call, output_path
from ._problem import PlanLike, Problem, ProblemOptions
from ._results import Comparison, Evaluation, Solution
from ._running import Watch, interruptible

if TYPE_CHECKING:
    from typing_extensions import Unpack


@interruptible
def solve(
    graph: Any,
    budget: float = 10,
    *,
    step: float | None = None,
    method: Literal["certified", "sandwich"] = "certified",
    epsilon: float = 0.1,
    ratio: float | None = None,
    samples: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Solution:
    """Finds a plan, its value, and a proof of how good it is.

    Ctrl-C raises KeyboardInterrupt, whose `result` is the Solution so far, or None without one.

    Args:
        graph: A Graph, or any source that Graph takes, with its options as further keywords:
            probability, activity, undirected, reverse and so on.
        budget: The most to spend.
        step: Amounts are multiples of this: 0.2, or 1 with strategy="seeds".
        strategy: "personal" (an amount x seeds its node with the chance 2x - x^2; the default),
            "seeds" (x), a function h(node, x), a list of Action, a Strategy, a frame or a file.
        model: "ic" (independent cascade, the default) or "lt" (linear threshold).
        objective: "activity" (the strength of the arcs between active nodes; the default) or
            "influence" (their number).
        audience: Who counts: a dict of weights by node, a list of nodes, a frame or a file.
        costs: The price of one unit: a dict by action, a frame or a file. Others cost 1.
        given: A plan already carried out. It takes none of the budget.
        rounds: Counts only who is active within so many rounds. Seeds are round 0.
        method: "certified", or the paper's "sandwich".
        epsilon: Smaller buys a better plan and a tighter proof.
        ratio: Goes on until the plan is proved to reach this share of the best.
        samples: A fixed pool size in place of the stopping rule.
        delta, ell: The chance that a claim is wrong: by default arcs^-ell, but at most 0.01.
        seed: The same seed gives the same answer, on any number of threads. 1 by default.
        threads: Every core by default.
        max_memory: Bytes, or a size such as "8G". What is free by default.
        time_limit: Seconds, loading included.
        cancel: A threading.Event that ends the solve with the plan so far.
        progress: False shows none, where a terminal or a notebook would.
        output, report: Files to write: the plan as CSV, and a page with charts.

    Raises:
        InputError: The graph, a file or an option is wrong.
        LimitError: A limit left no result.
    """
    check_keywords(solve, options, ProblemOptions)
    own = {"budget": budget, "step": step, "method": method, "epsilon": epsilon}
    own |= {"ratio": ratio, "samples": samples, **_files(output=output, report=report)}
    return Problem("solve", graph, own, options).run(Solution._of)


@interruptible
def evaluate(
    graph: Any,
    plan: PlanLike,
    *,
    runs: int | None = None,
    gamma: float | None = None,
    nodes: bool | Path = False,
    report: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Evaluation:
    """Scores any plan by simulation.

    Args:
        graph: As for `solve`.
        plan: A dict of amounts, a list of actions to fill, a Solution, a frame or a file.
        runs: Cascades to simulate, 2000 by default.
        gamma: In place of `runs`: goes on until the relative error is proved to be at most this.
        nodes: True fills the result's `nodes`; a path also writes them as CSV.
        report: A page with charts to write.
        options: Those of `solve` for the graph, the problem and the run. A Solution does not
            bring its own, so give the same strategy, model and weights again.
    """
    check_keywords(evaluate, options, ProblemOptions)
    if plan is None:
        raise TypeError("`plan` cannot be None; give a dict, a list or a file's path")
    files = _files(report=report, nodes=nodes if is_path(nodes) else None)
    wants_nodes = is_path(nodes) or flag("nodes", nodes)
    own = {"plan": plan, "runs": runs, "gamma": gamma, **files}
    problem = Problem("evaluate", graph, own, options)
    if wants_nodes:
        problem.call.want_nodes()
    return problem.run(Evaluation._of)


@interruptible
def compare(
    graph: Any,
    budgets: Iterable[float] | float = (10, 20, 30),
    *,
    step: float | None = None,
    method: Literal["certified", "sandwich"] = "certified",
    epsilon: float = 0.1,
    samples: int | None = None,
    runs: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Comparison:
    """Sets the solver against influence maximization, highest degree and random spending.

    Every plan is scored by the same `runs` simulations. With method="sandwich", the paper's method
    runs as well. The other options are those of `solve`.
    """
    check_keywords(compare, options, ProblemOptions)
    listed = budgets if isinstance(budgets, Iterable) and not is_path(budgets) else [budgets]
    own = {"budgets": ",".join(map(str, listed)), "step": step, "method": method}
    own |= {"epsilon": epsilon, "samples": samples, "runs": runs}
    own |= _files(output=output, report=report)
    return Problem("compare", graph, own, options).run(Comparison._of)


@interruptible
def baseline_plan(
    graph: Any,
    baseline: Literal["degree", "random"],
    budget: float = 10,
    *,
    step: float | None = None,
    **options: Unpack[ProblemOptions],
) -> dict[Any, float]:
    """A plan made without sampling, for `evaluate`. The options are those of `solve`.

    "degree" fills the actions in turn, by the out-degree of their nodes. "random" gives each step
    to an action drawn at random.
    """
    check_keywords(baseline_plan, options, ProblemOptions)
    own = {"budget": budget, "step": step}
    return Problem("solve", graph, own, options).baseline(spell(baseline))


def datasets() -> list[dict[str, Any]]:
    """The data sets that can be given by name. Each is downloaded when it is first used."""
    call = new_call("download", {})
    Watch({}).run(call, lambda: call.run(None))
    listed: list[dict[str, Any]] = json.loads(call.outcome()[1])["datasets"]
    return listed


def _files(**paths: Any) -> dict[str, Any]:
    return {name: output_path(name, path) for name, path in paths.items()}
