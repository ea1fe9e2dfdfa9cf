"""A mistake raises, with a message that names the cause in Python's terms."""

import io
import pickle
import re
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import actimax
from actimax import Action, Graph, InputError, Strategy, evaluate, solve

CLUB = nx.karate_club_graph()
PAIRS = [(1, 2), (2, 1)]
NAN = float("nan")


def offering(*actions, **options):
    return solve(CLUB, 1, strategy=Strategy(actions, **options))


BAD_INPUT = {
    "for the node, give ['a']": lambda: evaluate(nx.path_graph("ab"), "a"),
    "`budgets` cannot be '0'": lambda: actimax.compare(CLUB, [1, 0]),
    "`activity` cannot be 'share:weight'": lambda: Graph(CLUB, activity="share:weight"),
    'it is square; pass format="matrix"': lambda: Graph(nx.to_numpy_array(nx.path_graph(3))),
    "`budget` cannot be '-1'": lambda: solve("missing.txt", -1),
    "`budget` cannot be 'True'": lambda: solve(CLUB, True),
    "raise `budget` or lower `step`": lambda: solve(CLUB, 0.1),
    "`model` cannot be 'sir'; give ic or lt": lambda: solve(CLUB, model="sir"),
    "`threads` cannot be '0'": lambda: solve(CLUB, threads=0),
    "`time_limit` cannot be 'nan'": lambda: solve(CLUB, time_limit=NAN),
    "give either `runs` or `gamma`": lambda: evaluate(CLUB, [0], runs=5, gamma=0.1),
    "did you mean 'seeds'": lambda: solve(CLUB, strategy="seed"),
    "did you mean 'degree'": lambda: actimax.baseline_plan(CLUB, "degre"),
    "see actimax.datasets() for the names": lambda: Graph("missing.txt"),
    "a character that is not text": lambda: Graph("a\0b"),
    "no such file": lambda: Graph(b"\xff"),
    "`probability` was settled": lambda: solve(Graph(CLUB), probability=0.1),
    "`probability` cannot be '2'": lambda: Graph(CLUB, probability=2),
    "(did you mean 'weight'?)": lambda: Graph(CLUB, activity="wieght"),
    "column (did you mean 'trivalency'?)": lambda: Graph(CLUB, probability="trivalncy"),
    "instead (did you mean 'trivalency'?)": lambda: Graph("example", probability="trivalncy"),
    "edge (0, 1): the probability in column weight is 4": lambda: Graph(CLUB, probability="weight"),
    'or share:C, or model="ic"': lambda: solve(CLUB, probability=0.9, model="lt"),
    "edge (2, 1): its w is missing": lambda: Graph([(1, 2, {"w": 1}), (2, 1)], activity="w"),
    "edge (2, 1): its activity is 'x'": lambda: Graph(PAIRS, activity=[1, "x"]),
    "edge (1, 2): its activity is 1j": lambda: Graph(PAIRS, activity=[1j, 1]),
    "is nan, which is not finite": lambda: Graph(PAIRS, activity=[1, NAN]),
    "shape (3,), but there are 2 edges": lambda: Graph(PAIRS, activity=[1, 2, 3]),
    "an array only for a graph in memory": lambda: Graph("example", activity=[1]),
    "`encoding` does not apply": lambda: Graph(CLUB, encoding="utf-8"),
    "no direction to keep": lambda: Graph(CLUB, directed=True),
    "contradict each other": lambda: Graph(PAIRS, directed=True, undirected=True),
    "networkx Graph: there are no arcs": lambda: Graph(nx.empty_graph(3)),
    "pairs: there are no arcs": lambda: Graph([]),
    "array: there are no arcs": lambda: Graph(np.empty((0, 2))),
    "the item at index 1 is 'ab'": lambda: Graph([(1, 2), "ab"]),
    "give the frame itself": lambda: Graph(pd.DataFrame(PAIRS).itertuples()),
    "zip(tails, heads)": lambda: Graph(([1, 2, 3, 4], [2, 3, 4, 5])),
    "a node is None": lambda: Graph([(1, None)]),
    "a node is nan": lambda: Graph(pd.DataFrame({"a": ["x", NAN], "b": ["y", "z"]})),
    "the node at index 1 is nan": lambda: Graph(np.array([[1, 2], [3, NAN]])),
    "may have rounded it": lambda: Graph(np.array([[1, 2**25]], np.float32)),
    "transpose it": lambda: Graph(np.arange(10).reshape(2, 5)),
    "array: it is square": lambda: Graph(nx.to_numpy_array(CLUB)),
    "rows and columns have the same": lambda: Graph(nx.to_pandas_adjacency(nx.path_graph("ab"))),
    "its shape is (4,)": lambda: Graph(np.arange(4)),
    "needs two columns": lambda: Graph(pd.DataFrame({"a": [1]})),
    "`ends` asks for column 'c'": lambda: Graph(pd.DataFrame({"a": [1], "b": [2]}), ends="a,c"),
    "must be square": lambda: Graph(scipy.sparse.eye(2, 3)),
    "a 'name' of its own": lambda: Graph(igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "a"]})),
    "`plan` names 99, which is not a node": lambda: evaluate(CLUB, [99]),
    "names '1', which is not a node of the graph (did you mean 1?)": lambda: evaluate(CLUB, ["1"]),
    "use a dict": lambda: evaluate(CLUB, [(1, 0.5)]),
    "the amount 2, outside [0, 1]": lambda: evaluate(CLUB, {1: 2}),
    "names '1' twice": lambda: evaluate(CLUB, [1, 1]),
    "the number for 1 in `plan` is None": lambda: evaluate(CLUB, {1: None}),
    "`audience` names 'x'": lambda: solve(CLUB, audience=["x"]),
    "the weight -1": lambda: evaluate(CLUB, [0], audience={1: -1}),
    "leaves nothing to gain": lambda: evaluate(CLUB, [0], audience=[]),
    "'1' costs 0": lambda: evaluate(CLUB, [0], costs={1: 0}),
    "action 'ad' names 99": lambda: offering(Action("ad", [99])),
    "the curve of action 'ad' cannot be 'cubic'": lambda: offering(Action("ad", [1], "cubic")),
    "has no rate for its node 2": lambda: offering(Action("ad", [1, 2], rate={1: 1})),
    "at least one action": offering,
    "no cap to be filled to": lambda: evaluate(
        CLUB, ["ad"], strategy=Strategy([Action("ad", [1], "geometric", 0.5)])
    ),
    "returned for node 0 is None": lambda: solve(CLUB, strategy=lambda node, x: None),
    "is 2, outside [0, 1]": lambda: solve(CLUB, strategy=lambda node, x: 2),
    "make it monotone": lambda: solve(CLUB, strategy=lambda node, x: 1 - x),
}

