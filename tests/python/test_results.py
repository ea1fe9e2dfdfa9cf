"""How results show, convert and travel, and the package's types."""

import ast
import json
import pickle
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest

import actimax
from actimax import _core

GRID = nx.grid_2d_graph(6, 6)


def test_a_solution_shows_and_converts():
    result = actimax.solve(GRID, 2, given=[(0, 0)])
    node, amount = next(iter(result.plan.items()))
    assert f"{node}" in repr(result)
    assert f"at least {int(1000 * result.guarantee.ratio) / 10}%" in repr(result)
    assert result.to_pandas().to_numpy().tolist()[0] == [node, amount, result.contributions[node]]
    assert result.to_pandas("steps").to_dict("records") == result.to_dict()["steps"]
    assert {step.action for step in result.steps} == set(result.plan)
    assert result.steps[-1].spent == result.spent == 2
    assert result.given.estimate < result.value.estimate
    document = result.to_dict()
    assert document["plan"][0].items() >= {"action": node, "amount": amount}.items()
    assert json.loads(json.dumps(document))["value"] == vars(result.value)
    document["plan"].clear()
    assert result.to_dict()["plan"]


def test_a_notebook_gets_tables_in_which_labels_are_text():
    graph = nx.cycle_graph([f"<b>{number}&" for number in range(40)])
    result = actimax.solve(graph, 30, strategy="seeds", samples=500)
    summary, plan = ElementTree.fromstring(result._repr_html_())
    assert "Guarantee" in [row[0].text for row in summary]
    cells = ["".join(row[0].itertext()) for row in plan]
    assert cells == ["action", *list(result.plan)[:25], "and 5 more"]
    assert "; .plan has them all" in repr(result)


def test_no_label_steers_a_notebooks_text():
    graph = nx.star_graph(["a\u202eb\x1b\ud800", "c", "d"])
    page = actimax.solve(graph, 1, strategy="seeds", samples=500)._repr_html_()
    assert r"<bdi>a\u202eb\u001b\ud800</bdi>" in page
    assert page.isascii()


def test_the_results_for_a_file_are_found_by_integers_too():
    Path("g.txt").write_text("89 7\n89 8\n7 8\n8 7\n")
    solution = actimax.solve("g.txt", 1, strategy="seeds", probability=1)
    reach = actimax.evaluate("g.txt", [7], probability=1, runs=2, nodes=True)
    people = pd.DataFrame({"id": [7, 89], "name": ["ann", "bob"]})
    for result in (solution, pickle.loads(pickle.dumps(solution))):
        plan = result.plan
        assert (list(plan), json.dumps(plan)) == (["89"], '{"89": 1.0}')
        assert plan[89] == plan["89"] == plan.get(89) == 1
        assert (89 in plan, 7 in plan, plan.get(7)) == (True, False, None)
        for absent in (7, "7"):
            with pytest.raises(KeyError):
                plan[absent]
        for ids in (people.id, people.id.astype(str)):
            assert ids.map(plan).fillna(0).tolist() == [0, 1]
        joined = people.merge(result.to_pandas(), left_on="id", right_on="action_id")
        assert joined[["name", "amount"]].to_numpy().tolist() == [["bob", 1]]
        assert result.to_pandas().action.tolist() == list(result.plan)
    assert reach.nodes[8].active == 1
    assert people.join(reach.to_pandas("nodes").set_index("node_id"), on="id").seeded[0] == 1
    baseline = actimax.baseline_plan("g.txt", "degree", 1)
    baseline[89] = 0.5
    assert baseline == {"89": 0.5}
    assert (baseline.pop(89), baseline) == (0.5, {})


def test_labels_that_are_not_all_integers_stay_text_in_a_frame():
    for text, hub in (("89 ann\n89 bob\nbob ann\n", "89"), ("007 1\n007 2\n1 2\n", "007")):
        Path("g.txt").write_text(text)
        result = actimax.solve("g.txt", 1, strategy="seeds", probability=1, directed=True)
        assert result.to_pandas().action.tolist() == [hub]


def test_every_result_pickles_without_its_graph():
    graph = actimax.Graph("example")
    solution = actimax.solve(graph, 1, samples=500)
    evaluation = actimax.evaluate(graph, solution, runs=20, nodes=True)
    for result in (solution, evaluation, actimax.compare(graph, 1, samples=500, runs=20)):
        pickled = pickle.dumps(result)
        assert b"actimax._" not in pickled
        copy = pickle.loads(pickled)
        assert (copy, repr(copy), copy.to_dict()) == (result, repr(result), result.to_dict())
        assert copy.to_pandas().equals(result.to_pandas())
        assert len(ElementTree.fromstring(copy._repr_html_())) == 2
    assert evaluation.by_round[-1].value == pytest.approx(evaluation.value.estimate)


def test_notices_are_warnings_and_stay_with_the_result():
    with pytest.warns(actimax.Notice, match="more than can be spent") as said:
        result = actimax.solve(nx.path_graph(3), 5)
    assert result.notices == tuple(str(warning.message) for warning in said)


def test_only_numpy_is_imported(script):
    code = """
        import sys
        actimax.solve([(1, 2), (2, 1)], 1)
        print(sorted({"igraph", "IPython", "networkx", "pandas", "polars", "pyarrow", "scipy",
                      "typing_extensions"} & set(sys.modules)))
    """
    assert subprocess.check_output(script(code), text=True) == "[]\n"


def test_the_stub_lists_what_the_extension_has():
    def names(body):
        named = (
            getattr(node, "name", "") or getattr(getattr(node, "target", 0), "id", "")
            for node in body
        )
        return {name for name in named if name and not name.startswith("_")}

    def public(thing):
        return {name for name in vars(thing) if not name.startswith("_")}

    stub = ast.parse(Path(actimax.__file__).with_name("_core.pyi").read_text())
    assert names(stub.body) == public(_core)
    for node in stub.body:
        if isinstance(node, ast.ClassDef):
            assert names(node.body) == public(getattr(_core, node.name))
