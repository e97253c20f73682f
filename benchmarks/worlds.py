"""thompson-fs live on village 10 for 100 rounds, when everybody's outcome moves together"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import netbandit
from benchmarks.measuring import Rows
from netbandit.arrays import Floats
from netbandit.replication.villages.files import file_name
from netbandit.worlds.linear import MOVEMENTS
from tests.support import SHARED

RUNS, ROUNDS, FIRST_SEED = 60, 100, 5000
Movement = Callable[[Any, np.random.Generator], Floats]
WORLDS: dict[str, Movement] = {
    "steady": lambda t, rng: 0.0 * t,
    **MOVEMENTS,
    "random walk": lambda t, rng: rng.normal(size=len(t)).cumsum(),
    "one step of 5": lambda t, rng: 5.0 * (t > 40),
    "one round of 1,000": lambda t, rng: 1000.0 * (t == 30),
}


def play(
    links: Floats, movement: Movement, seed: int, name: str = "thompson-fs", **options: Any
) -> tuple[float, ...]:
    """Regret, that of random play, and the share of intervals that hold the truth at the end."""
    rng, size = np.random.default_rng(seed), len(links)
    effects = (links + np.eye(size)) * rng.normal(0, 0.25, links.shape)
    bases, theta = rng.normal(10, 2, size), effects.sum(axis=0)
    policy, regret = netbandit.make_policy(name, links, horizon=ROUNDS, seed=seed, **options), 0.0
    for level in movement(np.arange(1, ROUNDS + 1), np.random.default_rng([seed, 1])):
        action = policy.propose()
        policy.update(action, bases + level + effects @ action + rng.standard_normal(size))
        regret += np.abs(theta).sum() - theta @ action
    with warnings.catch_warnings(action="ignore"):
        _, lower, upper = policy.estimates()
    return (
        regret,
        ROUNDS * np.abs(theta).sum(),
        np.mean((lower <= 2 * theta) & (2 * theta <= upper)),
    )


def rows() -> Rows:
    links = np.loadtxt(SHARED / "villages" / file_name(10), delimiter=",")
    for name, movement in WORLDS.items():
        runs = [play(links, movement, seed) for seed in range(FIRST_SEED, FIRST_SEED + RUNS)]
        regret, random_play, covered = np.mean(runs, axis=0)
        yield {"World": name, "Regret": f"{regret / random_play:.3f}", "Coverage": f"{covered:.1%}"}
