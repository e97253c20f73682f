import math

import numpy as np
import pytest

import netbandit
from netbandit.networks.hard_instances import circulant_support
from netbandit.policies.registry import POLICIES, obeys_budget, policy_class
from tests.support import scenario


def test_theory_options_take_the_theorems_values():
    network = circulant_support(30, 4)
    given = {"network": network, "directed": True, "horizon": 2 * 10**6}
    netc = netbandit.make_policy("netc", exploration_rounds="theory", penalty="theory", **given)
    assert netc.exploration_rounds == 40_000
    assert netc.penalty == pytest.approx(4 * math.sqrt(2 * math.log(2 * 900 / 0.05) / 40_000))
    nse_fs = netbandit.make_policy("nse-fs", first_regression_batch="theory", **given)
    assert nse_fs.first_regression_batch() == 13  # 128 * 4 * ln(401,886) = 6,607


@pytest.mark.parametrize("name", POLICIES)
def test_a_policy_is_told_nothing_of_the_effects_values(name):
    kind = policy_class(name)
    first, second = (scenario(one_sign=flag).environment(0) for flag in (False, True))
    told, told_again = (vars(each.knowledge(100, kind.knows)) for each in (first, second))
    absent = {"budget", "groups"}  # this world has neither
    assert {key for key, value in told.items() if value is not None} == {
        "size",
        "horizon",
        *kind.knows,
    } - absent
    for key in set(kind.knows) - {"theta_norm"} - absent:
        assert np.sum(told[key] != told_again[key]) == 0


SMALL = {"size": 12, "sparsity": 4, "signal": 0.5, "horizon": 300}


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
