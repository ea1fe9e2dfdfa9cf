"""A table means the same as a CSV file, a pandas frame and an Arrow table."""

import datetime
import io
import random
import warnings
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import actimax
from actimax import Graph, InputError, Notice

TRIALS = 100
# Every arc is sure, so a value is a sum over all the nodes.
CLUB = Graph(nx.karate_club_graph(), probability=1)
CALLS = pd.DataFrame({"source": list("acab"), "target": list("bdcd"), "p": [1, 1, 0, 0.0]})


def outcome(read, table):
    """None if the table is refused."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Notice)
        try:
            return read(table)
        except InputError:
            return None


def check_forms(read, columns, draw, keys):
    """Shuffles the columns, gives the frame some index, and returns what all its forms give."""
    names = list(columns)
    if draw.random() < 0.5:
        draw.shuffle(names)
    frame = pd.DataFrame({name: columns[name] for name in names})
    style = draw.choice(["plain", "numbered", "filtered", "keyed"])
    if style == "filtered":
        frame.index = draw.sample(range(3 * len(frame)), len(frame))
    elif style == "keyed" and len(keys) < len(names):
        frame = frame.set_index(keys)
    frame.to_csv("table.csv", index=style != "plain")
    forms = [frame, pd.read_csv("table.csv")]
    if style == "plain":
        forms += [pa.Table.from_pandas(frame), pl.from_pandas(frame)]
    expected = outcome(read, "table.csv")
    assert [outcome(read, form) for form in forms] == [expected] * len(forms), frame.to_csv()
    return expected


def test_any_table_of_edges():
    named = [("source", "target"), ("from_id", "to_id"), ("caller", "callee")]
    for seed in range(TRIALS):
        draw = random.Random(seed)
        rows = draw.randint(8, 40)
        nodes = draw.choice([range(12), range(500, 512), [f"né, {id_}" for id_ in range(12)]])
        ends = draw.choice([*named, ("who", "whom"), ("user", "friend")])
        columns = {end: draw.choices(nodes, k=rows) for end in ends}
        columns["weight"] = draw.choices(draw.choice([[1, 2, 3], [0.5, 1.125, 2.0]]), k=rows)
        extras = {
            "id": list(range(1, rows + 1)),
            "date": [f"2024-03-{1 + row % 28:02}" for row in range(rows)],
            "minutes": draw.choices(range(100), k=rows),
            "Type": draw.choices(["Directed", "Undirected"], k=rows),
        }
        columns |= {name: extras[name] for name in draw.sample(list(extras), draw.randint(0, 2))}

        def read(table):
            return Graph(table, activity="weight").fingerprint

        found = check_forms(read, columns, draw, list(ends))
        if ends in named and "Type" not in columns:
            triples = list(zip(*(columns[name] for name in (*ends, "weight")), strict=True))
            assert found == outcome(read, triples)


def scores(table, option):
    campaign = {"plan": [] if option == "given" else [0, 5, 11], option: table}
    campaign |= {"objective": "influence", "runs": 20, "rounds": 1 if option != "audience" else 9}
    result = actimax.evaluate(CLUB, **campaign)
    return result.value.estimate, result.spent


@pytest.mark.parametrize(
    ("option", "number"),
    [("audience", "weight"), ("costs", "cost"), ("plan", "amount"), ("given", "amount")],
)
def test_any_table_of_names_and_numbers(option, number):
    for seed in range(TRIALS // 2):
        draw = random.Random(seed)
        nodes = draw.sample(range(34), draw.randint(2, 20))
        choices = [0.25, 0.5, 1] if number == "amount" else draw.choice([[2, 3, 7], [0.5, 1.125]])
        values = draw.choices(choices, k=len(nodes))
        name = draw.choice(["node", "action", "user_id", "id", "wer"])
        # Alone in a file, an unknown heading could be a misspelled node.
        heading = draw.choice([number, number, "value", "wieviel", *[None] * (name != "wer")])
        columns = {name: nodes} | ({heading: values} if heading else {})
        if heading == number and name != "wer" and draw.random() < 0.5:
            columns["age"] = draw.choices(range(34), k=len(nodes))

        def read(table):
            return scores(table, option)

        found = check_forms(read, columns, draw, [name])
        if name != "wer" and (heading or option != "costs"):
            assert found == read(dict(zip(nodes, values, strict=True)) if heading else nodes)


def test_any_table_of_actions():
    for seed in range(TRIALS // 5):
        draw = random.Random(seed)
        nodes = draw.sample(range(34), 6)
        rates = dict(zip(nodes, draw.choices([0.125, 0.5, 1], k=6), strict=True))
        columns = {"Action": ["tv", "web"] * 3, "node": nodes, "curve": ["linear"] * 6}
        columns |= {"rate": list(rates.values()), "cap": [2, *[None] * 5], "note": nodes[::-1]}

        def read(strategy):
            result = actimax.evaluate(CLUB, {"tv": 0.5}, strategy=strategy, runs=20, nodes=True)
            return result.nodes

        actions = [actimax.Action("tv", nodes[::2], rate=rates, cap=2)]
        actions += [actimax.Action("web", nodes[1::2], rate=rates)]
        assert check_forms(read, columns, draw, ["Action", "node"]) == read(actions)


def test_the_ends_may_be_in_the_index():
    log = pd.DataFrame({"who": list("aabbc"), "whom": list("bbcaa"), "calls": [3, 1, 4, 2, 5]})
    expected = Graph(log, activity="calls").fingerprint
    sums = log.assign(minutes=log.calls * 7).groupby(["who", "whom"]).sum()
    for table in (sums, sums.calls, sums.rename_axis([None, None])):
        assert Graph(table, activity="calls").fingerprint == expected
    turned = Graph(sums, ends=("whom", "who"), reverse=True, activity="calls")
    assert turned.fingerprint == expected
    named = log.set_axis(["from", "to", "calls"], axis=1).set_index("to")
    assert Graph(named, activity="calls").fingerprint == expected
    with pytest.warns(Notice, match="index was taken as an end"):
        assert Graph(log.set_index("who"), activity="calls").fingerprint == expected
    assert Graph(log.rename_axis("row"), ends="1,2", activity="column:3").fingerprint == expected


def test_a_number_and_its_text_are_one_node_of_a_table():
    table = pd.read_csv(io.StringIO("source,target\n1,2\n2,1\nshop,1\nbar,2\n"))
    with pytest.warns(Notice, match="are one node"):
        assert list(Graph(table)) == ["1", "2", "bar", "shop"]


def test_rows_that_are_no_edges():
    table = pd.DataFrame({"Vertex 1": [1, 2, 7, 1, None], "Vertex 2": [2, 1, None, 9, None]})
    table = table.assign(w=[2, 3, None, 8, 1], Visibility=["Show", None, None, "Skip", None])
    for form in (table, table.convert_dtypes(), pl.from_pandas(table)):
        for activity in ("w", table.w.to_numpy()):
            with pytest.warns(Notice) as said:
                graph = Graph(form, activity=activity)
            assert (list(graph), graph.total_activity, len(said)) == ([1, 2, 7], 5, 3)


def test_a_frame_names_any_objects():
    graph = Graph([((0, 1), "#a"), ("#a", " b"), (" b", "#a")], probability=1, undirected=True)
    people = pd.DataFrame({"weight": [4, 2, 1], "node": [(0, 1), "#a", " b"]})
    result = actimax.evaluate(graph, ["#a"], audience=people, objective="influence", runs=2)
    assert result.value.estimate == 7
    with pytest.raises(InputError, match="`audience` as CSV, line 3: 'c' is an unknown") as caught:
        actimax.evaluate(graph, ["#a"], audience=pd.DataFrame({"node": ["#a", "c"]}))
    assert caught.value.options == ("audience",)


@pytest.mark.parametrize("kind", [int, float, Decimal, np.float32])
@pytest.mark.parametrize("dtype", [None, object, "category"])
def test_a_series_of_numbers_needs_a_name_for_an_index_of_integers(kind, dtype):
    worth = pd.Series({1: kind(5), 2: kind(6), 3: kind(7)}, dtype=dtype, name="worth")
    with pytest.raises(TypeError, match="nodes or their values"):
        scores(worth, "audience")
    assert scores(worth.rename_axis("node"), "audience")[0] == 18


def test_a_series_is_matched_by_its_index():
    def spread(graph, chances, **options):
        options |= {"probability": chances, "runs": 2}
        return actimax.evaluate(graph, ["a"], **options).spread.estimate

    graph = nx.from_pandas_edgelist(CALLS, create_using=nx.DiGraph)
    by_ends = CALLS.set_index(["source", "target"]).p
    assert spread(graph, by_ends) == spread(graph, by_ends.swaplevel()) == 2
    assert spread(nx.Graph(graph), by_ends.swaplevel().rename_axis([None, None])) == 2
    for chances in (CALLS.p.sort_values(), by_ends.sort_index()):
        assert spread(CALLS, chances, directed=True) == 2
    assert spread(CALLS[1:], CALLS.p, directed=True) == 1
    with pytest.warns(Notice, match="in the order of its edges"):
        assert spread(graph, CALLS.p) == 3
    for source, chances, cause in [
        (graph, by_ends[1:], "lacks the edge"),
        (graph, CALLS.p.sort_values(), "names neither"),
        (CALLS, CALLS.p.set_axis(list("wxyz")), "names neither"),
        (pd.concat([CALLS, CALLS]), by_ends, "repeated edges"),
    ]:
        with pytest.raises(InputError, match=f"the index of `probability` .*{cause}"):
            spread(source, chances)


@pytest.mark.parametrize(
    ("kind", "nodes"),
    [
        (pa.int8(), [-3, 0, 127]),
        (pa.uint64(), [2**64 - 1, 0, 5]),
        (pa.float32(), [1, 2, 3]),
        (pa.decimal128(30, 0), [Decimal(10**25 + 1), Decimal(-1), Decimal(7)]),
        (pa.binary(), [b"a", b"\0\xff", b"c"]),
        (pa.date32(), [np.datetime64(f"2024-03-0{day}") for day in "123"]),
        *(
            (kind, ["ann", "twelve bytes", "a name that lies in a buffer, é"])
            for kind in (pa.string(), pa.large_string(), pa.string_view())
        ),
        (pa.dictionary(pa.int8(), pa.string()), ["x", "y", "z"]),
    ],
    ids=str,
)
def test_arrow_types_in_chunks_and_slices(kind, nodes):
    a, b, c = (node.item() if isinstance(node, np.generic) else node for node in nodes)
    columns = {
        "from": pa.array([c] * 9 + [a, b, c], kind),
        "to": pa.array([a] * 9 + [b, a, None], kind),
        "weight": pa.array([Decimal(9)] * 9 + [Decimal("1.5"), Decimal(2), None]),
        "tags": [[1]] * 11 + [None],
        "seen": [datetime.datetime(2024, 1, 1)] * 12,
        "flag": [True, None] * 6,
    }
    whole = pa.table(columns)
    table = pa.concat_tables([whole.slice(9, 1), whole.slice(0, 0), whole.slice(10)])
    for form in (table, pl.from_arrow(table), table.to_reader()):
        with pytest.warns(Notice, match="1 of its rows have no head"):
            graph = Graph(form, activity="weight")
        assert (set(graph), graph.arc_count, graph.total_activity) == (set(nodes), 2, 3.5)


def test_arrow_columns_serve_as_lists_but_lists_not_as_nodes():
    for seeds in (pl.Series([0, 5]), pa.array([0, 5]), pa.chunked_array([[0], [5]])):
        assert scores(seeds, "plan") == scores([0, 5], "plan")
    with pytest.raises(TypeError, match="must be hashable"):
        Graph(pl.DataFrame({"from": [[0, 1]], "to": [[1, 1]]}))


def test_a_failing_arrow_stream_gives_its_cause():
    def batches():
        yield pa.record_batch({"from": [1], "to": [2]})
        raise OSError("the disk is gone")

    schema = pa.schema({"from": pa.int64(), "to": pa.int64()})
    with pytest.raises(InputError, match="the disk is gone"):
        Graph(pa.RecordBatchReader.from_batches(schema, batches()))
