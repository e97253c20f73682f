"""Labelled values are matched to the network's people by their labels."""

import networkx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbandit
from netbandit import InputError, InputWarning
from tests.support import experiment

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")

NAMES = [f"h{k}" for k in range(1, 13)]
GRAPH = networkx.path_graph(NAMES)
_, ACTIONS, OUTCOMES = experiment(8, size=12)
GROUPS = np.arange(12) // 6
orders = st.permutations(range(12))


def advice(actions, outcomes, network=GRAPH, eligible=None, **options):
    policy = netbandit.make_policy("thompson-fs", network, **options)
    policy.update(actions, outcomes)
    return policy.probabilities(eligible=eligible)


def labelled(values, order, names=NAMES):
    table = pd.Series(values, names) if values.ndim == 1 else pd.DataFrame(values, columns=names)
    return table.take(order, axis=values.ndim - 1)


@given(orders, orders)
def test_the_order_of_labelled_tables_changes_nothing(first, second):
    eligible = np.arange(12) % 3 > 0
    expected = advice(ACTIONS, OUTCOMES, eligible=eligible, groups=GROUPS)
    links = networkx.to_pandas_adjacency(GRAPH).take(first, axis=1)
    found = advice(
        labelled(ACTIONS, first),
        labelled(OUTCOMES, second),
        links,
        labelled(eligible, second),
        groups=labelled(GROUPS, first),
    )
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_default_indexes_go_by_position_and_numbers_match_as_text():
    expected, back = advice(ACTIONS, OUTCOMES), list(range(11, -1, -1))
    np.testing.assert_array_equal(advice(pd.DataFrame(ACTIONS), pd.DataFrame(OUTCOMES)), expected)
    tables = [labelled(each, back, range(1, 13)) for each in (ACTIONS, OUTCOMES)]
    for network in (networkx.path_graph(map(str, range(1, 13))), networkx.to_numpy_array(GRAPH)):
        np.testing.assert_allclose(advice(*tables, network), expected)


def test_rounds_are_paired_by_their_labels():
    actions, outcomes = (pd.DataFrame(x, range(1, 9), NAMES) for x in (ACTIONS, OUTCOMES))
    np.testing.assert_allclose(advice(actions, outcomes[::-1]), advice(ACTIONS, OUTCOMES))


def test_labels_that_only_partly_match_are_refused_and_foreign_ones_are_named():
    partly = labelled(OUTCOMES, range(12), ["x", *NAMES[1:]])
    with pytest.raises(InputError, match="outcomes: lacks 'h1' and has the unknown 'x'"):
        advice(ACTIONS, partly)
    with pytest.raises(InputError, match="lacks '0' and has the unknown '12'"):
        advice(ACTIONS, labelled(OUTCOMES, range(12), range(1, 13)), networkx.path_graph(12))
    with pytest.raises(InputError, match="columns must be its rows"):
        netbandit.as_network(networkx.to_pandas_adjacency(GRAPH).rename(columns={"h1": "x"}))
    with pytest.raises(InputError, match="sorted as text"):
        advice(ACTIONS, labelled(OUTCOMES, np.argsort(NAMES)), networkx.to_numpy_array(GRAPH))
    with pytest.warns(InputWarning, match="taken by position"):
        advice(ACTIONS, labelled(OUTCOMES, range(12), list("abcdefghijkl")))


BACK = list(range(11, -1, -1))
HOLDERS = {
    "polars": pl.from_pandas,
    "lazy": lambda table: pl.from_pandas(table).lazy(),
    "arrow": pa.Table.from_pandas,
    "batch": pa.RecordBatch.from_pandas,
    "dict": lambda table: table.to_dict("list"),
    "records": lambda table: table.to_records(index=False),
    "rows": lambda table: [row for _, row in table.iterrows()],
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_any_librarys_table_is_matched_by_label(holder):
    tables = [HOLDERS[holder](labelled(each, BACK)) for each in (ACTIONS, OUTCOMES)]
    np.testing.assert_allclose(advice(*tables), advice(ACTIONS, OUTCOMES))
    with pytest.raises(InputError, match="lacks 'h1'"):
        advice(ACTIONS, HOLDERS[holder](labelled(OUTCOMES, BACK[:-1])))


def test_a_polars_matrix_has_its_columns_for_people_and_default_names_for_none():
    matrix = networkx.to_pandas_adjacency(GRAPH, nodelist=NAMES[::-1])
    assert netbandit.as_network(pl.from_pandas(matrix)).labels == NAMES[::-1]
    unnamed = [pl.DataFrame(each, orient="row") for each in (ACTIONS, OUTCOMES)]
    np.testing.assert_allclose(advice(*unnamed), advice(ACTIONS, OUTCOMES))


def test_a_default_index_is_ambiguous_among_people_with_those_numbers_in_another_order():
    graph = networkx.path_graph(BACK)
    tables = [pd.DataFrame(each[:, ::-1]) for each in (ACTIONS, OUTCOMES)]
    with pytest.raises(InputError, match="ambiguous"):
        advice(*tables, graph)
    named = [each.rename_axis(columns="unit") for each in tables]
    np.testing.assert_allclose(advice(*named, graph), advice(ACTIONS, OUTCOMES))


def test_tuples_are_labels():
    pairs = [(k // 4, k % 4) for k in range(12)]
    index = pd.MultiIndex.from_tuples(pairs)
    graph = networkx.path_graph(pairs)
    tables = [labelled(each, BACK, index) for each in (ACTIONS, OUTCOMES)]
    for network in (
        graph,
        pd.DataFrame(networkx.to_numpy_array(graph), index, index).iloc[:, BACK],
    ):
        np.testing.assert_allclose(advice(*tables, network), advice(ACTIONS, OUTCOMES))


def test_every_way_of_writing_a_missing_outcome_is_one():
    hidden = OUTCOMES > 1
    blank = np.where(hidden, np.nan, OUTCOMES)
    nullable = labelled(blank, range(12)).convert_dtypes()
    masked = np.ma.array(OUTCOMES, mask=hidden)
    for outcomes in (
        masked,
        list(masked),
        nullable,
        nullable.astype(object),
        pl.from_pandas(nullable),
    ):
        np.testing.assert_allclose(advice(ACTIONS, outcomes), advice(ACTIONS, blank))
    with pytest.raises(InputError, match="groups: a label is missing"):
        advice(ACTIONS, OUTCOMES, groups=pd.Series([pd.NA, *GROUPS[1:]], NAMES))


def test_an_edge_of_weight_zero_is_no_link_and_labels_are_obeyed_or_refused():
    graph = networkx.Graph([("a", "b", {"weight": 0}), ("b", "c", {"weight": -2})])
    for links in (graph, networkx.to_pandas_adjacency(graph), netbandit.as_network(graph)):
        ordered = netbandit.as_network(links, labels=["c", "a", "b"])
        assert ordered.support.toarray().tolist() == [[1, 0, 1], [0, 1, 0], [1, 0, 1]]
        assert netbandit.as_network(links, labels="xyz").labels == ["x", "y", "z"]
        for labels in (["a", "b"], ["a", "b", "z"], ["x", "x", "y"]):
            with pytest.raises(InputError, match="labels"):
                netbandit.as_network(links, labels=labels)
