"""Nodes stay the caller's own, and none is lost."""

import datetime
import http.server
import pickle
import subprocess
import threading
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import actimax


class Person:
    pass


def spread_of(graph, seeds, **options):
    return actimax.evaluate(graph, seeds, probability=1, runs=2, **options).spread.estimate


def test_plans_come_back_under_any_objects():
    nodes = [1, "1", "1 #2", 1.5, "1.5", (1, 2), "(1, 2)", ("1", 2), (), "", "''", " ", "a,b\n"]
    nodes += [frozenset({1, "x"}), Person(), Person(), b"1", "\ud800", "\0", -(10**30), "--step"]
    nodes += ["x" * 70_000, "x" * 70_001, datetime.date(2020, 1, 1), np.int64(7), "7", "007"]
    with pytest.warns(actimax.Notice, match="look alike|are two nodes"):
        graph = actimax.Graph(nx.cycle_graph(nodes), probability=0)
    result = actimax.solve(graph, len(nodes), strategy="seeds")
    assert {id(node) for node in result.plan} == {id(node) for node in nodes}
    assert [entry["action"] for entry in result.to_dict()["plan"]] == list(result.plan)
    for node in nodes:
        assert list(actimax.evaluate(graph, [node], runs=2, nodes=True).nodes) == [node]


def test_the_best_node_is_the_right_one_of_two_alike():
    for hub, twin in ((1, "1"), ("1", 1)):
        pairs = [(hub, (leaf,)) for leaf in range(5)] + [(twin, (0,))]
        with pytest.warns(actimax.Notice, match="1 and '1' are two nodes"):
            assert actimax.solve(pairs, 1, strategy="seeds", directed=True).plan == {hub: 1}


def test_labels_do_not_depend_on_addresses_or_hashes(script, monkeypatch):
    code = """
        nodes = [object(), object(), frozenset("abc"), (frozenset("xyz"), object())]
        print(actimax.Graph(list(zip(nodes, nodes[1:])), directed=True).fingerprint)
    """
    prints = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        prints.add(subprocess.check_output(script(code)))
    assert len(prints) == 1


def test_nodes_without_arcs_are_kept():
    lonely = nx.DiGraph([(0, 1)])
    lonely.add_nodes_from([2, 3])
    graphs = [
        actimax.Graph(lonely),
        actimax.Graph(igraph.Graph(4, [(0, 1)], directed=True)),
        actimax.Graph(scipy.sparse.coo_array(([1], ([0], [1])), shape=(4, 4)), directed=True),
        actimax.Graph([(0, 1)], extra_nodes=[3, 2, 1], directed=True),
        actimax.Graph(np.array([[0, 1]]), extra_nodes=range(4), directed=True),
        actimax.Graph(np.array([[0, 1], [2, 2]]), extra_nodes=np.array([3]), directed=True),
    ]
    assert len({graph.fingerprint for graph in graphs}) == 1
    for graph in graphs:
        assert list(graph) == [0, 1, 2, 3]
        result = actimax.solve(graph, 3, strategy="seeds", objective="influence")
        assert result.plan == {0: 1, 2: 1, 3: 1}
    mixed = actimax.Graph(np.array([[0, 1]]), extra_nodes=["x", (1, 2), -1], directed=True)
    assert set(mixed) == {0, 1, "x", (1, 2), -1}


def test_large_ids_stay_exact():
    big = 2**64 - 1
    table = pd.DataFrame({"a": np.array([big, big - 1], np.uint64), "b": [2**62 + 1, -1]})
    assert set(actimax.Graph(table, directed=True)) == {big, big - 1, 2**62 + 1, -1}
    assert set(actimax.Graph(np.array([[big, 1]], np.uint64), directed=True)) == {big, 1}


def test_directions():
    path = [("a", "b"), ("b", "c")]
    assert spread_of(nx.DiGraph(path), ["c"]) == 1
    assert spread_of(nx.DiGraph(path), ["c"], reverse=True) == 3
    assert spread_of(nx.DiGraph(path), ["b"], undirected=True) == 3
    assert spread_of(nx.Graph(path), ["b"]) == 3
    table = pd.DataFrame(path, columns=["x", "y"])
    assert spread_of(table, ["c"], ends=("y", "x"), directed=True) == 3
    assert spread_of(pd.DataFrame(path), ["c"], ends=(1, 0), directed=True) == 3
    assert spread_of(np.array(path), ["c"], ends="2,1", directed=True) == 3
    matrix = nx.to_pandas_adjacency(nx.DiGraph(path))[["c", "a", "b"]]
    assert spread_of(matrix, ["b"], format="matrix", directed=True) == 2
    with pytest.warns(actimax.Notice, match="pass undirected=True"):
        assert spread_of(path, ["b"]) == 2


def test_parallel_edges_add_their_strengths():
    graph = nx.MultiGraph([(1, 2, {"w": 1}), (2, 1, {"w": 2}), (2, 3, {"w": 4})])
    assert actimax.Graph(graph, activity="w").total_activity == 14


def test_arrays_follow_the_order_of_the_edges():
    graph = nx.DiGraph([("z", "a"), ("z", "b"), ("b", "c")])
    result = actimax.evaluate(graph, ["z"], probability=[0, 1, 1], activity=np.array([1, 2, 4]))
    assert result.value.estimate == 6


