"""The baselines against networkx, and a study's calls."""

import pickle
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import actimax

SEEDS = 12


@pytest.fixture(params=["undirected", "directed"])
def graph(request):
    if request.param == "undirected":
        return nx.powerlaw_cluster_graph(150, 3, 0.4, seed=5)
    arcs = nx.DiGraph(nx.scale_free_graph(150, 0.1, 0.8, 0.1, delta_in=1, delta_out=1, seed=5))
    arcs.remove_edges_from(list(nx.selfloop_edges(arcs)))
    return arcs


def order_of(graph, baseline, count=SEEDS, **options):
    """Each budget adds one seed to the last."""
    loaded = actimax.Graph(graph, **options)
    order = []
    for budget in range(1, count + 1):
        plan = actimax.baseline_plan(loaded, baseline, budget, strategy="seeds")
        (added,) = plan.keys() - set(order)
        order.append(added)
    return order


def test_pagerank_is_that_of_networkx(graph):
    ranks = nx.pagerank(graph.to_directed().reverse(), tol=1e-12, max_iter=1000)
    best = sorted(ranks.values(), reverse=True)[:40]
    assert [ranks[node] for node in order_of(graph, "pagerank", 40)] == pytest.approx(best)


def test_k_shell_is_that_of_networkx_with_ties_by_degree(graph):
    graph.add_edges_from([(0, 200), (200, 201), (201, 202), (202, 200), (202, 203)])
    cores = nx.core_number(graph)
    keys = {node: (cores[node], len(graph[node])) for node in graph}
    order = order_of(graph, "k-shell", len(graph))
    assert [keys[node] for node in order] == sorted(keys.values(), reverse=True)
    assert len(set(cores.values())) > 2


def test_voterank_is_that_of_networkx(graph):
    assert order_of(graph, "voterank") == nx.voterank(graph, SEEDS)
    assert order_of(graph, "voterank") != order_of(graph, "degree-tuned")


def test_degree_discount_is_the_papers_algorithm():
    graph, p = nx.powerlaw_cluster_graph(150, 3, 0.4, seed=5), 0.05
    seeds = []

    def discounted(node):
        d, t = graph.degree(node), len(set(graph[node]) & set(seeds))
        return d - 2 * t - (d - t) * t * p

    for node in order_of(graph, "degree-discount", 30, probability=p):
        assert discounted(node) == pytest.approx(max(map(discounted, set(graph) - set(seeds))))
        seeds.append(node)
    assert seeds != order_of(graph, "degree-tuned", 30)


def test_a_study_with_plans_of_ones_own():
    club = nx.karate_club_graph()
    Path("file.csv").write_text("action,amount\n5,0.6\n")
    frame = pd.DataFrame({"action": [2], "amount": [0.8]})
    plans = [("mine", {0: 0.4}), ("mine", [0, 33]), ("file", "file.csv"), ("frame", frame)]
    result = actimax.compare(
        club, range(1, 3), algorithms=["voterank"], plan=plans, repeats=2, runs=50, charts="out"
    )
    summary = result.to_pandas("summary")
    assert list(summary.algorithm) == ["mine", "file", "frame", "voterank", "voterank", "mine"]
    assert list(summary.budget) == [0.4, 0.6, 0.8, 1, 2, 2]
    rows = result.to_pandas()
    grouped = rows.groupby(["budget", "algorithm"], sort=False).value
    assert list(summary["deviation"]) == pytest.approx(list(grouped.std()))
    assert result.seeds == tuple(rows.seed) == (1, 2) * 6
    assert result.plans[:6:2] == ({0: 0.4}, {5: 0.6}, {2: 0.8})
    assert [seconds is None for seconds in result.seconds[4:8]] == [True, True, False, False]
    for row, plan, seed in zip(result.rows, result.plans, result.seeds, strict=True):
        assert actimax.evaluate(club, plan, runs=50, seed=seed).value.estimate == row.value
    assert ">mine<" in Path("out/algorithms.svg").read_text()
    for wrong in ({0: 0.4}, {"Valjean": 0.4}, "file.csv", 3):
        with pytest.raises(TypeError, match="plans by name"):
            actimax.compare(club, plan=wrong)
    with pytest.raises(actimax.InputError, match="`plan` mine: "):
        actimax.compare(club, plan={"mine": {0: 2}})


def test_rank_gives_the_programs_answer_under_ones_own_nodes(program):
    ranking = actimax.rank([((1, "a"), 2), (2, "c")], directed=True, output="spread.csv")
    assert list(ranking.spread.items()) == [((1, "a"), 3), (2, 2), ("c", 1)]
    assert ranking.to_dict()["nodes"][0]["node"] == (1, "a")
    assert Path("spread.csv").read_text().endswith("c,1,0\n")
    assert pickle.loads(pickle.dumps(ranking)) == ranking

    ranking = actimax.rank("example", model="lt", rounds=2, runs=20, seed=3)
    nodes = program("rank example --model lt --rounds 2 --runs 20 --seed 3")["nodes"]
    assert ranking.to_pandas().drop(columns="node_id").to_dict("records") == nodes
    assert ranking.spread[int(nodes[0]["node"])] == nodes[0]["spread"]


def test_each_call_has_its_own_peak():
    large, small = (
        actimax.solve("example", 1, samples=samples).to_dict()["run"] for samples in (200_000, 500)
    )
    assert small["peak_bytes"] >= large["peak_bytes"]
    assert 0 < small["call_peak_bytes"] < large["call_peak_bytes"] - 2**20
