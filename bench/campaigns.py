#!/usr/bin/env python3
"""Times solves with an audience, costs, a given plan, active nodes or a deadline against the plain
one, and holds the plan for costs against two that a planner might make without it.

The audience is a random half of the nodes, with weights from 1 to 3. Random costs run from 0.5 to
2, and a cost by degree is 1 plus the node's out-degree over the mean. The given plan is the plain
one for half the budget, and the active nodes are those of one of its cascades. Times leave loading
out, and are medians.
"""

import argparse
import gzip
import random
import statistics
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Actimax, print_table, solve_seconds


def read_out_degrees(graph: Path) -> Counter[str]:
    with gzip.open(graph, "rt") if graph.suffix == ".gz" else graph.open() as lines:
        arcs = {tuple(line.split()[:2]) for line in lines if not line.startswith("#")}
    degrees: Counter[str] = Counter()
    for tail, head in sorted(arcs):
        if tail != head:
            degrees.update({tail: 1, head: 0})
    return degrees


def write_table(path: Path, header: str, rows: Mapping[str, float]) -> Path:
    path.write_text("\n".join([header, *(f"{name},{number}" for name, number in rows.items())]))
    return path


def buy_in_order(names: Iterable[str], costs: Mapping[str, float],
                 budget: float) -> dict[str, float]:
    """Takes each seed in turn that the rest of the budget can pay for."""
    plan: dict[str, float] = {}
    for name in names:
        if costs[name] <= budget:
            plan[name] = 1
            budget -= costs[name]
    return plan


def time_features(program: Actimax, problem: list[object], features: Mapping[str, list[object]],
                  repeats: int) -> None:
    trials = [{name: program.json("solve", *problem, *flags) for name, flags in features.items()}
              for _ in range(repeats)]
    seconds = {name: statistics.median(solve_seconds(trial[name]) for trial in trials)
               for name in features}
    print_table(["campaign", "value", "proved ratio", "seconds", "against plain"],
                ([name, f"{report['value']['estimate']:,.0f}",
                  f"{report['guarantee']['ratio']:.2f}", f"{seconds[name]:.2f}",
                  f"{seconds[name] / seconds['plain']:.1f}x"]
                 for name, report in trials[0].items()))


def compare_under_costs(program: Actimax, graph: Path, budget: float, costs: Mapping[str, float],
                        folder: Path) -> None:
    seeds: list[object] = [graph, "--strategy", "seeds"]
    priced = program.json("solve", *seeds, "-k", budget, "--costs", folder / "costs.csv")
    blind = program.json("solve", *seeds, "-k", budget)
    plans = {
        f"`--costs`, proved ratio {priced['guarantee']['ratio']:.2f}":
            {step["action"]: 1.0 for step in priced["steps"]},
        "cheapest first": buy_in_order(sorted(costs, key=costs.__getitem__), costs, budget),
        "ignoring costs": buy_in_order((step["action"] for step in blind["steps"]), costs, budget)}
    rows = []
    for name, plan in plans.items():
        path = write_table(folder / "plan.csv", "action,amount", plan)
        value = program.json("evaluate", *seeds, "--plan", path)["value"] if plan else {}
        rows.append([name, len(plan), f"{value.get('estimate', 0):,.0f}"])
    print_table(["plan", "seeds", "value"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="SNAP text, plain or gzip")
    parser.add_argument("--actimax", type=Path, default=Path("build/actimax"))
    parser.add_argument("--budget", type=float, default=50)
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    program = Actimax(options.actimax)

    degrees = read_out_degrees(options.graph)
    mean_degree = degrees.total() / len(degrees)
    costs = {node: 1 + degree / mean_degree for node, degree in degrees.items()}
    draw = random.Random(1)
    audience = {node: draw.uniform(1, 3) for node in draw.sample(list(degrees), len(degrees) // 2)}
    random_costs = {node: draw.uniform(0.5, 2) for node in degrees}
    with TemporaryDirectory() as name:
        folder = Path(name)
        given = folder / "given.csv"
        program.json("solve", options.graph, "-k", options.budget / 2, "-o", given)
        active = folder / "active.csv"
        program.json("evaluate", options.graph, "--plan", given, "--runs", 1, "--nodes", active)
        plain = program.json("solve", options.graph, "-k", options.budget)
        like_budget = sum(costs[entry["action"]] * entry["amount"] for entry in plain["plan"])
        table = write_table(folder / "costs.csv", "action,cost", costs)
        budget: list[object] = ["-k", options.budget]
        time_features(program, [options.graph], {
            "plain": budget,
            "`--audience`": [*budget, "--audience",
                             write_table(folder / "audience.csv", "node,weight", audience)],
            "`--costs`, random": [*budget, "--costs",
                                  write_table(folder / "random.csv", "action,cost", random_costs)],
            "`--costs` by degree": [*budget, "--costs", table],
            "the same, with what the plain plan costs": ["-k", like_budget, "--costs", table],
            "`--given`": [*budget, "--given", given],
            "`--active`": [*budget, "--active", active],
            f"`--rounds {options.rounds}`": [*budget, "--rounds", options.rounds]},
            options.repeats)
        compare_under_costs(program, options.graph, options.budget, costs, folder)


if __name__ == "__main__":
    main()
