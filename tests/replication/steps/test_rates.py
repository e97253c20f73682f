"""The study of Table 1's rates, and that its test can fail."""

import numpy as np
import pandas as pd
import pytest

from netbandit.networks.hard_instances import equal_gap_effects
from netbandit.replication import paper
from netbandit.replication.bounds import profile_bound, theorem_bound
from netbandit.replication.claims.catalogue import CLAIMS
from netbandit.replication.claims.evidence import Evidence
from netbandit.replication.claims.verdicts import judged
from netbandit.replication.steps.rates import worst_case
from netbandit.replication.steps.sharp_rates import sharp_worst_case
from netbandit.replication.tables.rates import fitted_exponent, rate_tests
from tests.support import case, scenario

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


def sharp(name, excess):
    """Regret that outgrows the bound by this exponent in d."""
    rows = [
        CENTRE
        | {"policy": name, "variable": "size", "size": size, "columns": size}
        | {"mean_regret": profile_bound("nse", size, 2, 2**19, size) * size**excess}
        for size in (16, 32, 64)
    ]
    return pd.DataFrame(rows).assign(runs=16, standard_error=lambda t: t.mean_regret / 1000)


def in_columns(size, excess):
    """NSE's regret, if it outgrows the logarithm that it is allowed by this exponent in k."""
    rows = [
        CENTRE
        | {"policy": "nse", "variable": "columns", "size": size, "columns": k}
        | {"mean_regret": np.sqrt(np.log1p(size / (2 * size / k) ** 2)) * k**excess}
        for k in (size // 8, size // 4, size // 2, size)
    ]
    return pd.DataFrame(rows).assign(runs=16, standard_error=lambda t: t.mean_regret / 1000)


def finding(*further, best=0.0, summed=0.5, **laws):
    at_bounds = {p: lambda p=p, **at: theorem_bound(p, *at.values()) / 9 for p in paper.PROPOSED}
    points = sweeps(**at_bounds | laws), sharp("nse", best), sharp("nse-summed", summed)
    evidence = Evidence({}, "theory", rate_tests=rate_tests(*points, *further))
    return judged(CLAIMS[18], list(CLAIMS[18].check(evidence)), evidence, {})


def verdict(**changes):
    return finding(**changes)["verdict"]


@pytest.mark.parametrize(
    ("size", "excess", "expected"),
    [(64, 0, ("holds", True)), (256, 0, ("holds", False)), (256, 0.15, ("fails", False))],
)
def test_the_rule_in_k_is_confirmed_only_at_a_size_that_it_was_not_found_on(size, excess, expected):
    found = finding(in_columns(size, excess), **CONTROLS)
    assert (found["verdict"], found["exploratory"]) == expected
    assert ("exploratory" in found["note"]) == found["exploratory"]


def test_regret_that_follows_the_bounds_passes_only_beside_controls_that_fail():
    assert verdict(**CONTROLS) == "holds"
    assert verdict() == "uninformative"
    assert verdict(**CONTROLS | {"uniform": lambda **_: 1.0}) == "uninformative"
    assert verdict(**CONTROLS, summed=0.0) == "uninformative"


def test_regret_that_outgrows_a_bound_with_the_best_constants_fails():
    assert verdict(**CONTROLS, best=0.2) == "fails"


@pytest.mark.parametrize(("name", "summed"), [("nse", False), ("nse", True), ("nse-fs", False)])
def test_the_real_policy_has_the_regret_of_the_model_that_chose_its_constants(name, summed):
    theory = {"threshold": "theory"} if name == "nse" else {}
    centre = case(name, scenario(size=16, sparsity=2, horizon=2**14), **theory)
    found = sharp_worst_case(centre, 16, 8, measured_columns=800, summed=summed)
    assert abs(found["mean_regret"] - found["predicted"]) < 3.5 * found["standard_error"]


def test_a_column_profile_keeps_every_rows_entries_within_so_many_columns():
    effects = equal_gap_effects(12, 2, 0.6, np.random.default_rng(0), 4).toarray()
    assert set((effects != 0).sum(axis=1)) == {2}
    assert sorted((effects != 0).sum(axis=0)) == [0] * 8 + [6] * 4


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
    found = worst_case(case("uniform"), size=8, sparsity=2, horizon=4000, runs=4)
    assert found["gap"] == 1 and found["mean_regret"] == pytest.approx(8 * 4000, rel=0.02)


def test_the_played_baseline_fails_the_best_bound_in_the_size():
    rows = [
        point | worst_case(case("linucb"), **point, runs=8)
        for point in ({"size": size, "sparsity": 2, "horizon": 8192} for size in (4, 8, 16, 32))
    ]
    tests = rate_tests(pd.DataFrame(rows).assign(policy="linucb", variable="size"))
    assert list(tests.verdict) == ["fails"]
