"""Runs one block and stores its curves."""

import platform
import sys
from importlib.metadata import version
from pathlib import Path

import pyarrow as pa
from threadpoolctl import threadpool_limits

from netbandit.basics.loading import load
from netbandit.replication.steps.running import Json, Output, run_step, spare_pandas
from netbandit.replication.storage import read_matrices, write_table
from netbandit.simulation.run import PolicySpec, run_once
from netbandit.simulation.scenario import Scenario

_PACKAGES = ("numpy", "scipy", "numba", "pyarrow", "gurobipy", "cvxpy")
_EVENTS = ("timeouts", "fallbacks", "empty_box")


def simulate_block(block: Json, matrices: list[str], output: Output) -> None:
    """Each of the block's `parts` is a policy, a scenario, and the runs `first` to `stop`."""
    stored = {Path(file).name: read_matrices(file) for file in matrices}
    for address in ("address", "player"):  # so that their libraries obey the limit below
        load(block["parts"][0]["policy"][address])
    keys, numbers, runs = [], [], []
    # Threads change the order of sums, and so the last digits.
    with threadpool_limits(1):
        for part in block["parts"]:
            policy, scenario = PolicySpec(**part["policy"]), Scenario(**part["scenario"])
            file = part["matrix_file"]
            matrix = stored[file][scenario.network_number] if file else None
            for number in range(part["first"], part["stop"]):
                keys.append(part["key"])
                numbers.append(number)
                runs.append(run_once(policy, scenario, number, matrix))
    columns = {
        "key": keys,
        "run": numbers,
        "regret": [run.regret for run in runs],
        "uniform_regret": [run.uniform_regret for run in runs],
        **{event: [run.events.get(event, 0) for run in runs] for event in _EVENTS},
        "curve": [run.curve for run in runs],
    }
    versions = {name: version(name) for name in _PACKAGES if name in sys.modules}
    about = block | {"versions": {"python": platform.python_version()} | versions}
    write_table(output, pa.table(columns), about)


if __name__ == "__main__":
    spare_pandas()
    run_step(simulate_block)
