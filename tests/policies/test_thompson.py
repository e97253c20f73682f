"""What both Thompson policies share: costs, budgets, chances and odd histories."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbandit
from tests.support import experiment, informed

pytestmark = pytest.mark.filterwarnings("ignore:the history is too short")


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


def test_bad_updates_are_refused_and_change_nothing():
    policy = netbandit.make_policy("thompson", size=2)
    for action, outcome, cause in [
        ([1, 0], [0.1, 0.2], "must be"),
        ([1], [0.1], "2 values"),
        ([1, -1], [np.inf, 0], "infinite"),
        ([1, -1], [np.nan, 0], "missing"),
    ]:
        with pytest.raises(netbandit.InputError, match=cause):
            policy.update(action, outcome)
    assert policy.played == 0


def test_a_cost_is_weighed_against_the_whole_effect():
    effects, actions, outcomes = experiment(20_000)
    gains = 2 * effects.sum(axis=0)
    cost = np.sort(gains)[[-3, -4]].mean()
    policy = informed("thompson-fs", effects, actions, outcomes)
    np.testing.assert_array_equal(policy.propose(cost=cost) > 0, gains > cost)
    np.testing.assert_array_equal(policy.propose(budget=9, cost=cost) > 0, gains > cost)
    np.testing.assert_array_equal(policy.propose(budget=1, cost=cost) > 0, gains == gains.max())
    fixed = informed("thompson-fs", effects, actions, outcomes, cost=cost)
    np.testing.assert_array_equal(fixed.propose() > 0, gains > cost)


@pytest.mark.parametrize("rounds", [0, 12])
@pytest.mark.parametrize(("budget", "cost"), [(None, 0), (4, 0), (3, 0.4), (0, 0), (30, -0.2)])
def test_probabilities_are_the_frequencies(rounds, budget, cost):
    policy = informed("thompson-fs", *experiment(rounds))
    chances = policy.probabilities(budget, cost)
    frequency = np.mean([policy.propose(budget, cost) > 0 for _ in range(3000)], axis=0)
    assert (np.abs(frequency - chances) <= 4 * np.sqrt(chances * (1 - chances) / 3000) + 2e-3).all()


def test_only_a_short_history_gets_a_warning(recwarn):
    informed("thompson-fs", *experiment(60)).estimates()
    assert not recwarn
    with pytest.warns(netbandit.InputWarning, match="too short"):
        informed("thompson-fs", *experiment(10)).estimates()


def test_thompson_names_the_policy_that_takes_missing_outcomes():
    with pytest.raises(netbandit.InputError, match=r"missing.*thompson-fs"):
        netbandit.make_policy("thompson", size=2).update([1, -1], [np.nan, 0])