def test_a_stored_zero_is_no_arc():
    matrix = scipy.sparse.coo_array(([0, 1, 1], ([0, 1, 2], [1, 2, 1])), shape=(3, 3))
    graph = actimax.Graph(matrix, activity=[100, 2, 3])
    assert (graph.arc_count, graph.total_activity) == (2, 5)


def test_igraph_labels():
    graph = igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "b"], "town": ["x", "y"]})
    assert list(actimax.Graph(graph)) == ["a", "b"]
    assert list(actimax.Graph(graph, labels="town")) == ["x", "y"]
    assert list(actimax.Graph(graph, labels="id")) == [0, 1]
    assert list(actimax.Graph(igraph.Graph.from_networkx(nx.Graph([(5, 9)])))) == [5, 9]


def test_an_igraph_attribute_named_id_serves_only_on_request():
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"id": ["a", "b", "a"]})
    with pytest.warns(actimax.Notice, match='pass labels="id"'):
        assert list(actimax.Graph(graph)) == [0, 1, 2]
    with pytest.raises(actimax.InputError, match='indices with labels="index"'):
        actimax.Graph(graph, labels="id")
    assert list(actimax.Graph(graph, labels="index")) == [0, 1, 2]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_an_edge_view_is_its_graph(kind):
    graph = kind()
    graph.add_weighted_edges_from([("a", "b", 2), ("a", "b", 3), ("b", "c", 1), ("c", "b", 1)])
    views = [graph.edges, graph.edges(data=True), graph.edges(data="weight")]
    views += [graph.in_edges] if graph.is_directed() else []
    views += [graph.edges(keys=True, data=True)] if graph.is_multigraph() else []
    expected = actimax.Graph(graph, activity="weight").fingerprint
    assert {actimax.Graph(view, activity="weight").fingerprint for view in views} == {expected}


def test_a_key_is_no_weight():
    graph = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "a")])
    for edges in (graph.edges, graph.edges(["a", "b"], keys=True), list(graph.edges)):
        assert actimax.Graph(edges).arc_count == 2
        with pytest.raises(actimax.InputError, match="no such attribute"):
            actimax.Graph(edges, activity="weight")


def test_unused_values_are_pointed_out_at_the_callers_line(edges):
    with pytest.warns(actimax.Notice, match='activity="column:3"') as said:
        actimax.solve(edges, samples=100)
    assert {warning.filename for warning in said} == {__file__}


def test_every_form_of_a_plan():
    graph = actimax.Graph(nx.les_miserables_graph())
    seeds = ["Valjean", "Javert"]
    amounts = dict.fromkeys(seeds, 1)
    expected = actimax.evaluate(graph, amounts, runs=50)
    table = pd.DataFrame({"action": seeds, "amount": 1})
    for plan in (seeds, set(seeds), np.array(seeds), pd.Series(seeds), pd.Series(amounts), table):
        assert actimax.evaluate(graph, plan, runs=50) == expected
    assert actimax.evaluate(graph, {}).value.estimate == 0


def test_a_pickled_graph_is_loaded_again_and_checked(edges, monkeypatch):
    np.savetxt("g.txt", edges[:, :2], "%d")
    graphs = [actimax.Graph(source) for source in ("g.txt", edges[:, :2], nx.grid_graph((3, 3)))]
    path = Path("g.txt").resolve()
    monkeypatch.chdir("/")
    for graph in graphs:
        copy = pickle.loads(pickle.dumps(graph))
        assert (copy.fingerprint, list(copy)) == (graph.fingerprint, list(graph))
    path.touch()
    stored = pickle.dumps(graphs[0])
    path.write_text("1 2\n2 1\n")
    with pytest.raises(actimax.InputError, match="has changed"):
        pickle.loads(stored)
    # Before it is sent, so that no worker of a pool dies of it.
    with pytest.raises(actimax.InputError, match="has changed"):
        pickle.dumps(graphs[0])


def test_later_changes_to_an_array_do_not_reach_a_pickle():
    ends, chances = np.array([[0, 1], [1, 0], [1, 300]]), np.full(3, 0.8)
    graph = actimax.Graph(ends, probability=chances)
    ends += 1
    chances /= 2
    assert pickle.loads(pickle.dumps(graph)).fingerprint == graph.fingerprint


def test_a_data_set_goes_into_the_programs_cache(program, monkeypatch):
    Path("ring.txt").write_text("1 2\n2 3\n3 1\n")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = http.server.SimpleHTTPRequestHandler
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        site = f"http://127.0.0.1:{server.server_port}"
        entries = f"ring undirected 3 3 {site}/ring.txt\nlost directed 3 3 {site}/lost.txt\n"
        Path("catalogue.txt").write_text(entries)
        with pytest.warns(actimax.Notice, match="downloading ring"):
            graph = actimax.Graph("ring")
        with pytest.warns(actimax.Notice), pytest.raises(OSError, match="cannot download lost"):
            actimax.Graph("lost")
        server.shutdown()
    assert graph.to_dict()["graph"] == program("info ring")["graph"]
    assert {row["name"]: row["cached"] for row in actimax.datasets()} == {
        "ring": True,
        "lost": False,
    }