WRONG_TYPES = {
    "or a function h(node, amount)": lambda: solve(CLUB, strategy=lambda x: x),
    "cannot be a mask": lambda: solve(CLUB, audience=np.arange(34) > 5),
    "an open file": lambda: Graph(io.StringIO("1 2")),
    "argument 'k' (did you mean 'budget'?)": lambda: solve(CLUB, k=3),
    "(did you mean 'probability'?)": lambda: Graph(CLUB, probabilty=0.1),
    "a graph cannot be of type int": lambda: solve(3),
    "networkx.DiGraph(graph)": lambda: solve({1: [2]}),
    "must be hashable": lambda: Graph([([1], [2])]),
    "`reverse` cannot be 'no'": lambda: Graph(CLUB, reverse="no"),
    "`activity` cannot be of type dict": lambda: Graph(CLUB, activity={(0, 1): 2}),
    "`strategy` cannot be 1": lambda: solve(CLUB, strategy=1),
    "`costs` cannot be of type list": lambda: solve(CLUB, costs=[1]),
    "`plan` cannot be of type int": lambda: evaluate(CLUB, 1),
    "nodes or their values": lambda: solve(CLUB, audience=pd.Series([3, 4])),
    "`output` cannot be True": lambda: solve(CLUB, output=True),
    "`extra_nodes` cannot be": lambda: Graph(PAIRS, extra_nodes=pd.DataFrame({"node": [5]})),
    "give a list": lambda: Action("ad", "ann"),
}


@pytest.mark.parametrize("cause", BAD_INPUT)
def test_bad_input(cause):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        BAD_INPUT[cause]()
    assert isinstance(caught.value, ValueError)
    assert " --" not in str(caught.value)
    named = re.findall(r"`(\w+)`|\b(\w+)=", str(caught.value))
    assert caught.value.options == tuple(dict.fromkeys(map("".join, named)))


@pytest.mark.parametrize("cause", WRONG_TYPES)
def test_wrong_types(cause):
    with pytest.raises(TypeError, match=re.escape(cause)):
        WRONG_TYPES[cause]()


@pytest.mark.parametrize("limit", [{"max_memory": "1K"}, {"time_limit": 1e-9}])
def test_a_limit_that_leaves_no_result(limit):
    with pytest.raises(actimax.LimitError, match=f"`{next(iter(limit))}`") as caught:
        solve(CLUB, **limit)
    assert isinstance(caught.value, RuntimeError)
    assert caught.value.options == tuple(limit)


def test_an_error_keeps_its_options_when_pickled():
    with pytest.raises(InputError) as caught:
        solve(CLUB, 0.1)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.options) == (str(caught.value), ("budget", "step"))


def test_a_users_text_is_never_taken_for_an_option():
    name = "é --model ic, the same command"
    Path(name).write_text("1 2 4\n2 1 1\n")
    with pytest.raises(InputError) as caught:
        Graph(name, probability="column:3")
    assert str(caught.value).startswith(f"{name}, line 1:")
    assert str(caught.value).endswith('with probability="share:C"')
    assert caught.value.options == ("probability",)
    assert name in repr(solve(nx.star_graph([name, "a", "b"]), 1, strategy="seeds", samples=500))


def test_a_notice_gives_a_value_whole():
    Path("g.csv").write_text("from,to,calls --seed\n1,2,4\n2,1,1\n")
    with pytest.warns(actimax.Notice, match='pass activity="column:calls --seed", or') as said:
        graph = Graph("g.csv")
    assert graph.to_dict()["run"]["notices"] == [str(warning.message) for warning in said]


def test_answers_and_results_are_in_pythons_terms():
    Path("g.csv").write_text("who,whom\n1,2\n2,1\n")
    with pytest.warns(actimax.Notice, match="pass header=False$"):
        graph = Graph("g.csv")
    assert "; `gamma` gives proved ones" in repr(evaluate(graph, ["1"], runs=10))
    with pytest.raises(InputError, match=re.escape("such as solve(output=...) writes")):
        evaluate(graph, "missing.csv")


def test_an_output_never_replaces_an_input():
    Path("g.txt").write_text("1 2\n2 1\n")
    with pytest.raises(InputError, match="would be overwritten"):
        solve(Graph("g.txt"), 1, output="g.txt")
    assert Path("g.txt").read_text() == "1 2\n2 1\n"
