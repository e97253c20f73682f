from itertools import product

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.stats import multivariate_normal

import netbandit
from netbandit.estimation.dense_posterior import DensePosterior
from netbandit.estimation.moments import Moments
from netbandit.estimation.support_posterior import SupportPosterior
from tests.support import code_blocks, scenario

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


def experiment(rounds, size=20, seed=0):
    rng, effects = np.random.default_rng(seed), scenario(size=size).effects(seed)
    actions = rng.choice([-1.0, 1.0], (rounds, size))
    return effects, actions, actions @ effects.toarray().T + rng.standard_normal((rounds, size))


def informed(name, effects, actions, outcomes, **options):
    policy = netbandit.make_policy(name, effects.T, directed=True, seed=3, **options)
    policy.update(actions, outcomes)
    return policy


def exact_row_posterior(design, outcome, noise, priors):
    """Mean and variance of each effect, by summing over which of them are zero."""
    design, outcome = design - design.mean(axis=0), outcome - outcome.mean()
    shares = np.array([1 / (1 + np.exp(-prior.log_odds)) for prior in priors])
    weights, means, squares = [], [], []
    for present in map(np.array, product([False, True], repeat=len(priors))):
        centre = present * [prior.centre for prior in priors]
        spread = np.diag(present * [prior.variance for prior in priors])
        covariance = design @ spread @ design.T + noise * np.eye(len(outcome))
        likelihood = multivariate_normal(design @ centre, covariance).pdf(outcome)
        weights.append(likelihood * np.where(present, shares, 1 - shares).prod())
        gain = spread @ design.T @ np.linalg.inv(covariance)
        means.append(centre + gain @ (outcome - design @ centre))
        squares.append(np.diag(spread - gain @ design @ spread) + means[-1] ** 2)
    mean = np.average(means, axis=0, weights=weights)
    return mean, np.average(squares, axis=0, weights=weights) - mean**2


@pytest.mark.parametrize("seed", range(3))
def test_posterior_is_close_to_the_exact_one(seed):
    effects, actions, outcomes = experiment(40, seed=seed)
    posterior = informed("thompson-fs", effects, actions, outcomes, round_levels=False)
    posterior.estimates()
    posterior, (mean, variance) = posterior.posterior, np.zeros((2, 20))
    for row in range(20):
        columns = effects[[row]].indices
        priors = [posterior.priors[int(column != row)] for column in columns]
        exact = exact_row_posterior(
            actions[:, columns], outcomes[:, row], posterior.noise[row], priors
        )
        mean[columns] += exact[0]
        variance[columns] += exact[1]
    assert (np.abs(posterior.theta_mean - mean) < 0.25 * np.sqrt(variance)).all()
    np.testing.assert_allclose(posterior.theta_sd, np.sqrt(variance), rtol=0.15)


@pytest.mark.parametrize("rounds", [3, 60])
def test_hubs_get_the_same_posterior_as_ordinary_rows(rounds):
    effects, actions, outcomes = experiment(rounds)
    outcomes[1, ::3] = outcomes[:, 4] = np.nan
    plain, with_hubs = SupportPosterior(effects), SupportPosterior(effects, hub_links=3)
    assert 0 < len(with_hubs.hubs) < 20
    for posterior in (plain, with_hubs):
        posterior.add_rounds(actions, outcomes)
        posterior.fit(10)
    np.testing.assert_allclose(with_hubs.theta_mean, plain.theta_mean, atol=1e-7)
    np.testing.assert_allclose(with_hubs.theta_sd, plain.theta_sd, rtol=1e-6)


def test_shared_precisions_are_close_to_a_regression_for_each_row():
    _, actions, outcomes = experiment(400)
    dense, by_row = DensePosterior(20), SupportPosterior(csr_array(np.ones((20, 20))))
    dense.add(Moments.of(actions, outcomes))
    by_row.add_rounds(actions, outcomes)
    for posterior in (dense, by_row):
        posterior.fit(40)
    assert (np.abs(dense.theta_mean - by_row.theta_mean) < 0.5 * by_row.theta_sd).all()
    assert dense.noise[0] == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("name", ["thompson", "thompson-fs"])
