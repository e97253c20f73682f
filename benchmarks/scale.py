"""100,000 people against 10,000, with 10 links each and 50 rounds of history"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import coo_array

import netbandit
from benchmarks.measuring import Rows, peak_megabytes, side_by_side
from netbandit.arrays import Floats

ROUNDS, HUBS, HUB_LINKS = 50, 5, 3000
# The child reads its own peak: the kernel's count for it would include this process's memory.
_RECOMMEND = """import atexit, sys
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1], file=sys.stderr))
from netbandit.cli.app import main; main()"""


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


def _from_files(links: coo_array, actions: Floats, outcomes: Floats) -> tuple[float, float]:
    rounds, units = np.indices(actions.shape).reshape(2, -1)
    history = {"round": rounds + 1, "unit": units, "treated": (actions.ravel() > 0).astype(int)}
    with tempfile.TemporaryDirectory() as folder:
        network, file = Path(folder, "network.csv"), Path(folder, "history.csv")
        pd.DataFrame({"source": links.row, "target": links.col}).to_csv(network, index=False)
        pd.DataFrame(history | {"outcome": outcomes.ravel().round(4)}).to_csv(file, index=False)
        arguments = ["recommend", "--network", str(network), "--history", str(file), "--seed", "1"]
        started = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", _RECOMMEND, *arguments], capture_output=True, check=True
        )
        elapsed = time.perf_counter() - started
    return elapsed, int(done.stderr.split(b" kB")[0].split()[-1]) / 1000


def _row(name: str, hubs: int, times: list[float], memory: list[float]) -> dict[str, str | int]:
    return {
        "Caller": name, "Hubs": hubs, "Seconds at 100,000": f"{times[1]:.1f}",
        "Time ratio": f"{times[1] / times[0]:.1f}", "MB at 100,000": f"{memory[1]:,.0f}",
        "Memory ratio": f"{memory[1] / memory[0]:.1f}",
    }  # fmt: skip


def rows() -> Rows:
    for hubs in (0, HUBS):
        experiments = [_experiment(size, hubs) for size in (10_000, 100_000)]
        calls = [partial(_in_python, *experiment) for experiment in experiments]
        calls[0](0)  # compiles
        times = side_by_side(calls, 3)
        yield _row("thompson-fs", hubs, times, [peak_megabytes(call, 0) for call in calls])
        small, large = (_from_files(*experiment) for experiment in experiments)
        yield _row("recommend", hubs, [small[0], large[0]], [small[1], large[1]])
