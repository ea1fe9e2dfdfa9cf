"""Targets, second waves, rules, people and scenarios, in the forms that a caller holds."""

import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import actimax
from test_same_answer import answer, write

# Stars of 5, 3 and 2 nodes, in which every arc is live.
STARS = nx.DiGraph([*(((0, 0), leaf) for leaf in "abcd"), (1, "e"), (1, "f"), ("two", "g")])
COUNTING = {"strategy": "seeds", "objective": "influence"}


@pytest.fixture
def arcs(edges):
    write("g.csv", edges[:, :2])
    return edges[:, :2]


def first_cells(table):
    return ["".join(row[0].itertext()) for row in table]


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("--target 30%", {"target": "30%"}),
        ("--target 70%", {"target": "70%", "budget": None}),
        ("--target 40.5 --runs 100", {"target": np.float64(40.5), "runs": 100}),
    ],
)
def test_a_target_has_no_budget_by_default(arcs, program, line, options):
    expected = program(f"solve g.csv {line}")
    result = actimax.solve(arcs, **options)
    assert answer(result) == expected
    assert expected["settings"]["budget"] is None
    assert vars(result.target) == expected["target"]
    assert result.target.reached
    assert result.outcomes._asdict() == expected["outcomes"]
    assert result.to_pandas("outcomes").to_dict("records") == [expected["outcomes"]]
    contributions = {int(row["action"]): row["contribution"] for row in expected["plan"]}
    assert result.contributions == contributions
    assert dict(result.to_pandas().set_index("action").contribution) == contributions


def test_a_budget_of_ten_limits_a_target(arcs):
    with pytest.warns(actimax.Notice, match="target"):
        result = actimax.solve(arcs, 10, target="70%")
    assert (result.spent, result.target.reached) == (10, False)


@pytest.mark.parametrize("option", ["active", "exclude"])
def test_a_set_of_nodes_in_every_form(arcs, program, option):
    chosen = [12, 0, 3]
    people = pd.DataFrame({"node": np.unique(arcs)}).assign(joined=lambda t: t.node.isin(chosen))
    write("list.txt", [[node] for node in chosen])
    expected = program(f"solve g.csv -k 2 --samples 2000 --{option} list.txt")
    assert not {int(row["action"]) for row in expected["plan"]} & set(chosen)
    marks = people.set_index("node").joined
    for form in (
        *(kind(chosen) for kind in (list, set, iter, np.array, pl.Series)),
        chosen * 2,
        Path("list.txt"),
        people.node[people.joined],
        people.loc[people.joined, ["node"]],
        people.rename(columns={"joined": option}),
        pl.DataFrame({"node": chosen}),
        marks,
        marks.astype(int),
        marks.to_dict(),
    ):
        assert answer(actimax.solve(arcs, 2, samples=2000, **{option: form})) == expected, form


def test_an_included_plan_in_every_form(arcs, program):
    earlier = actimax.solve(arcs, 1, samples=500, exclude=[0, 3, 6], output="must.csv")
    expected = program("solve g.csv -k 2 --samples 2000 --include must.csv")
    for form in (earlier, earlier.plan, earlier.to_pandas(), "must.csv"):
        result = actimax.solve(arcs, 2, samples=2000, include=form)
        assert answer(result) == expected
        for plan in (result.plan, actimax.baseline_plan(arcs, "degree", 2, include=form)):
            assert all(plan[node] >= amount for node, amount in earlier.plan.items())
    assert not actimax.solve(arcs, 2, samples=500, exclude=earlier).plan.keys() & earlier.plan


def test_a_second_wave_counts_what_it_adds():
    joined = [(0, 0), "a"]
    solution = actimax.solve(STARS, 1, active=joined, **COUNTING)
    evaluation = actimax.evaluate(STARS, solution, active=joined, **COUNTING)
    assert solution.plan == actimax.baseline_plan(STARS, "degree", 1, active=joined) == {1: 1}
    for result in (solution, evaluation):
        assert (result.total, result.already) == (10, 2)
        assert result.added.low <= 3 <= result.added.high < 4
    assert dict(evaluation.to_pandas().set_index("quantity").estimate) == {
        "value": 5,
        "spread": 5,
        "added": 3,
    }
    rules = {"active": joined, "exclude": [1], "include": ["g"], **COUNTING}
    rows = actimax.compare(STARS, 1, algorithms=["certified", "degree"], runs=10, **rules)
    assert rows.plans == ({"g": 1}, {"g": 1})
    assert actimax.solve(STARS, 1, **COUNTING).added is None