@given(rounds=st.integers(2, 60), unit=st.sampled_from([1e-5, 3.0, 1e6]), seed=st.integers(0, 50))
def test_base_levels_and_the_unit_leave_the_advice_unchanged(name, rounds, unit, seed):
    effects, actions, outcomes = experiment(rounds, seed=seed)
    levels = np.random.default_rng(seed).uniform(-1e5, 1e5, 20)
    plain, changed = (
        informed(name, effects, actions, y) for y in (outcomes, unit * (outcomes + levels))
    )
    np.testing.assert_allclose(np.divide(changed.estimates(), unit), plain.estimates(), atol=1e-4)
    np.testing.assert_array_equal(changed.propose(), plain.propose())


@given(budget=st.integers(0, 25), rounds=st.sampled_from([0, 1, 30]))
def test_a_budget_only_takes_people_away(budget, rounds):
    free, limited = (
        informed("thompson-fs", *experiment(rounds)).propose(k) > 0 for k in (None, budget)
    )
    assert limited.sum() == min(budget, free.sum())
    assert not (limited & ~free).any()


def test_a_budget_goes_to_the_largest_effects():
    effects, actions, outcomes = experiment(20_000)
    chosen = np.flatnonzero(informed("thompson-fs", effects, actions, outcomes).propose(2) > 0)
    assert set(chosen) == set(np.argsort(effects.sum(axis=0))[-2:])


@pytest.mark.parametrize("name", ["thompson", "thompson-fs"])
@pytest.mark.parametrize("case", ["constant outcomes", "constant actions", "no noise"])
def test_degenerate_histories_give_usable_advice(name, case):
    effects, actions, outcomes = experiment(200)
    if case == "no noise":
        estimates = informed(name, effects, actions, actions @ effects.toarray().T).estimates()
        np.testing.assert_allclose(estimates.effect, 2 * effects.sum(axis=0), atol=0.05)
        return
    history = (actions, 0 * outcomes + 7) if case == "constant outcomes" else (actions**2, outcomes)
    policy = informed(name, effects, *history)
    assert 0.25 < np.mean([policy.propose() > 0 for _ in range(50)]) < 0.75


@pytest.mark.parametrize(("name", "limit"), [("thompson-fs", 36_000), ("thompson", 48_000)])
def test_regret_at_figure_1s_point(name, limit):
    assert netbandit.simulate(name, runs=20, seed=99).mean_regret <= limit


@pytest.mark.parametrize("name", ["thompson", "thompson-fs"])
@pytest.mark.parametrize(
    "point",
    [{"signal": 5, "horizon": 500}, {"noise": "student_t3", "horizon": 3000}, {"one_sign": True}],
)
def test_fitting_stays_stable_far_from_figure_1(name, point):
    result = netbandit.simulate(name, runs=4, seed=778, **point)
    assert result.mean_regret < 0.7 * result.mean_uniform_regret


def test_thompson_learns_when_effects_dwarf_the_noise():
    result = netbandit.simulate("thompson", signal=5, runs=4)
    assert result.mean_regret < 0.05 * result.mean_uniform_regret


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


def test_bad_updates_are_refused_and_change_nothing():
    policy = netbandit.make_policy("thompson", size=2)
    for action, outcome, cause in [
        ([1, 0], [0.1, 0.2], "must be"), ([1], [0.1], "2 values"),
        ([1, -1], [np.inf, 0], "infinite"), ([1, -1], [np.nan, 0], "missing"),
    ]:  # fmt: skip
        with pytest.raises(netbandit.InputError, match=cause):
            policy.update(action, outcome)
    assert policy.played == 0


def test_the_readmes_loop_learns_whom_to_treat():
    (code,) = code_blocks("README.md", "python")
    assert len([line for line in code.splitlines() if line.strip()]) <= 10
    names = {}
    exec(code, names)
    theta = names["effects"].sum(axis=0)
    assert theta @ names["policy"].propose() > 0.9 * np.abs(theta).sum()
