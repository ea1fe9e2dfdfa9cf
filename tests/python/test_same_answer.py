"""For the same graph, options and seed, the package gives the program's answer."""

import csv
import inspect
import json
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import actimax
from actimax import _core
from actimax._problem import ProblemOptions


def write(name, rows):
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows(rows)


def answer(result):
    document = json.loads(result.to_json())
    del document["run"]
    for row in document.get("rows", []):
        del row["seconds"]
    return document


def frame(rows):
    return pd.DataFrame(rows, columns=["source", "target", "weight"])


def networkx(rows):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(rows)
    return graph


CONTAINERS = {
    "path": lambda rows: Path("g.csv"),
    "triples": lambda rows: rows,
    "generator": iter,
    "attributes": lambda rows: [(tail, head, {"weight": weight}) for tail, head, weight in rows],
    "networkx": networkx,
    "igraph": lambda rows: igraph.Graph.TupleList(rows, directed=True, weights=True),
    "pandas": frame,
    "pandas, turned": lambda rows: frame(rows)[["weight", "target", "source"]],
    "categories": lambda rows: frame(rows).astype({"source": "category", "target": "category"}),
    "nullable": lambda rows: frame(rows).convert_dtypes(),
    "records": lambda rows: frame(rows).to_records(index=False),
}
NAMINGS = {"integers": int, "negative": lambda id_: id_ - 50, "strings": lambda id_: f"né {id_}"}


@pytest.mark.parametrize("naming", NAMINGS)
def test_every_container_in_any_order(edges, program, naming):
    name = NAMINGS[naming]
    rows = [(name(tail), name(head), weight) for tail, head, weight in edges.tolist()]
    write("g.csv", [("source", "target", "weight"), *rows])
    expected = program("solve g.csv -k 2 --samples 3000 --activity column:weight --seed 5")
    for kind, make in CONTAINERS.items():
        result = actimax.solve(make(rows[::-1]), 2, samples=3000, activity="weight", seed=5)
        assert answer(result) == expected, kind
        keys = [entry["action"] for entry in expected["plan"]]
        wanted = keys if kind == "path" or naming == "strings" else [int(key) for key in keys]
        assert [(type(key), key) for key in result.plan] == [(type(key), key) for key in wanted]


@pytest.mark.parametrize("dtype", [np.int64, np.int16, np.uint32, np.uint64, float, ">i8", object])
def test_arrays_of_any_type(edges, program, dtype):
    write("g.csv", edges)
    expected = program("info g.csv --probability share:3 --activity column:3")["graph"]
    graph = actimax.Graph(edges.astype(dtype), probability="share:3", activity=edges[:, 2])
    assert graph.to_dict()["graph"] == expected


@pytest.mark.parametrize("kind", ["coo_array", "csr_matrix", "csc_array", "lil_array", "dok_array"])
def test_sparse_matrices(edges, program, kind):
    matrix = scipy.sparse.coo_array((edges[:, 2], (edges[:, 0], edges[:, 1])), shape=(400, 400))
    dense = matrix.toarray()
    write("m.csv", dense)
    expected = program("info m.csv --format matrix --activity column:weight")["graph"]
    for graph in (
        actimax.Graph(getattr(scipy.sparse, kind)(matrix), activity="weight"),
        actimax.Graph(dense, format="matrix", activity="weight"),
    ):
        assert (graph.node_count, graph.fingerprint) == (400, expected["fingerprint"])


def test_undirected_graphs(program):
    graph = nx.les_miserables_graph()
    write("g.csv", [("source", "target", "weight"), *graph.edges(data="weight")])
    expected = program("info g.csv --undirected --activity column:weight")["graph"]["fingerprint"]
    named = igraph.Graph.TupleList(graph.edges(data="weight"), weights=True)
    for source in (graph, nx.MultiGraph(graph), graph.to_directed(), named):
        assert actimax.Graph(source, activity="weight").fingerprint == expected
    for direction in ({"undirected": True}, {"directed": False}):
        table = nx.to_pandas_edgelist(graph)
        assert actimax.Graph(table, activity="weight", **direction).fingerprint == expected


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("", {}),
        ("--model lt --step 0.5 --epsilon 0.3", {"model": "lt", "step": 0.5, "epsilon": 0.3}),
        ("--probability trivalency --seed 9", {"probability": "trivalency", "seed": 9}),
        ("--probability 0.05 --activity 2.5", {"probability": 0.05, "activity": 2.5}),
        ("--reverse --ratio 0.6 --delta 0.2", {"reverse": True, "ratio": 0.6, "delta": 0.2}),
        ("--method sandwich --epsilon 0.5", {"method": "sandwich", "epsilon": 0.5}),
        ("--strategy seeds --ell 2", {"strategy": "seeds", "ell": 2, "threads": 3}),
        ("--objective influence --rounds 1", {"objective": "influence", "rounds": 1}),
    ],
)
def test_options(edges, program, line, options):
    write("g.csv", edges[:, :2])
    expected = program(f"solve g.csv {line}")
    assert answer(actimax.solve(edges[:, :2], **options)) == expected
    assert answer(actimax.solve("g.csv", **options)) == expected


