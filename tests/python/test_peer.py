"""Holds `evaluate` against CyNetDiff, which shares no code with it."""

import networkx as nx
import numpy as np
import pytest
from cynetdiff.utils import networkx_to_ic_model, networkx_to_lt_model

import actimax

RUNS = 20_000
SEEDS = [0, 5, 150, 299]


def weighted_graph(rule):
    """Each arc has its probability under the names that CyNetDiff looks for."""
    graph = nx.DiGraph(nx.scale_free_graph(300, 0.15, 0.7, 0.15, delta_out=1, seed=3))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    random = np.random.default_rng(3)
    for _, head, attributes in graph.edges(data=True):
        share = 1 / graph.in_degree(head)
        value = {"wc": share, "influence": share * random.random(), 0.2: 0.2}[rule]
        attributes.update(activation_prob=value, influence=value)
    return graph


@pytest.mark.parametrize(
    ("model", "rule"),
    [("ic", "wc"), ("ic", 0.2), ("ic", "influence"), ("lt", "wc"), ("lt", "influence")],
)
def test_the_spread_agrees(model, rule):
    graph = weighted_graph(rule)
    convert = networkx_to_ic_model if model == "ic" else networkx_to_lt_model
    peer, numbers = convert(graph, rng=11)
    peer.set_seeds([numbers[seed] for seed in SEEDS])
    spreads = np.empty(RUNS)
    for run in range(RUNS):
        peer.reset_model()
        peer.advance_until_completion()
        spreads[run] = peer.get_num_activated_nodes()

    ours = actimax.evaluate(graph, SEEDS, model=model, probability=rule, runs=RUNS).spread
    error = np.hypot(ours.standard_error, spreads.std() / np.sqrt(RUNS))
    assert ours.estimate == pytest.approx(spreads.mean(), abs=5 * error)
    # Five errors are a small part of what spreading adds, so a wrong model would show.
    assert 5 * error < 0.1 * (ours.estimate - len(SEEDS))
