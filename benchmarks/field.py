"""thompson-fs live on village 10 for 200 rounds, in the worlds like field data"""

import warnings
from typing import Any

import numpy as np

import netbandit
from benchmarks.measuring import Rows
from netbandit.arrays import Floats
from netbandit.replication.villages.files import file_name
from netbandit.simulation.api import prepare_simulation
from tests.support import SHARED

RUNS, ROUNDS, SEED = 20, 200, 6000
WARNINGS = {"Lag": "--carry-over", "Shocks": "--groups", "Change": "changed over time"}
LAG, GROUPS = {"carry_over": 1}, {"groups": True}
CASES: list[tuple[str, dict[str, Any]]] = [
    *((world, {}) for world in ("clean", "incomes", "counts", "typos")),
    ("carry_over", LAG), ("late", LAG), ("groups", GROUPS),
    ("incomes+typos+late+groups", LAG | GROUPS), ("incomes+trend", {}), ("clean", LAG | GROUPS),
    *((world, {}) for world in ("carry_over", "late", "groups", "changing")),
]  # fmt: skip


def play(
    links: Floats, world: str, run: int, at_random: bool = False, **options: Any
) -> dict[str, float]:
    """In the world `changing`, which is otherwise clean, all effects are new from halfway on."""
    name = world.replace("changing", "clean")
    prepared = prepare_simulation("thompson-fs", network=links, world=name, seed=SEED)
    environment = prepared.cell.scenario.environment(run, prepared.matrix)
    if options.get("groups"):
        options = options | {"groups": environment.world.groups}
    policy = netbandit.make_policy("thompson-fs", links, horizon=ROUNDS, seed=run, **options)
    rng, regret, random_play = np.random.default_rng(run), 0.0, 0.0
    for played in range(ROUNDS):
        if world == "changing" and played == ROUNDS // 2:
            bases = environment.world.bases
            environment = prepared.cell.scenario.environment(run + 10**6, prepared.matrix)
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
    return found | {kind: float(words in said) for kind, words in WARNINGS.items()}


def rows() -> Rows:
    links = np.loadtxt(SHARED / "villages" / file_name(10), delimiter=",")
    for world, options in CASES:
        runs = [play(links, world, run, **options) for run in range(RUNS)]
        mean = {key: np.mean([run[key] for run in runs]) for key in runs[0]}
        yield {
            "World": world, "Options": ", ".join(options),
            "Regret": f"{mean['regret'] / mean['random']:.3f}",
            "Coverage": f"{mean['coverage']:.1%}", "Weighed down": f"{mean['wild']:.1f}",
        } | {kind: f"{mean[kind]:.0%}" for kind in WARNINGS}  # fmt: skip
