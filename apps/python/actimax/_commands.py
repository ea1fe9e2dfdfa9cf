"""The package's functions."""

from __future__ import annotations

import json
import numbers
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from ._graph import Graph
from ._nodes import spell
from ._options import GraphOptions, Path, check_keywords, flag, is_path, new_call, output_path
from ._problem import NodesLike, PlanLike, Problem, ProblemOptions
from ._results import Comparison, Evaluation, Ranking, Solution
from ._running import Watch, interruptible
from ._weights import is_array, rule_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Default(int):
    """A number that can be told from an equal one of the caller's."""


# A target and several probabilities each have another default, which the program knows.
_BUDGET = _Default(10)
_BUDGETS = (_BUDGET, 20, 30)


@interruptible
def solve(
    graph: Any,
    budget: float | None = _BUDGET,
    *,
    target: float | str | None = None,
    exclude: NodesLike | Solution | None = None,
    include: PlanLike | None = None,
    people: Any = None,
    group_by: str | None = None,
    step: float | None = None,
    method: Literal["certified", "sandwich"] = "certified",
    epsilon: float = 0.1,
    ratio: float | None = None,
    samples: int | None = None,
    runs: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    charts: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Solution:
    """Finds a plan, its value, and a proof of how good it is.

    Ctrl-C raises KeyboardInterrupt, whose `result` is the Solution so far, or None without one.

    Args:
        graph: A Graph, or any source that Graph takes, with its options as further keywords:
            probability, activity, undirected, reverse and so on.
        budget: The most to spend. With a `target` there is no limit unless you give one.
        target: Spends the least that is proved to be worth this: a value, or a share of the total
            such as "30%".
        step: Amounts are multiples of this: 0.2, or 1 with strategy="seeds".
        strategy: "personal" (an amount x seeds its node with the chance 2x - x^2; the default),
            "seeds" (x), a function h(node, x), a list of Action, a Strategy, a frame or a file.
        model: "ic" (independent cascade, the default) or "lt" (linear threshold).
        objective: "activity" (the strength of the arcs between active nodes; the default) or
            "influence" (their number).
        audience: Who counts: a dict of weights by node, a list of nodes, a frame or a file.
        costs: The price of one unit: a dict by action, a frame or a file. Others cost 1.
        given: A plan already carried out. It takes none of the budget.
        active: Nodes that are active already, and whose spreading is over: a list, a dict or a
            Series of True and False, a frame or a file. They count in the value, and get nothing.
        exclude: Actions that get nothing, in the same forms or as a Solution.
        include: A plan that the answer must contain and pay for, as `evaluate` takes it.
        rounds: Counts only who is active within so many rounds. Seeds are round 0.
        people: A frame or a file with a row for each node, or a dict or a Series that gives each
            node its group or a dict of attributes. A column "name" appears beside the labels.
        group_by: The column of `people` to show the reach by, or a networkx graph's attribute.
        method: "certified", or the paper's "sandwich".
        epsilon: Smaller buys a better plan and a tighter proof.
        ratio: Goes on until the plan is proved to reach this share of the best.
        samples: A fixed pool size in place of the stopping rule.
        runs: Simulates so many single campaigns for `outcomes` and `groups`. A target, groups and
            a report do so without it.
        delta, ell: The chance that a claim is wrong: by default arcs^-ell, but at most 0.01.
        seed: The same seed gives the same answer, on any number of threads. 1 by default.
        threads: Every core by default.
        max_memory: Bytes, or a size such as "8G". What is free by default.
        time_limit: Seconds, loading included.
        cancel: A threading.Event that ends the solve with the plan so far.
        progress: False shows none, where a terminal or a notebook would.
        output, report: Files to write: the plan as CSV, and a page with charts.
        charts: A folder for each of those charts as an SVG file.

    Raises:
        InputError: The graph, a file or an option is wrong.
        LimitError: A limit left no result.
    """
    check_keywords(solve, options, ProblemOptions)
    own: dict[str, Any] = {"budget": None if budget is _BUDGET else budget, "target": target}
    own |= {"exclude": exclude, "include": include, "people": people, "group_by": group_by}
    own |= {"step": step, "method": method, "epsilon": epsilon, "ratio": ratio}
    own |= {"samples": samples, "runs": runs}
    own |= _files(output=output, report=report, charts=charts)
    return Problem("solve", graph, own, options).run(Solution._of)


@interruptible
def evaluate(
    graph: Any,
    plan: PlanLike,
    *,
    runs: int | None = None,
    gamma: float | None = None,
    nodes: bool | Path = False,
    people: Any = None,
    group_by: str | None = None,
    report: Path | None = None,
    charts: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Evaluation:
    """Scores any plan by simulation.

    Args:
        graph: As for `solve`.
        plan: A dict of amounts, a list of actions to fill, a Solution, a frame or a file.
        runs: Cascades to simulate, 2000 by default.
        gamma: In place of `runs`: goes on until the relative error is proved to be at most this.
        nodes: True fills the result's `nodes`; a path also writes them as CSV.
        people, group_by: As for `solve`.
        report, charts: A page with charts to write, and a folder for them as SVG files.
        options: Those of `solve` for the graph, the problem and the run. A Solution does not
            bring its own, so give the same strategy, model and weights again.
    """
    check_keywords(evaluate, options, ProblemOptions)
    if plan is None:
        raise TypeError("`plan` cannot be None; give a dict, a list or a file's path")
    files = _files(report=report, charts=charts, nodes=nodes if is_path(nodes) else None)
    wants_nodes = is_path(nodes) or flag("nodes", nodes)
    own = {"plan": plan, "runs": runs, "gamma": gamma, **files}
    own |= {"people": people, "group_by": group_by}
    problem = Problem("evaluate", graph, own, options)
    if wants_nodes:
        problem.call.want_nodes()
    return problem.run(Evaluation._of)


@interruptible
def compare(
    graph: Any,
    budgets: Iterable[float] | float | str | None = _BUDGETS,
    *,
    probabilities: Iterable[float | str] | str | None = None,
    exclude: NodesLike | Solution | None = None,
    include: PlanLike | None = None,
    algorithms: Iterable[str] | str | None = None,
    plan: Mapping[str, PlanLike] | Iterable[tuple[str, PlanLike]] | None = None,
    repeats: int = 1,
    step: float | None = None,
    method: Literal["certified", "sandwich"] = "certified",
    epsilon: float = 0.1,
    samples: int | None = None,
    runs: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    charts: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Comparison:
    """Sets the solver against the baselines, and against plans of your own.

    Args:
        graph: As for `solve`.
        budgets: Numbers, such as range(5, 55, 5).
        probabilities: In place of the baselines: at one budget, makes a plan under each of these
            and scores it under all. Each is a number, "wc" or "trivalency", and one may name an
            attribute or a column.
        exclude, include: As for `solve`.
        algorithms: "all", or some of "certified", "sandwich", "influence" and the names that
            `baseline_plan` takes. By default "certified", "influence", "degree", "random" and
            "degree-tuned".
        plan: Your plans by name, each as `evaluate` takes it. Each gets a row at what it spends.
            In a list of (name, plan), plans of one name form a line over the budgets.
        repeats: Does it all with so many seeds, from `seed` on.
        method: With "sandwich", the paper's method runs as well.
        runs: The simulations that score every plan, 2000 by default.
        options: Those of `solve`.
    """
    check_keywords(compare, options, ProblemOptions)
    named = _named_plans(plan)
    rules = _probability_rules(probabilities)
    if rules and not isinstance(graph, Graph) and options.get("probability") is None:
        # As the program does: the other rules can be had from any graph, but a column cannot.
        options["probability"] = next((rule for rule in rules if ":" in rule), rules[0])
    own: dict[str, Any] = {"budgets": None if budgets is _BUDGETS else _commas(budgets)}
    own |= {"algorithms": _commas(algorithms), "probabilities": _commas(rules)}
    own |= {"exclude": exclude, "include": include}
    own |= {"step": step, "method": method, "repeats": repeats}
    own |= {"epsilon": epsilon, "samples": samples, "runs": runs}
    own |= _files(output=output, report=report, charts=charts)
    problem = Problem("compare", graph, own, options)
    for name, its_plan in named:
        problem.add_plan(name, its_plan)
    return problem.run(Comparison._of)


@interruptible
def rank(
    graph: Any,
    *,
    model: Literal["ic", "lt"] | None = None,
    rounds: int | None = None,
    runs: int | None = None,
    output: Path | None = None,
    **options: Unpack[GraphOptions],
) -> Ranking:
    """Gives every node's expected spread as the only seed.

    Args:
        graph: As for `solve`.
        model: "ic" (independent cascade, the default) or "lt" (linear threshold).
        rounds: Counts only who is active within so many rounds. The seed is round 0.
        runs: Cascades to simulate from every node, 1000 by default.
        output: A file to write the spreads to, as CSV.
        options: Those of `solve` for the graph and the run.
    """
    check_keywords(rank, options, GraphOptions)
    own = {"model": model, "rounds": rounds, "runs": runs, **_files(output=output)}
    return Problem("rank", graph, own, options).run(Ranking._of)


@interruptible
def baseline_plan(
    graph: Any,
    baseline: Literal[
        "degree", "random", "degree-tuned", "pagerank", "degree-discount", "k-shell", "voterank"
    ],
    budget: float = 10,
    *,
    exclude: NodesLike | Solution | None = None,
    include: PlanLike | None = None,
    step: float | None = None,
    **options: Unpack[ProblemOptions],
) -> dict[Any, float]:
    """A plan made by a simple rule, for `evaluate`. The options are those of `solve`.

    "degree" fills the actions in turn, by the out-degree of their nodes. "random" gives each step
    to an action drawn at random. The others rank the nodes, and give the best of them equal
    amounts, which simulation chooses.
    """
    check_keywords(baseline_plan, options, ProblemOptions)
    own = {"budget": budget, "exclude": exclude, "include": include, "step": step}
    return Problem("solve", graph, own, options).baseline(spell(baseline))


def datasets() -> list[dict[str, Any]]:
    """The data sets that can be given by name. Each is downloaded when it is first used."""
    call = new_call("download", {})
    Watch({}).run(call, lambda: call.run(None))
    listed: list[dict[str, Any]] = json.loads(call.outcome()[1])["datasets"]
    return listed


def _commas(values: Any) -> str | None:
    if values is None:
        return None
    is_many = isinstance(values, Iterable) and not is_path(values)
    return ",".join(map(str, values if is_many else [values]))


def _probability_rules(probabilities: Any) -> list[str] | None:
    if probabilities is None:
        return None
    if isinstance(probabilities, str):
        probabilities = [part.strip() for part in probabilities.split(",")]
    listed = list(probabilities) if isinstance(probabilities, Iterable) else [probabilities]
    if any(map(is_array, listed)):
        raise TypeError("`probabilities` takes numbers, rules and names, but no arrays")
    return [rule_of("probability", each) for each in listed]


def _named_plans(plans: Any) -> list[tuple[str, PlanLike]]:
    if plans is None:
        return []
    listed = plans.items() if isinstance(plans, Mapping) else plans
    pairs: list[Any] = list(listed) if isinstance(listed, Iterable) else [listed]
    for pair in pairs:
        match pair:
            case (str(name), plan) if name and not isinstance(plan, numbers.Number | None):
                continue
        raise TypeError('`plan` takes plans by name, such as {"mine": {node: 0.4}}')
    return pairs


def _files(**paths: Any) -> dict[str, Any]:
    return {name: output_path(name, path) for name, path in paths.items()}
