"""LinUCB's flip search against Gurobi's time, and against enumeration's optimum"""

import numpy as np

from benchmarks.measuring import Rows, seconds, side_by_side
from netbandit.simulation import linucb_loop
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.case import play, start
from netbandit.solvers.action_references import optimistic_value
from netbandit.solvers.gurobi_action import solve_action
from tests.twins import best_by_enumeration


def _gaps(size: int) -> list[float]:
    """The search's shortfall at 25 rounds of each of 40 runs."""
    case, gaps = prepare_simulation("linucb", size=size, sparsity=size // 2).case, []
    for run in range(40):
        policy, environment = start(case, run)
        for played in np.geomspace(5, case.scenario.horizon, 25).round():
            linucb_loop.play(policy, environment, int(played))
            state = (policy.inverse, policy.estimate, policy.radius)
            found = optimistic_value(*state, policy.propose())
            gaps.append(1 - found / best_by_enumeration(*state))
    return gaps


def rows() -> Rows:
    case = prepare_simulation("linucb").case
    policy, environment = start(case, 0)
    linucb_loop.play(policy, environment, 1000)
    gurobi = seconds(solve_action, policy.inverse, policy.estimate, policy.radius, 10.0)
    (whole,) = side_by_side([lambda run: play(case, run)], 15)
    yield {
        "Whole run, s": f"{whole:.3f}",
        "One Gurobi round, s": f"{gurobi:.1f}",
        "Share": f"{whole / gurobi:.2%}",
    }
    for size in (4, 8, 12):
        gaps = np.array(_gaps(size))
        yield {
            "d": size,
            "Optimal": f"{np.mean(gaps < 1e-8):.0%}",
            "Mean gap": f"{gaps.mean():.2%}",
            "Largest gap": f"{gaps.max():.1%}",
        }
