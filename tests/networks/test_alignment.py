"""pandas objects are matched to the network's people by their labels."""

import networkx
import numpy as np
import pandas as pd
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
        labelled(ACTIONS, first), labelled(OUTCOMES, second), links,
        labelled(eligible, second), groups=labelled(GROUPS, first),
    )  # fmt: skip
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