def test_a_campaign_as_dicts_and_as_files(edges, program):
    write("g.csv", edges[:, :2])
    nodes = np.unique(edges[:, :2]).tolist()
    tables = {
        "audience": {node: 1 + node % 4 for node in nodes[::2]},
        "costs": {0: 3.5, 3: 0.5},
        "given": {6: 0.4, 9: 1},
    }
    for name, table in {**tables, "plan": {0: 0.5, 6: 0.3}}.items():
        write(name, table.items())
    line = "g.csv --audience audience --costs costs --given given --rounds 2"
    solved = program(f"solve {line} -k 3 --samples 3000")
    scored = program(f"evaluate {line} --plan plan --runs 300 --nodes nodes.csv")
    reached = pd.read_csv("nodes.csv")
    for campaign in (tables, {name: Path(name) for name in tables}):
        solution = actimax.solve(edges[:, :2], 3, samples=3000, rounds=2, **campaign)
        assert answer(solution) == solved
        for plan in ({0: 0.5, 6: 0.3}, "plan"):
            result = actimax.evaluate(
                edges[:, :2], plan, runs=300, rounds=2, nodes=True, **campaign
            )
            assert answer(result) == scored
            pd.testing.assert_frame_equal(result.to_pandas("nodes"), reached, check_dtype=False)


def test_actions_as_objects_and_as_a_file(edges, program):
    write("g.csv", edges[:, :2])
    rows = [("ad", node, "geometric", 0.1 + node / 100, "") for node in (0, 3, 6)]
    write(
        "offers", [("action", "node", "curve", "rate", "cap"), *rows, ("gift", 9, "linear", 1, 1)]
    )
    ad = actimax.Action("ad", [0, 3, 6], "geometric", {row[1]: row[3] for row in rows})
    expected = program("solve g.csv -k 2 --strategy offers --samples 3000")
    for strategy in ("offers", actimax.Strategy([actimax.Action("gift", [9], cap=1), ad])):
        assert answer(actimax.solve(edges[:, :2], 2, strategy=strategy, samples=3000)) == expected


def test_compare_and_the_baselines(program):
    expected = program("compare example -k 1,2 --samples 2000 --runs 100")
    assert answer(actimax.compare("example", [2, 1], samples=2000, runs=100)) == expected
    for row in expected["rows"]:
        if row["algorithm"] in ("degree", "random", "degree-tuned"):
            plan = actimax.baseline_plan("example", row["algorithm"], row["budget"])
            assert actimax.evaluate("example", plan, runs=100).value.estimate == row["value"]


def test_gamma_and_files_written(program):
    solution = actimax.solve("example", 1, samples=2000, output="plan.csv", report="plan.html")
    assert "<svg" in Path("plan.html").read_text()
    expected = program("evaluate example --plan plan.csv --gamma 0.2")
    assert answer(actimax.evaluate("example", solution, gamma=0.2)) == expected
    actimax.evaluate("example", solution, runs=50, nodes="ours.csv", report="reach.html")
    program("evaluate example --plan plan.csv --runs 50 --nodes its.csv")
    assert Path("ours.csv").read_text() == Path("its.csv").read_text()
    assert "<svg" in Path("reach.html").read_text()


def test_options_for_reading_files(program):
    Path("g.txt").write_bytes("x;é;b\n1;ü;a\n2;a;ü\n3;a;c\n".encode("cp850"))
    expected = program("info g.txt --ends 3,2 --encoding cp850 --header yes --format edges")
    for ends in ("3,2", (2, 1), ("b", "é")):
        with pytest.warns(actimax.Notice, match='activity="column:x"'):
            graph = actimax.Graph("g.txt", ends=ends, encoding="cp850", header=True, format="edges")
        assert graph.fingerprint == expected["graph"]["fingerprint"]


def test_an_encoding_reaches_every_table(program):
    tables = {"g.csv": "Ян,b\nb,Ян\n", "audience": "Ян,3\n", "costs": "Щит,2\n", "plan": "Щит,1\n"}
    tables |= {"given": "Щит,0\n", "strategy": "action,node,curve,rate\nЩит,Ян,linear,1\n"}
    for name, text in tables.items():
        Path(name).write_text(text, "koi8_r")
    files = {name: name for name in tables if name != "g.csv"} | {"objective": "influence"}
    line = " ".join(f"--{name} {value}" for name, value in files.items())
    expected = program(f"evaluate g.csv --encoding koi8_r {line}")
    assert (expected["value"]["estimate"], expected["spent"]) == (3, 2)
    pairs = [("Ян", "b"), ("b", "Ян")]
    for graph in ("g.csv", pairs, actimax.Graph(pairs)):
        assert answer(actimax.evaluate(graph, encoding="koi8_r", **files)) == expected
    assert answer(actimax.evaluate(actimax.Graph("g.csv", encoding="koi8_r"), **files)) == expected


@pytest.mark.parametrize(
    "function", [actimax.solve, actimax.evaluate, actimax.compare, actimax.rank]
)
def test_every_option_of_the_program_is_a_keyword(function):
    keywords = {*inspect.signature(function).parameters, *ProblemOptions.__annotations__}
    options = {name.replace("-", "_") for name in _core.option_names(function.__name__)}
    assert options - keywords == {"json", "quiet"}
