"""Effects, hard instances, bounds, and what a simulation lets a policy see."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbandit
from netbandit.networks.effects import draw_effects, misreport_links, random_support
from netbandit.networks.hard_instances import circulant_support, hard_effects
from netbandit.policies.registry import POLICIES, policy_class
from netbandit.replication import bounds
from netbandit.simulation.run import run_once
from tests.support import scenario, spec


def test_random_effects_follow_the_model():
    rng = np.random.default_rng(0)
    effects = draw_effects(random_support(600, 20, rng), 0.1, 0.001, rng)
    links = 600 * 599 * 20 / 600
    assert (effects.diagonal() != 0).all()
    assert abs(effects.nnz - 600 - links) < 4 * math.sqrt(links)
    strong = effects.data[np.abs(effects.data) > 1e-4]
    assert len(strong) / effects.nnz == pytest.approx(0.5, abs=0.02)
    assert strong.var() == pytest.approx(0.1**2 / 3, rel=0.05)
    assert np.abs(strong).max() <= 0.1


def test_misreporting_hides_and_invents_the_stated_shares():
    rng = np.random.default_rng(0)
    truth = random_support(300, 30, rng)
    true, reported = truth.toarray(), misreport_links(truth, 0.1, 0.2, rng).toarray()
    links = true.sum() - 300
    assert reported.diagonal().all()
    assert (true & ~reported).sum() / links == pytest.approx(0.1, abs=0.015)
    assert (reported & ~true).sum() == round(0.2 * links)


@given(size=st.integers(1, 40), share=st.floats(0, 1), horizon=st.integers(1, 10**5))
def test_hard_instances_are_bounded_and_cost_random_play_eight_bounds(size, share, horizon):
    sparsity = max(1, round(share * size))
    support = circulant_support(size, sparsity)
    rows, columns = np.indices((size, size))
    np.testing.assert_array_equal(support.toarray(), (columns - rows) % size < sparsity)
    lower = {"summed": bounds.summed_lower_bound, "individual": bounds.individual_lower_bound}
    for feedback, bound in lower.items():
        effects = hard_effects(support, horizon, feedback, np.random.default_rng(0)).toarray()
        assert np.abs(effects).sum(axis=1).max() <= 1 + 1e-12
        random_play = horizon * np.abs(effects.sum(axis=0)).sum()
        assert random_play == pytest.approx(8 * bound(support, horizon, sparsity))


def test_bounds_on_a_regular_support_are_the_corollaries():
    d, s, horizon = 50, 4, 1024
    values = [
        (bounds.summed_lower_bound, d**1.5 * 32 / 16),
        (bounds.individual_lower_bound, d * 64 / 16),
        (bounds.worst_support_lower_bound, d * 64 / 16),
        (bounds.nse_fs_upper_bound, math.log(16 * d**3 * horizon * s * 10) * 32 * d * 2),
        (bounds.nse_upper_bound, math.sqrt(horizon * math.log(4 * d**2 * horizon * 10)) * d * s),
        (bounds.netc_upper_bound, d * 256 * math.sqrt(2 * math.log(2 * d**2 * horizon))),
    ]
    for bound, expected in values:
        assert bound(circulant_support(d, s), horizon, s) == pytest.approx(expected)


def test_theory_options_take_the_theorems_values():
    network = circulant_support(30, 4)
    given = {"network": network, "directed": True, "horizon": 2 * 10**6}
    netc = netbandit.make_policy("netc", exploration_rounds="theory", penalty="theory", **given)
    assert netc.exploration_rounds == 40_000
    assert netc.penalty == pytest.approx(4 * math.sqrt(2 * math.log(2 * 900 / 0.05) / 40_000))
    nse_fs = netbandit.make_policy("nse-fs", first_regression_batch="theory", **given)
    assert nse_fs.first_regression_batch() == 13  # 128 * 4 * ln(401,886) = 6,607


def test_uniform_play_costs_the_yardstick():
    result = netbandit.simulate("uniform", runs=20)
    assert result.mean_regret == pytest.approx(result.mean_uniform_regret, rel=1e-3)


@pytest.mark.parametrize("name", POLICIES)
def test_a_policy_is_told_nothing_of_the_effects_values(name):
    kind = policy_class(name)
    first, second = (scenario(one_sign=flag).environment(0) for flag in (False, True))
    told, told_again = (vars(each.knowledge(100, kind.knows)) for each in (first, second))
    absent = {"budget", "groups"}  # this world has neither
    assert {key for key, value in told.items() if value is not None} == {
        "size", "horizon", *kind.knows,
    } - absent  # fmt: skip
    for key in set(kind.knows) - {"theta_norm"} - absent:
        assert np.sum(told[key] != told_again[key]) == 0


@pytest.mark.parametrize("name", POLICIES)
@given(size=st.integers(1, 9), horizon=st.integers(1, 300), run=st.integers(0, 5))
def test_any_small_run_gives_a_repeatable_rising_curve(name, size, horizon, run):
    point = scenario(size=size, horizon=horizon, sparsity=size / 2)
    result = run_once(spec(name), point, run)
    assert len(result.curve) == min(horizon, 200)
    assert (np.diff(result.curve, prepend=0) >= -1e-9).all()
    assert result.regret <= 2 * result.uniform_regret + 1e-9
    np.testing.assert_array_equal(result.curve, run_once(spec(name), point, run).curve)


def test_thompson_fs_simulates_a_large_network_without_a_square_array():
    run_once(spec("thompson-fs"), scenario(), 0)
    tracemalloc.start()
    run_once(spec("thompson-fs"), scenario(size=10_000, horizon=12, sparsity=4), 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000**2  # less than one byte an entry
