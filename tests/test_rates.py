"""The study of Table 1's rates, and that its test can fail."""

import numpy as np
import pandas as pd
import pytest

from netbandit.networks.hard_instances import equal_gap_effects
from netbandit.replication import paper
from netbandit.replication.bounds import theorem_bound
from netbandit.replication.claims.catalogue import CLAIMS
from netbandit.replication.claims.conditions import deciding
from netbandit.replication.claims.evidence import Evidence
from netbandit.replication.steps.rates import worst_case
from netbandit.replication.tables.rates import fitted_exponent, rate_tests
from tests.support import spec

CENTRE = {"size": 16, "sparsity": 2, "horizon": 2**19}
CONTROLS = {
    "linucb": lambda size, sparsity, horizon: size**1.5 * horizon**0.5,
    "uniform": lambda size, sparsity, horizon: size * horizon,
}


def sweeps(**laws):
    rows = [
        {"policy": policy, "variable": variable, "mean_regret": law(**point), **point}
        for policy, law in laws.items()
        for variable, value in CENTRE.items()
        for point in (CENTRE | {variable: value * factor} for factor in (1, 2, 4))
    ]
    return pd.DataFrame(rows).assign(runs=16, standard_error=lambda t: t.mean_regret / 1000)


def verdict(**laws):
    at_bounds = {p: lambda p=p, **at: theorem_bound(p, *at.values()) / 9 for p in paper.PROPOSED}
    evidence = Evidence({}, "theory", rate_tests=rate_tests(sweeps(**at_bounds | laws)))
    return deciding(list(CLAIMS[18].check(evidence))).verdict


def test_regret_that_follows_the_bounds_passes_only_beside_controls_that_fail():
    assert verdict(**CONTROLS) == "holds"
    assert verdict() == "uninformative"
    assert verdict(**CONTROLS | {"uniform": lambda **_: 1.0}) == "uninformative"


@pytest.mark.parametrize("variable", CENTRE)
def test_regret_that_outgrows_a_bound_in_any_variable_fails(variable):
    def faster(**at):
        return theorem_bound("nse", *at.values()) * at[variable] ** 0.2

    assert verdict(**CONTROLS, nse=faster) == "fails"


def test_the_exponent_is_the_slope_on_log_axes():
    sweep = sweeps(**CONTROLS).query("policy == 'linucb' and variable == 'size'")
    estimate, lower, upper = fitted_exponent(sweep)
    assert estimate == pytest.approx(1.5) and lower < 1.5 < upper


def test_every_row_and_column_of_the_family_is_alike():
    effects = equal_gap_effects(12, 3, 0.6, np.random.default_rng(0)).toarray()
    assert {*(effects != 0).sum(axis=0), *(effects != 0).sum(axis=1)} == {3}
    np.testing.assert_allclose(np.abs(effects.sum(axis=0)), 0.6)


def test_random_plays_worst_case_is_the_largest_gap():
    found = worst_case(spec("uniform"), size=8, sparsity=2, horizon=4000, runs=4, seed=1)
    assert found["gap"] == 1 and found["mean_regret"] == pytest.approx(8 * 4000, rel=0.02)


def test_the_played_baseline_fails_the_best_bound_in_the_size():
    rows = [
        point | worst_case(spec("linucb"), **point, runs=8, seed=1)
        for point in ({"size": size, "sparsity": 2, "horizon": 8192} for size in (4, 8, 16, 32))
    ]
    tests = rate_tests(pd.DataFrame(rows).assign(policy="linucb", variable="size"))
    assert list(tests.verdict) == ["fails"]
