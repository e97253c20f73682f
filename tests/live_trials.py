"""thompson-fs played live, round by round. The tests run a few trials, the benchmarks many."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import netbandit
from netbandit.arrays import Floats
from netbandit.simulation.api import prepare_simulation
from netbandit.worlds.linear import MOVEMENTS

FIELD_ROUNDS, FIELD_SEED, MOVING_ROUNDS = 200, 6000, 100
FINDINGS = ("Lag", "Shocks", "Change")
LAG, GROUPS = {"carry_over": 1}, {"groups": True}
Movement = Callable[[Any, np.random.Generator], Floats]
MOVING_WORLDS: dict[str, Movement] = {
    "steady": lambda t, rng: 0.0 * t,
    **MOVEMENTS,
    "random walk": lambda t, rng: rng.normal(size=len(t)).cumsum(),
    "one step of 5": lambda t, rng: 5.0 * (t > 40),
    "one round of 1,000": lambda t, rng: 1000.0 * (t == 30),
}


def play_field(
    links: Floats, world: str, run: int, at_random: bool = False, **options: Any
) -> dict[str, float]:
    """In the world `changing`, which is otherwise clean, all effects are new from halfway on."""
    name = world.replace("changing", "clean")
    prepared = prepare_simulation("thompson-fs", network=links, world=name, seed=FIELD_SEED)
    environment = prepared.case.scenario.environment(run, prepared.matrix)
    if options.get("groups"):
        options = options | {"groups": environment.world.groups}
    policy = netbandit.make_policy("thompson-fs", links, horizon=FIELD_ROUNDS, seed=run, **options)
    rng, regret, random_play = np.random.default_rng(run), 0.0, 0.0
    for played in range(FIELD_ROUNDS):
        if world == "changing" and played == FIELD_ROUNDS // 2:
            bases = environment.world.bases
            environment = prepared.case.scenario.environment(run + 10**6, prepared.matrix)
            environment.world.bases = bases
        action = rng.choice([-1.0, 1.0], len(links)) if at_random else policy.propose()
        policy.update(action, environment.outcomes(action[None], played=played))
        regret += environment.regrets(action[None])[0]
        random_play += environment.random_regret
    with warnings.catch_warnings(record=True, action="always") as caught:
        _, lower, upper = policy.estimates()
    said, truth = " ".join(str(each.message) for each in caught), 2 * environment.theta
    found = {"regret": regret, "random": random_play, "wild": len(policy.weighed_down())}
    found["coverage"] = np.mean((lower <= truth) & (truth <= upper))
    lags, first = policy.diagnosis
    flaws = lags > options.get("carry_over", 0), "--groups" in said, first > 0
    return found | dict(zip(FINDINGS, map(float, flaws), strict=True))


def play_moving(
    links: Floats, movement: Movement, seed: int, name: str = "thompson-fs", **options: Any
) -> tuple[float, ...]:
    """Regret, that of random play, and the share of intervals that hold the truth at the end."""
    rng, size = np.random.default_rng(seed), len(links)
    effects = (links + np.eye(size)) * rng.normal(0, 0.25, links.shape)
    bases, theta = rng.normal(10, 2, size), effects.sum(axis=0)
    policy, regret = (
        netbandit.make_policy(name, links, horizon=MOVING_ROUNDS, seed=seed, **options),
        0.0,
    )
    for level in movement(np.arange(1, MOVING_ROUNDS + 1), np.random.default_rng([seed, 1])):
        action = policy.propose()
        policy.update(action, bases + level + effects @ action + rng.standard_normal(size))
        regret += np.abs(theta).sum() - theta @ action
    with warnings.catch_warnings(action="ignore"):
        _, lower, upper = policy.estimates()
    return (
        regret,
        MOVING_ROUNDS * np.abs(theta).sum(),
        np.mean((lower <= 2 * theta) & (2 * theta <= upper)),
    )
