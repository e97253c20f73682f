"""LinUCB's box on theta, against SciPy's bounded least squares, the plain twin and Gurobi."""

from itertools import product
from unittest.mock import Mock

import cvxpy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

import netbandit
from netbandit.simulation.case import play, start
from netbandit.simulation.curve import grid_rounds
from netbandit.simulation.play import play_rounds
from netbandit.solvers import box
from netbandit.solvers.enumeration import enumerate_in_box, value_in_box
from netbandit.solvers.gurobi_action import solve_action
from tests import twins
from tests.support import case, scenario, world


def state(seed, size, rounds):
    rng = np.random.default_rng(seed)
    actions = rng.choice([-1.0, 1.0], (3, size))[rng.integers(3, size=rounds)]  # replays
    actions[: rounds // 4] = rng.choice([-1.0, 1.0], (rounds // 4, size))
    return np.eye(size) + actions.T @ actions, rng.normal(0, 2, size)


@pytest.mark.parametrize("exchanges", [60, 0], ids=["exchange", "fallback"])
@given(st.integers(0, 10**6), st.integers(1, 25), st.integers(0, 400), st.floats(0.05, 4))
def test_the_distance_is_that_of_an_independent_solver(exchanges, seed, size, rounds, bound):
    design, estimate = state(seed, size, rounds)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(box, "_MOST_EXCHANGES", exchanges)
        nearest = box.nearest_in_box(np.linalg.inv(design), estimate, bound, np.zeros(size))
    expected = twins.distance_to_box(design, estimate, bound) ** 2
    assert nearest.squared_distance == pytest.approx(expected, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    ("noise", "signal", "size"),
    [("d", 0.05, 12), ("d", 0.6, 12), ("sqrt_d", 0.05, 12), ("d", 0.4, 4)],
)
def test_the_compiled_run_repeats_its_twin(noise, signal, size, monkeypatch):
    monkeypatch.setattr("netbandit.simulation.linucb_loop.PIECE_ROUNDS", 150)
    point, empty = scenario(size, 400, signal=signal, summed_noise=noise), []
    for run in range(4):
        plain, noise_sd = world(point, run), size if noise == "d" else np.sqrt(size)
        expected = twins.linucb(plain, 400, noise_sd, bound=3 * signal)[grid_rounds(400) - 1]
        actual = play(case("linucb", point, box="authors"), run)
        np.testing.assert_allclose(actual.curve, expected, atol=1e-6)
        assert actual.events.get("empty_box", 0) == plain.empty_rounds
        empty.append(plain.empty_rounds)
    assert 0 < sum(empty) < 4 * 399  # both kinds of round were compared


def test_the_exchanges_seldom_need_the_slow_fallback(monkeypatch):
    fallback = Mock(wraps=box._by_least_distance)
    monkeypatch.setattr(box, "_by_least_distance", fallback)
    tight = case("linucb", scenario(100, 3000, signal=0.1), box="authors")
    assert all(play(tight, run).events["empty_box"] > 2900 for run in range(3))
    assert fallback.call_count < 10


def test_the_live_policy_repeats_the_compiled_run():
    point = scenario(horizon=300, summed_noise="d")
    policy = case("linucb", point, box=0.9)
    linucb, environment = start(policy, 0)
    environment.world.noise = lambda _: np.full(
        (1, 12), environment.rng.standard_normal() / 12**0.5
    )
    compiled = play(policy, 0)
    np.testing.assert_allclose(play_rounds(linucb, environment, 300), compiled.curve, atol=1e-6)
    assert linucb.events["empty_box"] == compiled.events["empty_box"] > 0


@pytest.mark.parametrize("seed", range(4))
def test_gurobi_agrees_on_emptiness_and_finds_the_best_action_in_the_box(seed):
    design, estimate = state(seed, size=4, rounds=12)
    inverse, distance = np.linalg.inv(design), twins.distance_to_box(design, estimate, 0.7)
    assert solve_action(inverse, estimate, 0.98 * distance, 10, bound=0.7).action is None
    radius = 1.3 * distance
    inside = {"type": "ineq", "fun": lambda x: radius**2 - (x - estimate) @ design @ (x - estimate)}

    def value(action):
        start, bounds = estimate.clip(-0.7, 0.7), [(-0.7, 0.7)] * 4
        return -minimize(lambda x: -x @ action, start, bounds=bounds, constraints=inside).fun

    chosen = solve_action(inverse, estimate, radius, 10, bound=0.7).action
    best = max(value(np.array(action)) for action in product([-1, 1], repeat=4))
    assert value(chosen) == pytest.approx(best, abs=2e-3)


@given(st.integers(0, 10**6), st.integers(1, 4), st.floats(0.2, 6), st.floats(0.01, 8))
def test_enumeration_finds_the_best_action_in_the_box(seed, size, bound, slack):
    design, estimate = state(seed, size, rounds=12)
    radius = twins.distance_to_box(design, estimate, bound) + slack
    problem = (np.linalg.inv(design), estimate, radius, bound)
    theta, action = cvxpy.Variable(size), cvxpy.Parameter(size)
    in_ellipsoid = cvxpy.norm(np.linalg.cholesky(design).T @ (theta - estimate)) <= radius
    model = cvxpy.Problem(cvxpy.Maximize(action @ theta), [in_ellipsoid, cvxpy.abs(theta) <= bound])
    values = {}
    for signs in product([-1, 1], repeat=size):
        action.value = np.array(signs)
        values[signs] = model.solve("CLARABEL")
        assert value_in_box(*problem, action.value) == pytest.approx(values[signs], abs=1e-4)
    chosen = tuple(enumerate_in_box(*problem))
    assert values[chosen] == pytest.approx(max(values.values()), abs=1e-4)


def test_a_policy_that_enumerates_respects_the_box():
    def choice(box):
        policy = netbandit.make_policy(
            "linucb", size=2, theta_norm=1, solver="enumeration", box=box
        )
        # Long along (1, -1), so that action is the most optimistic unless the box cuts it short.
        policy.inverse[:] = np.array([[9, -8], [-8, 9]]) / policy.radius**2
        policy.estimate[:] = [1.1, 0.9]
        return policy.propose().tolist()

    assert choice("none") == [1, -1]
    assert choice(1.5) == [1, 1]


def test_enumeration_refuses_a_box_on_many_people():
    with pytest.raises(netbandit.InputError, match="with a box, enumeration takes at most 12"):
        netbandit.simulate("linucb", setting="final", size=30, solver="enumeration")


def test_the_box_is_ten_signals_on_a_given_network_and_absent_without_a_signal():
    def bound(**keywords):
        result = netbandit.simulate("linucb", setting="final", horizon=5, runs=1, **keywords)
        return result.case.scenario.theta_bound

    assert bound(size=10, sparsity=4, signal=0.5) == 2
    assert bound(network=np.ones((3, 3)), signal=0.5) == 5
    assert bound(effects=np.ones((3, 3))) == np.inf


def test_under_original_the_box_is_nearly_always_empty_and_nothing_is_learned():
    result = netbandit.simulate("linucb", setting="original", runs=20)
    assert result.empty_box_share == pytest.approx(0.999, abs=0.001)
    assert result.mean_regret == pytest.approx(result.mean_uniform_regret, rel=0.05)
