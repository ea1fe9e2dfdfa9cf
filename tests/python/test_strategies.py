"""A Python function as h."""

import networkx as nx
import pytest

import actimax
from actimax import Action, Strategy

GRID = nx.grid_2d_graph(4, 4)


def test_a_function_like_a_built_in_curve_scores_the_same():
    plan = {(1, 1): 0.4, (2, 3): 0.7}
    own = actimax.evaluate(GRID, plan, strategy=lambda node, x: x * (2 - x))
    assert own == actimax.evaluate(GRID, plan)


def test_a_function_steers_the_plan():
    result = actimax.solve(GRID, 1, strategy=lambda node, x: x if node == (0, 3) else 0)
    assert result.plan == {(0, 3): 1}


def test_h_sees_the_actions_that_reach_its_node():
    seen = {}

    def h(node, amounts):
        seen[node] = set(amounts)
        effort = amounts["radio"] + amounts["print"]
        return effort / (1 + effort)

    strategy = Strategy([Action("radio", ["a", "b"]), Action("print", ["b", "c"])], h)
    graph = actimax.Graph(nx.path_graph("abcd"), probability=0)
    result = actimax.evaluate(graph, {"radio": 1, "print": 2}, strategy=strategy, nodes=True)
    assert seen == {"a": {"radio"}, "b": {"radio", "print"}, "c": {"print"}, "d": set()}
    seeded = {node: reach.seeded for node, reach in result.nodes.items()}
    assert seeded == pytest.approx({"a": 1 / 2, "b": 3 / 4, "c": 2 / 3})
    # Of 2 + 0, 1 + 1 and 0 + 2, the even split is worth 5/3 and the others 4/3.
    best = actimax.solve(graph, 2, step=1, strategy=strategy, objective="influence")
    assert best.plan == {"radio": 1, "print": 1}
    assert best.value.low <= 5 / 3 <= best.value.high


@pytest.mark.parametrize("kind", [ZeroDivisionError, SystemExit, actimax.LimitError])
@pytest.mark.parametrize("calls_before", [0, 40, 400])
def test_an_exception_in_h_comes_back_as_it_is(kind, calls_before):
    thrown = kind("from h")
    calls = iter(range(calls_before))

    def h(node, x):
        if next(calls, None) is None:
            raise thrown
        return x

    with pytest.raises(kind) as caught:
        actimax.solve(GRID, 3, strategy=h, threads=4)
    assert caught.value is thrown
    assert caught.traceback[-1].name == "h"


def test_h_may_itself_use_the_package():
    graph = actimax.Graph(nx.path_graph(2), probability=0)

    def h(node, x):
        return x * actimax.evaluate(graph, [node], runs=2).spread.estimate

    assert actimax.evaluate(graph, [0], strategy=h, runs=2).spread.estimate == 1
