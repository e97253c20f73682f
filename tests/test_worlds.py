"""Worlds, network models and budgets, against their formulas and against enumeration."""

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbandit
from netbandit.networks.models import NETWORK_MODELS
from netbandit.policies.registry import POLICIES, obeys_budget
from netbandit.simulation.api import prepare_simulation
from netbandit.worlds.base import World
from netbandit.worlds.registry import WORLDS

SMALL = {"size": 12, "sparsity": 4, "signal": 0.5, "horizon": 300}


def environment(**point):
    return prepare_simulation("uniform", **SMALL | point).cell.scenario.environment(0)


@given(budget=st.none() | st.integers(0, 9), seed=st.integers(0, 99))
def test_the_linear_worlds_best_and_random_totals_are_the_enumerated_ones(budget, seed):
    world = environment(size=7, seed=seed, world="incomes").world
    assert world.best_total(budget) == pytest.approx(World.best_total(world, budget))
    assert world.random_total(budget) == pytest.approx(World.random_total(world, budget), abs=1e-9)


@pytest.mark.parametrize("name", [name for name in WORLDS if name not in ("trend", "typos")])
def test_an_action_that_is_kept_up_yields_its_expected_total(name):
    played = environment(world=name, signal=0.3)
    best = np.where(played.theta > 0, 1.0, -1.0)
    totals = [played.outcomes(np.tile(a, (5200, 1))).sum(axis=1)[1:] for a in (best, -best)]
    expected = played.world.expected_total(best) - played.world.expected_total(-best)
    gains = np.subtract(*totals)
    assert abs(gains.mean() - expected) < 4 * gains.std() / 72 < expected


@pytest.mark.parametrize(("name", "own", "others"), [("carry_over", 0.5, 0.5), ("late", 1, 0)])
def test_delayed_effects_arrive_a_round_later(name, own, others):
    world = environment(world=name).world
    world.noise = lambda rounds: np.zeros((rounds, 12))
    effects, actions = world.effects.toarray(), -np.ones((3, 12))
    actions[1, 5] = 1
    before, during, after = (world.outcomes(actions[: t + 1]) for t in range(3))
    at_once = np.where(np.arange(12) == 5, own, others)
    np.testing.assert_allclose(during - before, 2 * at_once * effects[:, 5], atol=1e-12)
    np.testing.assert_allclose(after - before, 2 * (1 - at_once) * effects[:, 5], atol=1e-12)


def test_typos_and_group_shocks_have_their_sizes():
    nobody = -np.ones((4000, 12))
    typed = environment(world="typos", signal=0.01).outcomes(nobody)
    assert np.mean(typed > 3 * np.median(typed, axis=0)) == pytest.approx(0.01, abs=0.002)
    grouped = environment(world="groups")
    same = np.equal.outer(grouped.world.groups, grouped.world.groups)
    np.testing.assert_allclose(np.cov(grouped.outcomes(nobody).T), 9 * same + np.eye(12), atol=1)


@pytest.mark.parametrize(("key", "name"), [("noise", "student_t3"), ("movement", "season")])
def test_the_keys_noise_and_movement_name_worlds(key, name):
    by_key, by_world, plain = (
        netbandit.simulate("nse", runs=2, **SMALL, **each).mean_regret
        for each in ({key: name}, {"world": name}, {})
    )
    assert by_key == by_world != plain


def test_each_network_model_has_the_asked_links_and_its_own_shape():
    graphs = {}
    for name in NETWORK_MODELS:
        links = environment(network=name, size=400, sparsity=10).effects.toarray() != 0
        graphs[name] = networkx.from_numpy_array(links & ~np.eye(400, dtype=bool))
        assert 2 * graphs[name].number_of_edges() / 400 == pytest.approx(10, rel=0.08)
    assert networkx.average_clustering(graphs["small_world"]) > 0.4
    assert max(dict(graphs["preferential_attachment"].degree).values()) > 40
    inside = [a // 100 == b // 100 for a, b in graphs["communities"].edges]
    assert np.mean(inside) == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize("name", POLICIES)
def test_a_policy_obeys_a_budget_or_is_refused_by_name(name):
    if not obeys_budget(name):
        with pytest.raises(netbandit.InputError, match=f"^{name} cannot obey a budget"):
            netbandit.simulate(name, budget=2, **SMALL)
        return
    # With all effects positive, treating more than two would give a negative regret.
    result = netbandit.simulate(name, budget=2, runs=8, one_sign=True, **SMALL)
    assert (np.diff(result.curves) > -1e-9).all()
    share = result.mean_regret / result.mean_uniform_regret
    assert share == pytest.approx(1, abs=0.05) if name == "uniform" else share < 0.7
    assert netbandit.simulate(name, budget=0, runs=1, **SMALL).mean_regret == pytest.approx(
        0, abs=1e-9
    )
