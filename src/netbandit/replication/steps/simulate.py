"""Play one policy over a range of seeds, at every point of one experiment."""

import platform
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from netbandit.replication.planning.case_files import Matrices, checked_cases, matrix_of
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import EVENTS, RUN_COLUMNS, read_matrices, write_table
from netbandit.simulation.case import Case, play
from netbandit.simulation.measures import measure_name
from netbandit.simulation.repeating import warn_unless_repeatable

_PACKAGES = ("numpy", "scipy", "numba", "pyarrow", "networkx", "gurobipy", "cvxpy")


def simulate_seeds(
    plan: str, searches: str, first: int, last: int, matrices: list[str], output: Output
) -> None:
    """Play the job that the output's folder names, from the seed `first` to `last`."""
    stored = {Path(file).name: read_matrices(file) for file in matrices}
    # Threads change the order of sums, and so the last digits.
    with checked_cases(plan, output, searches) as cases, threadpool_limits(1):
        if first == 0:
            warn_unless_repeatable(cases[0], matrix_of(cases[0], stored))
        rows = _play_cases(cases, range(first, last + 1), stored)
    versions = {name: sys.modules[name].__version__ for name in _PACKAGES if name in sys.modules}
    about = {
        "versions": {"python": platform.python_version()} | versions,
        "winners": {case.search: case.options for case in cases if case.search},
    }
    measures = dict.fromkeys(map(measure_name, cases[0].measures), pa.float64())
    write_table(output, pa.Table.from_pylist(rows, pa.schema(RUN_COLUMNS | measures)), about)


def _play_cases(cases: list[Case], seeds: range, matrices: Matrices) -> list[dict[str, Any]]:
    """Return a row for each case and seed. Equal cases are played only once."""
    index_of = {point: index for index, point in enumerate(dict.fromkeys(map(_point, cases)))}
    played = {}
    rows = []
    for case in cases:
        case = replace(case, search="")  # settings or searches may agree on this policy
        if case.key not in played:
            played[case.key] = [_row(case, seed, matrix_of(case, matrices)) for seed in seeds]
        labels = _labels(case) | {"point": index_of[_point(case)]}
        rows += [labels | run for run in played[case.key]]
    return rows


def _point(case: Case) -> tuple[Any, ...]:
    return case.setting, *case.varied.values()


def _labels(case: Case) -> dict[str, Any]:
    """Return the columns that say which case a run is of."""
    scenario = case.scenario
    value = next(iter(case.varied.values()), None)
    return {
        "setting": case.setting,
        "value": value if isinstance(value, float) else None,
        "policy": case.policy,
        "key": case.key,
        "network": scenario.network_number or None,
        "size": scenario.size,
        "sparsity": None if case.matrix_file else scenario.sparsity,
        "signal": scenario.signal or None,
        "horizon": scenario.horizon,
    }


def _row(case: Case, seed: int, matrix: csr_array | None) -> dict[str, Any]:
    """Play one run, and return the columns of its result."""
    run = play(case, seed, matrix)
    return {
        "run": seed,
        "regret": run.regret,
        "uniform_regret": run.uniform_regret,
        "curve": run.curve,
        "seconds": run.seconds,
        **{event: run.events.get(event, 0) for event in EVENTS},
        **run.measures,
    }


if __name__ == "__main__":
    run_step(simulate_seeds)
