"""How often the 95% intervals hold the true effect when thompson-fs assigns the treatments"""

import warnings
from typing import Any

import numpy as np

import netbandit
from benchmarks.measuring import Rows
from netbandit.field.advice import informed_policy
from netbandit.simulation.api import prepare_simulation

RUNS, CHECKPOINTS = 20, (10, 50, 200)
CASES: dict[str, dict[str, Any]] = {
    "Figure 1's point": {},
    "Signal 0.5": {"signal": 0.5},
    "Signal 0.5, budget of 20": {"signal": 0.5, "budget": 20},
    "Signal 0.5, heavy-tailed noise": {"signal": 0.5, "noise": "student_t3"},
    "Signal 0.5, all effects positive": {"signal": 0.5, "one_sign": True},
    "Signal 0.5, 10% of links missing": {"signal": 0.5, "missing_links": 0.1},
    "Signal 0.5, common shocks": {"signal": 0.5, "movement": "shocks"},
    "Signal 0.5, common trend": {"signal": 0.5, "movement": "trend"},
    "Signal 0.5, common season": {"signal": 0.5, "movement": "season"},
}


def _covered(run: int, budget: int | None = None, **point: Any) -> list[float]:
    """Plays round by round, and asks `recommend`'s own function at each checkpoint."""
    environment = prepare_simulation("thompson-fs", **point).case.scenario.environment(run)
    support = environment.knowledge(CHECKPOINTS[-1], ("support",)).support
    network = netbandit.as_network(support.T, directed=True)
    policy = netbandit.make_policy("thompson-fs", network, seed=run)
    base_levels = np.random.default_rng(run).normal(0, 5, environment.size)
    actions, outcomes = np.empty((2, CHECKPOINTS[-1], environment.size))
    truth, shares = 2 * environment.theta, []
    for played in range(1, CHECKPOINTS[-1] + 1):
        actions[played - 1] = policy.propose(budget)
        seen = environment.outcomes(actions[played - 1 : played], played=played - 1)
        outcomes[played - 1] = base_levels + seen
        policy.update(actions[played - 1], outcomes[played - 1])
        if played in CHECKPOINTS:
            with warnings.catch_warnings(action="ignore"):  # that ten rounds are too few
                found = informed_policy(network, actions[:played], outcomes[:played]).estimates()
            shares.append(float(np.mean((found.lower <= truth) & (truth <= found.upper))))
    return shares


def rows() -> Rows:
    for name, case in CASES.items():
        shares = np.array([_covered(run, **case) for run in range(RUNS)])
        errors = shares.std(axis=0, ddof=1) / RUNS**0.5
        cells = zip(CHECKPOINTS, shares.mean(axis=0), errors, strict=True)
        yield {"Case": name} | {
            f"{rounds} rounds": f"{100 * mean:.0f} ± {100 * error:.1f}"
            for rounds, mean, error in cells
        }
