import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import Lasso

import netbandit
from netbandit import InputError
from netbandit.solvers.lasso_admm import column_sum_signs, lasso_admm
from netbandit.solvers.lasso_cvxpy import lasso_cvxpy, solve


def lasso_problem(rounds, size, seed):
    rng = np.random.default_rng(seed)
    design = rng.choice([-1.0, 1.0], (rounds, size))
    outcomes = 0.5 * design[:, :4] + rng.standard_normal((rounds, 4))
    return design, outcomes, design.T @ design / rounds, outcomes.T @ design / rounds


@pytest.mark.parametrize(("rounds", "size"), [(200, 30), (30, 45), (25, 80)])
def test_all_lasso_solvers_agree(rounds, size):
    design, outcomes, gram, cross = lasso_problem(rounds, size, seed=0)
    lasso = Lasso(alpha=0.035, fit_intercept=False, tol=1e-12, max_iter=10**6)
    expected = lasso.fit(design, outcomes).coef_
    np.testing.assert_allclose(lasso_admm(gram, cross, 0.035, tolerance=1e-9), expected, atol=1e-7)

    def loss(effects):
        return np.square(outcomes - design @ effects.T).mean(axis=0) / 2 + 0.035 * abs(effects).sum(
            1
        )

    # With few rounds the minimum is nearly flat, so the default tolerance shows in coefficients.
    np.testing.assert_allclose(lasso_admm(gram, cross, 0.035), expected, atol=1e-2)
    np.testing.assert_allclose(loss(lasso_admm(gram, cross, 0.035)), loss(expected), rtol=1e-4)
    for backend in ("clarabel", "gurobi"):
        np.testing.assert_allclose(lasso_cvxpy(gram, cross, 0.035, backend), expected, atol=1e-4)


@given(
    rounds=st.integers(1, 60),
    size=st.integers(4, 60),
    seed=st.integers(0, 99),
    penalty=st.floats(0.005, 3),
    unit=st.sampled_from([1e-6, 1.0, 1e6]),
)
def test_lasso_meets_its_optimality_conditions(rounds, size, seed, penalty, unit):
    _, _, gram, cross = lasso_problem(rounds, size, seed)
    solution = lasso_admm(gram, unit * cross, unit * penalty, tolerance=1e-5) / unit
    slope = (cross - solution @ gram) / penalty
    assert np.abs(slope).max() < 1.02
    np.testing.assert_allclose(slope[solution != 0], np.sign(solution[solution != 0]), atol=0.02)


def test_netc_decides_alike_with_either_solver():
    point = {"size": 15, "sparsity": 3, "signal": 0.5, "horizon": 500, "runs": 3}
    admm, cvxpy = (netbandit.simulate("netc", solver=name, **point) for name in ("admm", "cvxpy"))
    np.testing.assert_allclose(admm.curves, cvxpy.curves)


def test_a_cvxpy_status_other_than_optimal_is_an_error():
    import cvxpy

    x = cvxpy.Variable()
    with pytest.raises(InputError, match="status infeasible"):
        solve(cvxpy.Problem(cvxpy.Minimize(x), [x >= 1, x <= 0]), "CLARABEL")


@pytest.mark.parametrize(("size", "rounds"), [(30, 200), (60, 40), (400, 100)])
def test_stopping_early_changes_only_signs_of_sums_that_are_about_zero(size, rounds):
    rng = np.random.default_rng(size)
    actions = rng.choice([-1.0, 1.0], (rounds, size))
    outcomes = rng.normal(size=(rounds, size))
    fit = Lasso(alpha=0.035, fit_intercept=False, tol=1e-7, max_iter=100_000)
    sums = fit.fit(actions, outcomes).coef_.sum(axis=0)
    found = column_sum_signs(actions.T @ actions / rounds, outcomes.T @ actions / rounds, 0.035)
    assert np.abs(sums[found != (sums >= 0)]).sum() < 0.002 * np.abs(sums).sum()


def test_a_sparse_solution_keeps_the_small_entries_that_decide_a_sign():
    """As for the April code's NETC, most of whose columns are zero."""
    rng = np.random.default_rng(0)
    effects = rng.uniform(-0.1, 0.1, (700, 700)) * (rng.random((700, 700)) < 10 / 700)
    actions = rng.uniform(-1, 1, (200, 700))
    outcomes = actions @ effects.T + 0.1 * rng.normal(size=(200, 700))
    sums = Lasso(alpha=0.035, fit_intercept=False, tol=1e-8).fit(actions, outcomes).coef_.sum(0)
    found = column_sum_signs(actions.T @ actions / 200, outcomes.T @ actions / 200, 0.035)
    assert np.mean(sums == 0) > 0.3 and np.count_nonzero(found != (sums >= 0)) <= 1
