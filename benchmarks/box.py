"""The rounds under `final` in which the box on theta could change the flip search's action"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measuring import Rows
from netbandit.simulation.api import prepare_simulation
from netbandit.simulation.case import start

RUNS = 20
POINTS: list[dict[str, Any]] = [{"size": 6, "sparsity": 3, "horizon": 2000}, {"size": 100}]


def _rounds(point: dict[str, Any], run: int) -> Iterator[tuple[bool, float]]:
    """Whether the box binds in each round, and the round's regret.

    The box raises no action's value. So if the chosen action's most optimistic theta lies in the
    box, that action keeps its value and is still an optimum.
    """
    case = prepare_simulation("linucb", setting="final", **point).case
    policy, environment = start(case, run)
    for _ in range(case.scenario.horizon):
        action = policy.propose()
        direction = policy.inverse @ action
        theta = policy.estimate + policy.radius * direction / np.sqrt(action @ direction)
        yield np.abs(theta).max() > policy.bound, float(environment.regrets(action))
        policy.observe(action[None], environment.outcomes(action[None]))


def rows() -> Rows:
    for point in POINTS:
        binds, regret = np.array([list(_rounds(point, run)) for run in range(RUNS)]).T
        yield {
            "d": point["size"],
            "Rounds in which it binds": f"{binds.mean():.1%}",
            "The last": np.nonzero(binds)[0].max() + 1,
            "Their share of regret": f"{(binds * regret).sum() / regret.sum():.1%}",
        }
