"""A cost of treating, and the gain over treating nobody, against their formulas."""

import numpy as np
import pytest

import netbandit

EFFECTS = np.diag([0.5, 0.2, -0.3, 0.05])  # treating gains twice these


@pytest.mark.parametrize("budget", [None, 1])
def test_random_play_under_a_cost(budget):
    net, share = 2 * EFFECTS.diagonal() - 0.3, 0.5 if budget is None else (1 - 0.5**4) / 4
    best = np.sort(net.clip(0))[::-1][:budget].sum()
    found = netbandit.simulate("uniform", effects=EFFECTS, cost=0.3, budget=budget, horizon=4000)
    assert found.mean_uniform_regret == pytest.approx(4000 * (best - share * net.sum()))
    assert found.mean_regret == pytest.approx(found.mean_uniform_regret, rel=0.02)
    np.testing.assert_allclose(found.gains + found.curves, np.tile(best * found.rounds, (10, 1)))


def test_a_policy_that_weighs_the_cost_is_not_punished_for_it():
    found = netbandit.simulate("thompson-fs", effects=EFFECTS, cost=0.7, horizon=5000, runs=3)
    assert found.case.options["cost"] == 0.7 and found.gains[:, -1].min() > 0.8 * 5000 * 0.3


@pytest.mark.parametrize("policy", ["linucb", "nse"])
def test_a_cost_changes_no_outcome(policy):
    free, dear = (
        netbandit.simulate(policy, effects=np.eye(3), cost=cost, horizon=300) for cost in (0, 0.5)
    )
    assert dear.mean_regret == pytest.approx(0.75 * free.mean_regret, rel=0.3)


def test_with_a_budget_of_zero_there_is_no_regret_at_all():
    found = netbandit.simulate("thompson-fs", budget=0, horizon=50, runs=2)
    assert found.mean_regret == found.mean_uniform_regret == 0
