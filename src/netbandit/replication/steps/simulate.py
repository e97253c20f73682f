"""Runs one block and stores its curves."""

import platform
import sys
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pyarrow as pa
from threadpoolctl import threadpool_limits

from netbandit.loading import load
from netbandit.replication.storage import read_matrices, write_table
from netbandit.simulation.run import PolicySpec, run_once
from netbandit.simulation.scenario import Scenario

_PACKAGES = ("numpy", "scipy", "numba", "pyarrow", "gurobipy", "cvxpy")


def simulate_block(output: str | Path, parts: list[dict[str, Any]]) -> float:
    """Returns the seconds spent simulating, without loading or compiling the kernels."""
    matrices_in = cache(read_matrices)
    load(parts[0]["policy"]["player"])
    rows, seconds = [], []
    # Threads change the order of sums, and so the last digits.
    with threadpool_limits(1):
        for part in parts:
            policy, scenario = PolicySpec(**part["policy"]), Scenario(**part["scenario"])
            file = part["matrix_file"]
            matrix = matrices_in(file)[scenario.network_number] if file else None
            for number in range(part["first"], part["stop"]):
                started = time.perf_counter()
                run = run_once(policy, scenario, number, matrix)
                seconds.append(time.perf_counter() - started)
                rows.append(
                    {
                        "key": part["key"],
                        "run": number,
                        "regret": run.regret,
                        "uniform_regret": run.uniform_regret,
                        "timeouts": run.events.get("timeouts", 0),
                        "fallbacks": run.events.get("fallbacks", 0),
                        "empty_box": run.events.get("empty_box", 0),
                        "curve": run.curve,
                    }
                )
    versions = {name: version(name) for name in _PACKAGES if name in sys.modules}
    about = {"parts": parts, "versions": {"python": platform.python_version()} | versions}
    write_table(output, pa.Table.from_pylist(rows), about)
    # The first run also loads the kernels, so the second stands in for it.
    return sum(seconds[1:]) + seconds[min(1, len(seconds) - 1)]
