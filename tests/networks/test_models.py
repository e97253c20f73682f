import networkx
import numpy as np
import pytest

from netbandit.networks.models import NETWORK_MODELS
from netbandit.simulation.api import prepare_simulation

SMALL = {"size": 12, "sparsity": 4, "signal": 0.5, "horizon": 300}


def environment(**point):
    return prepare_simulation("uniform", **SMALL | point).case.scenario.environment(0)


def test_each_network_model_has_the_asked_links_and_its_own_shape():
    graphs = {}
    for name in NETWORK_MODELS:
        links = environment(network=name, size=400, sparsity=10).effects.toarray() != 0
        graphs[name] = networkx.from_numpy_array(links & ~np.eye(400, dtype=bool))
        assert links.sum() / 400 - 1 == pytest.approx(10, rel=0.08)
    assert networkx.average_clustering(graphs["small_world"]) > 0.4
    assert max(dict(graphs["preferential_attachment"].degree).values()) > 40
    inside = [a // 100 == b // 100 for a, b in graphs["communities"].edges]
    assert np.mean(inside) == pytest.approx(0.9, abs=0.03)
