"""Plays one policy over a range of seeds, at every point of one experiment."""

import platform
import sys
from pathlib import Path
from typing import Any

import pyarrow as pa
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from netbandit.replication.planning.case_files import cases_in, checked_cases
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import read_matrices, write_table
from netbandit.simulation.case import Case, play
from netbandit.simulation.repeating import warn_unless_repeatable

_PACKAGES = ("numpy", "scipy", "numba", "pyarrow", "networkx", "gurobipy", "cvxpy")
_EVENTS = ("timeouts", "fallbacks", "empty_box")
_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_COLUMNS = pa.schema(
    {"setting": _TEXT, "policy": _TEXT, "value": _REAL, "network": _WHOLE, "size": _WHOLE}
    | {"sparsity": _REAL, "signal": _REAL, "horizon": _WHOLE, "key": _TEXT, "run": _WHOLE}
    | {"regret": _REAL, "uniform_regret": _REAL, **dict.fromkeys(_EVENTS, _WHOLE)}
    | {"curve": pa.list_(_REAL), "point": _WHOLE, "seconds": _REAL}
)


def simulate_seeds(plan: str, first: int, last: int, matrices: list[str], output: Output) -> None:
    stored = {Path(file).name: read_matrices(file) for file in matrices}
    cases = cases_in(Path(output).parent, plan)
    rows, played = [], {}
    # Threads change the order of sums, and so the last digits.
    with checked_cases(cases) as planned, threadpool_limits(1):
        points = list(dict.fromkeys(map(_point, planned)))
        if first == 0:
            warn_unless_repeatable(planned[0], matrix_of(planned[0], stored))
        for case in planned:
            matrix = matrix_of(case, stored)
            if case.key not in played:  # settings may agree on this policy
                played[case.key] = [_row(case, seed, matrix) for seed in range(first, last + 1)]
            labels = _labels(case) | {"point": points.index(_point(case))}
            rows += [labels | run for run in played[case.key]]
    versions = {name: sys.modules[name].__version__ for name in _PACKAGES if name in sys.modules}
    about = {"versions": {"python": platform.python_version()} | versions}
    write_table(output, pa.Table.from_pylist(rows, schema=_COLUMNS), about)


def matrix_of(case: Case, stored: dict[str, dict[int, csr_array]]) -> csr_array | None:
    return stored[case.matrix_file][case.scenario.network_number] if case.matrix_file else None


def _point(case: Case) -> tuple[Any, ...]:
    return case.setting, *case.varied.values()


def _labels(case: Case) -> dict[str, Any]:
    scenario, value = case.scenario, next(iter(case.varied.values()), None)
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
    run = play(case, seed, matrix)
    return {
        "run": seed,
        "regret": run.regret,
        "uniform_regret": run.uniform_regret,
        "curve": run.curve,
        "seconds": run.seconds,
    } | {event: run.events.get(event, 0) for event in _EVENTS}


if __name__ == "__main__":
    run_step(simulate_seeds)
