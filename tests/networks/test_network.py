from itertools import product

import networkx
import numpy as np
import pytest
from scipy.sparse import csr_array

import netbandit

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


def test_every_kind_of_network_object_gives_the_same_support():
    graph = networkx.DiGraph([("a", "b"), ("b", "c")])
    matrix = networkx.to_numpy_array(graph)
    affected_by = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1]], dtype=bool)
    for source, directed in product(
        [graph, matrix, csr_array(matrix), matrix.tolist()], [True, False]
    ):
        support = netbandit.as_network(source, directed=directed).support.toarray()
        np.testing.assert_array_equal(
            support, affected_by if directed else affected_by | affected_by.T
        )
