"""A user's script that names all that the Python package of 1.1.0 offers.

It is frozen: if it stops passing, mend the package.
"""

import dataclasses
import inspect
import json
import pickle
import shutil
import socket
import threading
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import actimax

# A later version may have more to say.
pytestmark = pytest.mark.filterwarnings("ignore::actimax.Notice")

FOLDER = Path(__file__).parent
# Every arc is sure, so each best plan is too far ahead to miss. The whole is worth 7.
CHAIN = [("a", "b", 2), ("b", "c", 5)]
SURE = {"probability": 1, "activity": "weight"}
RECORDS = {
    "Interval": "estimate low high",
    "Estimate": "estimate low high standard_error",
    "Guarantee": "ratio optimum_at_most confidence",
    "PlanStep": "action spent value",
    "RoundTotal": "round spread value",
    "NodeReach": "seeded active round",
    "ComparisonRow": "budget algorithm value low high ratio",
}
TABLES = {
    "Solution": {"plan": "action amount", "steps": RECORDS["PlanStep"]},
    "Evaluation": {
        "value": "quantity " + RECORDS["Estimate"],
        "by_round": RECORDS["RoundTotal"],
        "nodes": "node " + RECORDS["NodeReach"],
    },
    "Comparison": {"rows": RECORDS["ComparisonRow"]},
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """The release's files, and a catalogue without any real address."""
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("catalogue.txt").touch()
    monkeypatch.setenv("ACTIMAX_DATASETS", str(tmp_path / "catalogue.txt"))
    monkeypatch.setenv("ACTIMAX_CACHE", str(tmp_path / "cache"))


def test_names():
    functions = "baseline_plan compare datasets evaluate solve __version__"
    classes = "Action Strategy Graph Error InputError LimitError Notice"
    assert {*functions.split(), *classes.split(), *RECORDS, *TABLES} <= set(actimax.__all__)
    assert [int(part) for part in actimax.__version__.split(".")[:2]] >= [1, 1]


def test_positions_and_defaults():
    solver = {"step": None, "method": "certified", "epsilon": 0.1, "samples": None}
    solver |= {"output": None, "report": None}
    for function, positions, defaults in [
        (actimax.solve, "graph budget", {"budget": 10, "ratio": None, **solver}),
        (actimax.evaluate, "graph plan", {"runs": None, "gamma": None, "nodes": False}),
        (actimax.compare, "graph budgets", {"budgets": (10, 20, 30), "runs": None, **solver}),
        (actimax.baseline_plan, "graph baseline budget", {"budget": 10, "step": None}),
        (actimax.Graph, "source", {}),
        (actimax.Action, "name nodes curve rate cap", {"curve": "linear", "rate": 1, "cap": None}),
        (actimax.Strategy, "actions h", {"h": None}),
    ]:
        signature = inspect.signature(function)
        names = positions.split()
        assert signature.bind(*names).arguments == {name: name for name in names}
        assert signature.bind(**dict.fromkeys(names)).args == (None,) * len(names)
        assert {name: signature.parameters[name].default for name in defaults} == defaults


@pytest.mark.parametrize("name", RECORDS)
def test_records(name):
    fields = {field: place for place, field in enumerate(RECORDS[name].split())}
    record = getattr(actimax, name)(*fields.values())
    assert record == getattr(actimax, name)(**fields)
    assert {field: getattr(record, field) for field in fields} == fields
    if name not in ("Interval", "Estimate", "Guarantee"):
        # Users unpack these, so they cannot grow.
        assert tuple(record) == tuple(fields.values())


def test_keywords_of_a_problem():
    shown = {"model": "lt", "objective": "influence", "strategy": "seeds", "rounds": 2}
    shown |= {"ell": 2, "delta": 0.02, "seed": 7, "probability": "wc", "activity": "2"}
    options = {"audience": "audience.csv", "costs": Path("costs.csv"), "given": "seeds.txt"}
    options |= {"threads": 1, "max_memory": "1G", "time_limit": 600, "progress": False}
    options |= {"cancel": threading.Event(), "directed": True, "undirected": False, "reverse": True}
    options |= {"format": "edges", "ends": ("from", "to"), "encoding": "UTF-8", "header": True}
    options |= {"size_line": False, "member": None, "labels": None, "extra_nodes": None, **shown}
    shown |= {"audience": {"nodes": 5}, "costs": {"actions": 3}, "given": {"actions": 2}}
    solver = {"step": 0.5, "method": "certified", "epsilon": 0.4, "samples": 500}
    for function, first, own in [
        (actimax.solve, 1, solver),
        (actimax.solve, 1, {"ratio": 0.5}),
        (actimax.evaluate, ["bob"], {"runs": 100}),
        (actimax.evaluate, ["bob"], {"gamma": 0.2}),
        (actimax.compare, [1, 2], {"runs": 100, **solver}),
    ]:
        settings = function("people.csv", first, **own, **options).to_dict()["settings"]
        assert {name: settings[name] for name in shown | own} == shown | own
    for baseline in ("degree", "random"):
        plan = actimax.baseline_plan("people.csv", baseline, 1, step=0.5, **options)
        assert {(type(action), type(amount)) for action, amount in plan.items()} == {(str, float)}


def test_files_that_calls_write():
    solver = {"method": "sandwich", "samples": 500}
    solved = actimax.solve(CHAIN, 1, output="1.csv", report="1.html", **solver)
    actimax.evaluate(CHAIN, "1.csv", nodes="2.csv", report="2.html")
    actimax.compare(CHAIN, 1, output="3.csv", report="3.html", runs=100, **solver)
    for number, columns in enumerate(["action,amount", "node,seeded", "budget,algorithm"], 1):
        assert Path(f"{number}.csv").read_text().startswith(columns)
        assert "<svg" in Path(f"{number}.html").read_text()
    Path("plan.json").write_text(solved.to_json())
    assert actimax.evaluate(CHAIN, "plan.json") == actimax.evaluate(CHAIN, solved)


def test_graphs_in_memory():
    rows = [(0, 1, 2), (1, 2, 5)]
    matrix = np.array([[0, 2, 0], [0, 0, 5], [0, 0, 0]])
    frame = pd.DataFrame(rows, columns=["x", "y", "weight"])
    for source, options in [
        (rows, {}),
        ([(tail, head, {"weight": weight}) for tail, head, weight in rows], {}),
        (np.array(rows)[:, :2], {"activity": [2, 5], "probability": np.ones(2)}),
        (frame, {"ends": ("y", "x"), "reverse": True}),
        (matrix, {"format": "matrix"}),
        (scipy.sparse.coo_matrix(matrix), {}),
        (nx.from_numpy_array(matrix, create_using=nx.DiGraph), {}),
        (igraph.Graph([(0, 1), (1, 2)], directed=True, edge_attrs={"weight": [2, 5]}), {}),
    ]:
        graph = actimax.Graph(source, **SURE | options)
        assert (graph.node_count, graph.arc_count, graph.total_activity) == (3, 2, 7)
        assert (len(graph), list(graph), 2 in graph, 3 in graph) == (3, [0, 1, 2], True, False)
        assert graph.fingerprint == graph.to_dict()["graph"]["fingerprint"] == "96ebb1692b0570a9"
    graph = actimax.Graph(CHAIN, extra_nodes=["d"], undirected=True)
    assert (list(graph), graph.arc_count) == (["a", "b", "c", "d"], 4)


def test_graphs_in_files():
    running = {"seed": 1, "threads": 1, "max_memory": 2**30, "time_limit": 600}
    running |= {"progress": False, "cancel": threading.Event()}
    assert list(actimax.Graph(Path("arc.json"), labels="name", **running)) == ["ann", "bob"]
    assert list(actimax.Graph("book.xlsx", member="Calls")) == ["ann", "bob", "cat"]
    assert list(actimax.Graph("koi8.csv", encoding="KOI8-R")) == ["Аня", "Боря"]
    assert "from" in actimax.Graph("koi8.csv", header=False, size_line="no")
    assert 7 in actimax.Graph("people.amx", probability="share:messages")


def test_campaigns():
    graph = actimax.Graph(CHAIN, **SURE)

    def best(**campaign):
        return actimax.solve(graph, 1, strategy="seeds", **campaign)

    assert best().plan == {"a": 1}
    for costs in ({"a": 2}, pd.Series({"a": 2}), pd.DataFrame([("a", 2)])):
        assert best(costs=costs).plan == {"b": 1}
    for given in ({"b": 1}, ["b"], best(rounds=1)):
        assert actimax.evaluate(graph, {}, given=given).value.estimate == 5
    for audience, value in [(["a", "b"], 2), ({"a": 3, "b": 2}, 12)]:
        assert actimax.evaluate(graph, ["a"], audience=audience).value.estimate == value
    assert actimax.evaluate(graph, ["a"], nodes=True).nodes["c"] == (0, 1, 2)


def test_strategies():
    offers = [
        actimax.Action("poster", ["a"], "quadratic", 1, 1),
        actimax.Action("mail", ["b", "c"], {"b": "linear", "c": "geometric"}, {"b": 1, "c": 0.5}),
    ]
    assert (offers[0].name, offers[0].nodes, offers[0].curve) == ("poster", ("a",), "quadratic")
    summed = actimax.Strategy(offers, lambda node, amounts: min(1, amounts["poster"]))
    assert (summed.actions, summed.h("a", {"poster": 0.5})) == (tuple(offers), 0.5)
    for strategy, plan, value in [
        (offers, {"poster": 1}, 7),
        (actimax.Strategy(offers), {"mail": 1}, 5),
        (summed, {"mail": 1}, 0),
        (lambda node, x: 0 if node == "a" else x, {"a": 1, "b": 1}, 5),
    ]:
        assert actimax.evaluate(CHAIN, plan, strategy=strategy, **SURE).value.estimate == value


def test_errors_and_notices():
    assert {actimax.Error, ValueError} <= set(actimax.InputError.__mro__)
    assert {actimax.Error, RuntimeError} <= set(actimax.LimitError.__mro__)
    assert issubclass(actimax.Notice, UserWarning)
    cancelled = threading.Event()
    cancelled.set()
    for error, options in [
        (actimax.InputError, {"budget": -1}),
        (actimax.LimitError, {"max_memory": "10K"}),
        (actimax.LimitError, {"cancel": cancelled}),
        (TypeError, {"no_such_keyword": 1}),
        (OSError, {"budget": 1, "output": "/dev/full"}),
    ]:
        with pytest.raises(error):
            actimax.solve("people.csv", **options)
    with pytest.warns(actimax.Notice) as said:
        result = actimax.solve(CHAIN, 5, strategy="seeds", **SURE)
    assert result.notices == tuple(str(warning.message) for warning in said)

    def interrupt(node, x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        actimax.solve(CHAIN, 1, strategy=interrupt)
    assert stop.value.result is None


def test_datasets():
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/ring.txt"
        Path("catalogue.txt").write_text(f"ring undirected 4 4 {address}\n")
        (listed,) = actimax.datasets()
    then = {"name": "ring", "direction": "undirected", "nodes": 4, "edges": 4, "address": address}
    then |= {"path": str(Path.cwd() / "cache/ring.txt"), "cached": False}
    assert then.items() <= listed.items()


def results():
    """The calls whose results 1.1.0 wrote to results.pickle."""
    arcs = [(1, "two"), ("two", (3, "c")), ((3, "c"), 1), ("张伟", 1)]
    graph = actimax.Graph(arcs, probability=0.5)
    campaign = {"audience": {1: 2, "two": 1}, "costs": {1: 2}, "given": {"two": 0.2}, "rounds": 2}
    plan = {1: 0.4, (3, "c"): 0.2}
    return {
        "solution": actimax.solve(graph, 1),
        "campaign": actimax.solve(graph, 1, **campaign),
        "filled": actimax.solve(graph, 5, strategy="seeds"),
        "evaluation": actimax.evaluate(graph, plan, nodes=True, **campaign),
        "gamma": actimax.evaluate(graph, plan, gamma=0.2),
        "comparison": actimax.compare(graph, [1], samples=500, runs=100),
    }


def check_fields(then, now):
    """`then` is from results.json, where a record is its type's name with its fields."""
    if isinstance(then, dict):
        assert type(now).__name__ == then["type"]
        for name, field in then["fields"].items():
            check_fields(field, getattr(now, name))
    elif isinstance(then, list):
        for old, new in zip(then, now.items() if isinstance(now, dict) else now, strict=True):
            check_fields(old, new)
    else:
        assert repr(now) == then


def check_methods(result):
    tables = TABLES[type(result).__name__]
    for name, columns in tables.items():
        assert list(result.to_pandas(name))[: len(columns.split())] == columns.split()
    assert result.to_pandas().equals(result.to_pandas(table=next(iter(tables))))
    assert result.to_dict()["stopped_by"] == json.loads(result.to_json())["stopped_by"]
    assert "<table" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result


def test_fields_of_results():
    made = results()
    solution, reach, comparison = made["campaign"], made["evaluation"], made["comparison"]
    for kind, values in {
        actimax.Solution: [solution],
        actimax.Evaluation: [reach],
        actimax.Comparison: [comparison],
        actimax.Interval: [solution.value, solution.given, reach.value],
        actimax.Estimate: [reach.value, reach.spread],
        actimax.Guarantee: [solution.guarantee],
        actimax.PlanStep: solution.steps,
        actimax.RoundTotal: reach.by_round,
        actimax.NodeReach: reach.nodes.values(),
        actimax.ComparisonRow: comparison.rows,
        dict: [solution.plan, reach.nodes],
        tuple: [solution.steps, reach.by_round, comparison.rows],
        float: [solution.spent, reach.spent, *solution.plan.values(), solution.guarantee.ratio],
        int: [reach.runs, reach.by_round[0].round],
    }.items():
        assert {isinstance(value, kind) for value in values} == {True}, kind
    assert made["solution"].given is None
    assert made["filled"].plan == {1: 1, "two": 1, (3, "c"): 1, "张伟": 1}
    proved = {row.algorithm: row.ratio is not None for row in comparison.rows}
    then = {"certified": True, "influence": False, "degree": False, "random": False}
    assert then.items() <= proved.items()
    for result in made.values():
        assert (type(result.stopped_by), type(result.notices)) == (str, tuple)
        check_methods(result)


def test_pickled_results_open_whole():
    stored = pickle.loads(Path("results.pickle").read_bytes())
    recorded = json.loads(Path("results.json").read_bytes())
    for name, fresh in results().items():
        old = stored[name]
        check_fields(recorded[name]["result"], old)
        assert old.to_json() == recorded[name]["json"]
        assert str(old).startswith(recorded[name]["text"])
        check_methods(old)
        # What a later version adds needs a default, since an old pickle lacks it.
        assert [field for field in dir(fresh) if not hasattr(old, field)] == []
        assert dataclasses.asdict(old).keys() == dataclasses.asdict(fresh).keys()
    assert stored["solution"].to_dict()["plan"][0]["action"] in stored["solution"].plan
    assert actimax.evaluate([(1, "two"), ((3, "c"), "张伟")], stored["filled"]).spread.estimate == 4


def test_other_pickles_open_whole():
    stored = pickle.loads(Path("others.pickle").read_bytes())
    assert stored["example"].fingerprint == "bbdb78fef4e3f845"
    assert (list(stored["array"]), stored["array"].total_activity) == ([0, 1, 2], 7)
    assert actimax.solve(stored["chain"], 1, strategy="seeds").plan == {"a": 1}
    poster = actimax.Action("poster", ["a", "b"], "geometric", {"a": 0.2, "b": 0.3}, 2)
    assert stored["strategy"] == actimax.Strategy([poster])
    assert (type(stored["error"]), stored["error"].args) == (actimax.InputError, ("text",))
