"""The world of Agarwal and others and their policy, against the formulas and against their code."""

from itertools import combinations

import numpy as np
import pytest

import netbandit
from netbandit import InputError
from netbandit.networks.models import find_communities
from netbandit.simulation.api import prepare_simulation

RING = {"world": "interactions", "network": "ring", "size": 9, "sparsity": 3}


def products(actions, people):
    """By the number of each non-empty set of those people."""
    sets = (each for n in range(len(people)) for each in combinations(range(len(people)), n + 1))
    return {sum(2**k for k in each): actions[:, people[list(each)]].prod(axis=1) for each in sets}


def test_a_mean_is_the_sum_over_sets_of_those_who_affect_the_person():
    world = prepare_simulation("uniform", **RING).case.scenario.environment(0).world
    actions = np.random.default_rng(0).choice([-1.0, 1.0], (40, 9))
    for person, coefficients in enumerate(world.coefficients):
        terms = products(actions, np.sort((person + np.arange(4)) % 9))
        expected = sum(coefficients[number] * term for number, term in terms.items())
        np.testing.assert_allclose(world.means(actions)[:, person], expected, atol=1e-12)
        assert len(terms) == 15 and np.abs(coefficients).max() <= 1 / 4


def test_the_policys_fit_is_a_ridge_regression_on_all_products():
    rng, everybody = np.random.default_rng(1), np.arange(3)
    actions, outcomes = rng.choice([-1.0, 1.0], (30, 3)), rng.normal(5, 1, (30, 3))
    policy = netbandit.make_policy("etc-fourier", np.ones((3, 3)), exploration_rounds=30, ridge=4)
    policy.update(actions, outcomes)
    design = np.c_[np.ones(30), *products(actions, everybody).values()]
    centred = outcomes - outcomes.mean(axis=0)
    fit = np.linalg.solve(design.T @ design + 4 * np.eye(8), design.T @ centred)
    np.testing.assert_allclose(policy.fitted(actions), design @ fit, atol=1e-12)


# Measured with the class of Agarwal and others, revision a318016: runs, mean and SD of regret.
@pytest.mark.parametrize(
    ("horizon", "runs", "mean", "sd"), [(2000, 100, 1998, 1246), (20000, 40, 6406, 4553)]
)
def test_the_policy_has_the_regret_of_their_own_code(horizon, runs, mean, sd):
    ours = netbandit.simulate("etc-fourier", **RING, horizon=horizon, runs=100)
    assert abs(ours.mean_regret - mean) < 3.5 * np.hypot(sd / runs**0.5, ours.sd_regret / 10)


@pytest.mark.parametrize(
    ("policy", "point", "words"),
    [
        ("etc-fourier", {"size": 17, "sparsity": 2}, "at most 16 people"),
        ("uniform", RING | {"size": 17}, "up to 16 people"),
        ("uniform", RING | {"signal": 1}, "takes no signal"),
        ("uniform", RING | {"world": "interactions+typos"}, "cannot be joined"),
    ],
)
def test_what_cannot_be_enumerated_or_would_not_count_is_refused(policy, point, words):
    with pytest.raises(InputError, match=words):
        prepare_simulation(policy, **point)


def test_a_large_networks_groups_follow_its_communities():
    scenario = prepare_simulation("uniform", network="communities", size=1200).case.scenario
    effects = scenario.effects(0)
    groups, (rows, columns) = find_communities(effects, 4), effects.nonzero()
    assert np.mean(groups[rows] == groups[columns]) > 0.85 and len(set(groups)) == 4