def test_people_in_every_form(arcs, program):
    people = pd.DataFrame({"node": np.unique(arcs)})
    people = people.assign(name="P" + people.node.astype(str), year=2000 + people.node % 4)
    people.to_csv("people.csv", index=False)
    expected = program("solve g.csv -k 1 --samples 2000 --people people.csv --group-by year")
    by_node = people.set_index("node")
    for form in (
        "people.csv",
        people,
        people[["year", "name", "node"]],
        by_node,
        by_node.rename_axis(None),
        pl.DataFrame(people.to_dict("list")),
        by_node.to_dict("index"),
    ):
        result = actimax.solve(arcs, 1, samples=2000, people=form, group_by="year")
        assert answer(result) == expected, form
    assert result.names == {node: f"P{node}" for node in result.plan}
    assert result.to_pandas().name.tolist() == list(result.names.values())
    assert result.to_pandas("groups").to_dict("records") == expected["groups"]
    for form in (by_node.year, by_node.year.to_dict()):
        assert actimax.solve(arcs, 1, samples=2000, people=form).groups == result.groups
    assert actimax.solve(arcs, 1, samples=2000, people=by_node.name).names == result.names


def test_groups_from_a_graphs_attributes():
    graph = STARS.copy()
    for node in graph:
        graph.nodes[node].update(team="<red>" if node in ((0, 0), "a", 1, "g") else "blue", id=7)
    for people in (None, graph.nodes, graph.nodes(data=True), graph.nodes(data="team")):
        result = actimax.evaluate(graph, [(0, 0)], people=people, group_by="team", **COUNTING)
        assert result.groups == (("<red>", 4, 2, 0.5), ("blue", 6, 3, 0.5))
    assert result.outcomes == (5,) * 5
    groups = ElementTree.fromstring(result._repr_html_())[-1]
    assert first_cells(groups) == ["group", "<red>", "blue"]
    with pytest.raises(actimax.InputError, match="team"):
        actimax.evaluate(graph, [1], group_by="taem")


@pytest.mark.filterwarnings("ignore:under .* the proved ratio is low")
def test_scenarios(arcs, program):
    expected = program("compare g.csv -k 2 --samples 2000 --runs 100 --probabilities 0.05,wc")
    loaded = actimax.Graph(arcs, probability=0.05)
    for graph, probabilities in ((arcs, [0.05, "wc"]), (loaded, "0.05,wc")):
        result = actimax.compare(
            graph, 2, probabilities=probabilities, samples=2000, runs=100, report="r.html"
        )
        assert answer(result) == expected
    assert result.to_pandas().to_dict("records") == expected["scenarios"]
    assert [row.share_of_own for row in result.scenarios[::3]] == [1, 1]
    assert result.safest == expected["safest"]
    scored = actimax.evaluate(arcs, result.plan_for["wc"], probability=0.05, runs=100)
    assert result.scenarios[2][:3] == ("wc", "0.05", scored.value.estimate)
    assert first_cells(ElementTree.fromstring(result._repr_html_())[1])[0] == "planned_for"
    assert "safest" in Path("r.html").read_text()
    usual = actimax.compare(arcs, probabilities=[0.05, 0.1], samples=500, runs=10)
    assert json.loads(usual.to_json())["plans"][0]["spent"] == 10


def test_an_attribute_among_the_probabilities():
    graph = STARS.copy()
    nx.set_edge_attributes(graph, {arc: float(arc[0] == 1) for arc in graph.edges}, "trust")
    result = actimax.compare(graph, 1, probabilities=[1, "trust"], runs=10, **COUNTING)
    assert result.plan_for == {"1": {(0, 0): 1}, "column:trust": {1: 1}}
    assert [row.value for row in result.scenarios] == [5, 1, 3, 3]
    assert result.safest == "column:trust"


def test_the_new_results_pickle():
    teams = dict.fromkeys(STARS, "all")
    for result in (
        actimax.solve(STARS, target=6, active=["g"], people=teams, **COUNTING),
        actimax.compare(STARS, 1, probabilities=[0.5, 1], runs=10, **COUNTING),
    ):
        pickled = pickle.dumps(result)
        assert b"actimax._" not in pickled
        assert pickle.loads(pickled) == result


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"active": ["zed"]}, "`active` names 'zed', which is not a node"),
        ({"active": {"a": 0.3}}, "the number for 'a' in `active` is 0.3"),
        ({"exclude": {"a": np.nan}}, "the number for 'a' in `exclude` is nan"),
        ({"exclude": "two"}, "for the node, give ['two']"),
        ({"exclude": pd.DataFrame({"node": ["a", "zed"]})}, "`exclude` as CSV, line 3"),
        ({"include": ["a"], "exclude": ["a"]}, "'a'"),
        ({"include": pd.DataFrame({"action": list("abc"), "amount": 1})}, "budget"),
        ({"target": "130%"}, "`target`"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(actimax.InputError) as refusal:
        actimax.solve(STARS, 2, **options)
    assert words in str(refusal.value)


def test_what_cannot_serve_is_a_type_error():
    with pytest.raises(TypeError, match="does not know who joined"):
        actimax.solve(STARS, 1, active=actimax.solve(STARS, 1))
    with pytest.raises(TypeError, match="may be nodes or their values"):
        actimax.solve(nx.path_graph(3), 1, active=pd.Series([0, 1]))
    with pytest.raises(TypeError, match="`people` cannot be of type list"):
        actimax.solve(STARS, 1, people=["a"])
    with pytest.raises(actimax.InputError, match="`people`"):
        actimax.solve("example", 1, group_by="year")
