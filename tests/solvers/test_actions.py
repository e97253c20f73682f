import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import netbandit
from netbandit import InputError
from netbandit.solvers import gurobi_licence
from netbandit.solvers.action_references import semidefinite_bound, solve_bilinear
from netbandit.solvers.enumeration import enumerate_action
from netbandit.solvers.flip_search import search_action
from netbandit.solvers.gurobi_action import GurobiAnswer, solve_action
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
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it
threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
print(solve_action(root @ root.T, np.zeros(150), 1.0, time_limit=100))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "KeyboardInterrupt" in done.stderr and "GurobiAnswer" not in done.stdout


def test_checking_the_licence_does_not_keep_it():
    gurobi_licence.start_gurobi.cache_clear()
    gurobi_licence.require_licence_for(3)
    assert gurobi_licence.start_gurobi.cache_info().currsize == 0


@pytest.mark.parametrize("sign", [1, -1])
def test_a_nan_of_either_sign_never_wins_the_search(sign):
    estimate = np.array([np.copysign(np.nan, sign), 1.0, -1.0])
    assert list(search_action(np.eye(3), estimate, 0.1, -np.ones(3))) == [-1, 1, -1]


def test_a_tiny_ridge_gives_a_finite_regret():
    assert 0 < netbandit.simulate("linucb", ridge=1e-13, horizon=2000, runs=3).mean_regret < np.inf
