import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import Lasso

import netbandit
from netbandit import InputError
from netbandit.solvers import gurobi_licence
from netbandit.solvers.action_references import semidefinite_bound, solve_bilinear
from netbandit.solvers.enumeration import enumerate_action
from netbandit.solvers.flip_search import search_action
from netbandit.solvers.gurobi_action import GurobiAnswer, solve_action
from netbandit.solvers.lasso_admm import lasso_admm
from netbandit.solvers.lasso_cvxpy import lasso_cvxpy, solve
from tests.support import scenario
from tests.twins import best_by_enumeration, optimism


def states(size, rounds, run=0):
    """LinUCB's problem and previous action at the given rounds of a run."""
    environment = scenario(size=size, sparsity=min(3, size), signal=0.3).environment(run)
    norm = np.linalg.norm(environment.theta)
    policy = netbandit.make_policy("linucb", size=size, theta_norm=norm, seed=run)
    for number in range(1, max(rounds) + 1):
        if number in rounds:
            yield (policy.inverse.copy(), policy.estimate.copy(), policy.radius), policy.previous
        action = policy.propose()
        policy.update(action, environment.outcomes(action[None])[0])


@pytest.mark.parametrize("size", [1, 5, 12])
def test_gurobi_and_enumeration_are_optimal(size):
    for state, previous in states(size, {1, 3, 20, 200, 3000}):
        best, answer = best_by_enumeration(*state), solve_action(*state, time_limit=60)
        assert not answer.timed_out
        assert optimism(*state, answer.action) == pytest.approx(best, rel=1e-6)
        assert optimism(*state, enumerate_action(*state, previous)) == pytest.approx(
            best, rel=1e-10
        )


def test_search_ends_at_a_local_optimum_near_the_best():
    gaps = []
    for state, previous in states(12, set(range(1, 2000, 20))):
        action = search_action(*state, previous)
        value = optimism(*state, action)
        assert optimism(*state, action * (1 - 2 * np.eye(12))).max() <= value + 1e-7
        gaps.append(1 - value / best_by_enumeration(*state))
    assert min(gaps) > -1e-12
    assert np.mean(gaps) < 0.05


def test_bilinear_model_reaches_and_relaxation_bounds_the_optimum():
    for state, _ in states(4, {10, 300}):
        best = best_by_enumeration(*state)
        action = solve_bilinear(*state, time_limit=60, box=100)
        assert optimism(*state, action) == pytest.approx(best, rel=1e-3)
        # Nesterov's ratio for a positive semidefinite form is 2 / pi.
        assert best - 1e-9 <= semidefinite_bound(*state) <= best * np.pi / 2


def test_a_time_limit_is_counted():
    result = netbandit.simulate(
        "linucb", size=40, horizon=8, runs=1, solver="gurobi", time_limit=1e-9
    )
    assert result.count("timeouts") == 8
    assert result.count("fallbacks") > 0


def test_without_a_solution_an_earlier_action_is_replayed(monkeypatch):
    policy = netbandit.make_policy("linucb", size=9, theta_norm=1.0, seed=0, solver="gurobi")
    earlier = np.random.default_rng(0).choice([-1.0, 1.0], (3, 9))
    policy.update(earlier, np.zeros((3, 9)))
    monkeypatch.setattr(
        "netbandit.policies.linucb.solve_action", lambda *_: GurobiAnswer(None, True)
    )
    assert {tuple(policy.propose()) for _ in range(40)} == set(map(tuple, earlier))
    assert policy.events == {"timeouts": 40, "fallbacks": 40}


@pytest.mark.parametrize("problem", ["not installed", "missing or expired"])
def test_an_unusable_gurobi_is_explained(problem, monkeypatch):
    def expired(**_):
        raise RuntimeError("License expired")

    broken = SimpleNamespace(Env=expired, GurobiError=RuntimeError)
    monkeypatch.setitem(sys.modules, "gurobipy", None if problem == "not installed" else broken)
    gurobi_licence.start_gurobi.cache_clear()
    with pytest.raises(netbandit.InputError, match=problem):
        netbandit.simulate("linucb", solver="gurobi")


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
    rounds=st.integers(1, 60), size=st.integers(4, 60), seed=st.integers(0, 99),
    penalty=st.floats(0.005, 3), unit=st.sampled_from([1e-6, 1.0, 1e6]),
)  # fmt: skip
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


@pytest.mark.parametrize(("status", "raised"), [(11, KeyboardInterrupt), (12, InputError)])
def test_an_interrupted_or_odd_gurobi_solve_gives_no_action(status, raised):
    class Model:
        Status = status

        def optimize(self):
            pass

    with pytest.raises(raised):
        gurobi_licence.optimize(Model())


def test_ctrl_c_during_a_real_solve_ends_the_run():
    script = """
import os, signal, threading, numpy as np
from netbandit.solvers.gurobi_action import solve_action
from netbandit.solvers.gurobi_licence import start_gurobi
root = np.random.default_rng(0).normal(size=(150, 150))
start_gurobi()
threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
print(solve_action(root @ root.T, np.zeros(150), 1.0, time_limit=100))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "KeyboardInterrupt" in done.stderr and "GurobiAnswer" not in done.stdout


def test_a_cvxpy_status_other_than_optimal_is_an_error():
    import cvxpy

    x = cvxpy.Variable()
    with pytest.raises(InputError, match="status infeasible"):
        solve(cvxpy.Problem(cvxpy.Minimize(x), [x >= 1, x <= 0]), "CLARABEL")


def test_checking_the_licence_does_not_keep_it():
    gurobi_licence.start_gurobi.cache_clear()
    gurobi_licence.require_licence_for(3)
    assert gurobi_licence.start_gurobi.cache_info().currsize == 0
