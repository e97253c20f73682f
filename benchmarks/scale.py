"""100,000 people against 10,000, with 10 links each and 50 rounds of history"""

from functools import partial

import numpy as np
from scipy.sparse import coo_array

import netbandit
from benchmarks.measuring import Rows, peak_megabytes, side_by_side
from netbandit.arrays import Floats

ROUNDS, HUBS, HUB_LINKS = 50, 5, 3000


def _experiment(size: int, hubs: int) -> tuple[coo_array, Floats, Floats]:
    rng = np.random.default_rng(size)
    sources = np.concatenate([np.repeat(np.arange(size), 5), np.repeat(np.arange(hubs), HUB_LINKS)])
    targets = rng.integers(size, size=len(sources))
    links = coo_array((np.ones(len(sources)), (sources, targets)), shape=(size, size))
    effects = netbandit.as_network(links).support.astype(float)
    effects.data = rng.uniform(-0.5, 0.5, effects.nnz)
    actions = rng.choice([-1.0, 1.0], (ROUNDS, size))
    return links, actions, (effects @ actions.T).T + rng.standard_normal(actions.shape)


def _in_python(links: coo_array, actions: Floats, outcomes: Floats, seed: int) -> None:
    policy = netbandit.make_policy("thompson-fs", links, seed=seed)
    policy.update(actions, outcomes)
    policy.propose()


def _row(name: str, hubs: int, times: list[float], memory: list[float]) -> dict[str, str | int]:
    return {
        "Caller": name,
        "Hubs": hubs,
        "Seconds at 100,000": f"{times[1]:.1f}",
        "Time ratio": f"{times[1] / times[0]:.1f}",
        "MB at 100,000": f"{memory[1]:,.0f}",
        "Memory ratio": f"{memory[1] / memory[0]:.1f}",
    }


def rows() -> Rows:
    for hubs in (0, HUBS):
        experiments = [_experiment(size, hubs) for size in (10_000, 100_000)]
        calls = [partial(_in_python, *experiment) for experiment in experiments]
        calls[0](0)  # compiles
        times = side_by_side(calls, 3)
        yield _row("thompson-fs", hubs, times, [peak_megabytes(call, 0) for call in calls])
