"""A matrix has an arc wherever it has a number other than 0."""

import io
import subprocess

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import actimax
from actimax import Graph, InputError

CLUB = nx.karate_club_graph()
TABLE = nx.to_pandas_adjacency(CLUB, nonedge=np.nan)
LONG = nx.to_pandas_edgelist(CLUB.to_directed())


def read_back(written=True, **options):
    return pd.read_csv(io.StringIO(TABLE.to_csv(index=written)), **options)


FORMS = {
    "NaN": TABLE.to_numpy,
    "masked": lambda: np.ma.array(TABLE.fillna(9).to_numpy(), mask=TABLE.isna()),
    "None": lambda: np.where(TABLE.isna(), None, TABLE).tolist(),
    "sparse NaN": lambda: scipy.sparse.csr_array(TABLE.to_numpy()),
    "nullable": lambda: TABLE.astype("Int64"),
    "pivot": lambda: LONG.pivot(index="source", columns="target", values="weight"),
    "read with its index": lambda: read_back(index_col=0),
    "index as a column": read_back,
    "written without an index": lambda: read_back(written=False),
    "polars": lambda: pl.read_csv(TABLE.to_csv(index=False).encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_gap_is_no_arc(form):
    graph = Graph(FORMS[form](), format="matrix", activity="weight")
    assert graph.fingerprint == Graph(CLUB, activity="weight").fingerprint


@pytest.mark.parametrize("form", [form for form in FORMS if form != "sparse NaN"])
def test_a_matrix_is_never_taken_for_rows_of_edges(form):
    with pytest.raises(InputError, match=r"matrix|masked"):
        Graph(FORMS[form]())


def test_a_matrix_of_two_kinds_of_nodes_is_refused():
    ties = pd.DataFrame({"u": list("aabcd"), "v": list("wxxyz"), "n": [1, 2, 3, 1, 2]})
    for table in (ties.pivot(index="u", columns="v", values="n"), pd.crosstab(ties.u, ties.v)):
        with pytest.raises(InputError, match="matrix that is not square"):
            Graph(table)
        with pytest.raises(InputError, match="must name the same nodes"):
            Graph(table, format="matrix")


def test_a_pivot_of_any_size_is_no_table_of_edges():
    ties = pd.DataFrame({"u": list("aab"), "v": list("bcc"), "n": [3, 1, 4]})
    with pytest.raises(InputError, match="a pivot's"):
        Graph(ties.pivot(index="u", columns="v", values="n"))


def test_infinity_is_refused():
    with pytest.raises(InputError, match=r"edge \(0, 9\): the entry is inf"):
        Graph(TABLE.fillna(np.inf), format="matrix")


def test_duplicate_entries_add_up():
    places = ([0, 1, 2, 0, 2, 1], [1, 0, 0, 1, 0, 0])
    matrix = scipy.sparse.coo_array(([0.25, 0.75, 1, 0.5, -1, -0.25], places), shape=(3, 3))
    weights = {"probability": "weight", "activity": "weight"}
    graph = Graph(matrix, **weights)
    assert (graph.arc_count, graph.total_activity, matrix.nnz) == (2, 1.25, 6)
    assert graph.fingerprint == Graph(matrix.toarray(), format="matrix", **weights).fingerprint
    assert Graph(matrix, activity=[1, 2, 4, 8, 16, 32]).total_activity == 43
    flags = scipy.sparse.coo_array((np.ones(6, bool), places), shape=(3, 3))
    assert Graph(flags, activity="weight").total_activity == flags.toarray().sum() == 3


def test_a_shape_that_cannot_fit_takes_no_memory(script):
    code = """
        import resource, scipy.sparse
        matrix = scipy.sparse.coo_array(([1], ([0], [1])), shape=(2**28, 2**28))
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        try:
            actimax.Graph(matrix, max_memory="200M")
        except actimax.LimitError:
            print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
    """
    assert int(subprocess.check_output(script(code))) < 50 * 1024
    with pytest.raises(actimax.InputError, match="more than the limit"):
        Graph(scipy.sparse.coo_array(([1], ([0], [1])), shape=(2**40, 2**40)))
