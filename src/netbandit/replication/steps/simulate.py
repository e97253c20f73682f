"""Plays one policy over a range of seeds, at every point of one experiment."""

import platform
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from netbandit.basics.loading import is_outside, load
from netbandit.basics.mappings import digest
from netbandit.replication.steps.running import Json, Output, run_step, sparing_pandas
from netbandit.replication.storage import read_matrices, write_table
from netbandit.simulation.run import PolicySpec, run_once
from netbandit.simulation.scenario import Scenario

_PACKAGES = ("numpy", "scipy", "numba", "pyarrow", "networkx", "gurobipy", "cvxpy")
_EVENTS = ("timeouts", "fallbacks", "empty_box")
_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_COLUMNS = pa.schema(
    {"setting": _TEXT, "policy": _TEXT, "value": _REAL, "network": _WHOLE, "size": _WHOLE}
    | {"sparsity": _REAL, "signal": _REAL, "horizon": _WHOLE, "key": _TEXT, "run": _WHOLE}
    | {"regret": _REAL, "uniform_regret": _REAL, **dict.fromkeys(_EVENTS, _WHOLE)}
    | {"curve": pa.list_(_REAL), "point": _WHOLE, "seconds": _REAL}
)


def simulate_seeds(spec: Json, first: int, last: int, matrices: list[str], output: Output) -> None:
    """Each of the spec's `points` says how it differs from its `policy` and `scenario`."""
    stored = {Path(file).name: read_matrices(file) for file in matrices}
    for address in ("address", "player"):  # so that their libraries obey the limit below
        load(spec["policy"][address])
    rows, played = [], {}
    with threadpool_limits(1):  # threads change the order of sums, and so the last digits
        for labels, *cell in _cells(spec, stored):
            if labels["key"] not in played:  # settings may agree on this policy
                played[labels["key"]] = [_play(seed, *cell) for seed in range(first, last + 1)]
            rows += [labels | run for run in played[labels["key"]]]
    versions = {name: sys.modules[name].__version__ for name in _PACKAGES if name in sys.modules}
    about = {"spec": spec, "versions": {"python": platform.python_version()} | versions}
    with sparing_pandas():  # only here, since a user's policy may need it
        write_table(output, pa.Table.from_pylist(rows, schema=_COLUMNS), about)


def _cells(spec: dict[str, Any], stored: dict[str, dict[int, csr_array]]) -> Iterator[Any]:
    for index, point in enumerate(spec["points"]):
        options = spec["policy"]["options"] | point.get("options", {})
        policy = PolicySpec(**spec["policy"] | {"options": options})
        scenario = Scenario(**spec["scenario"] | point.get("scenario", {}))
        for number in spec["networks"]:
            matrix = stored[point["matrix"]][number] if "matrix" in point else None
            if matrix is not None:
                scenario = replace(scenario, size=matrix.shape[0], network_number=number)
            labels = {
                "point": index, "setting": point["setting"], "value": point.get("value"),
                "policy": policy.name, "network": number or None, "size": scenario.size,
                "sparsity": scenario.sparsity if matrix is None else None,
                "signal": scenario.signal or None, "horizon": scenario.horizon,
                "key": digest([vars(policy), vars(scenario), point.get("matrix")]),
            }  # fmt: skip
            yield labels, _with_own_types(policy), scenario, matrix


def _with_own_types(policy: PolicySpec) -> PolicySpec:
    """JSON has made lists and text of a user's tuples and paths."""
    if not is_outside(policy.address):
        return policy
    from netbandit.basics.validation import validated_options

    options = validated_options(load(policy.address).Options, policy.options, policy.name)
    return replace(policy, options=vars(options))


def _play(
    seed: int, policy: PolicySpec, scenario: Scenario, matrix: csr_array | None
) -> dict[str, Any]:
    started = time.process_time()
    run = run_once(policy, scenario, seed, matrix)
    return {
        "run": seed, "regret": run.regret, "uniform_regret": run.uniform_regret, "curve": run.curve,
        "seconds": time.process_time() - started,
    } | {event: run.events.get(event, 0) for event in _EVENTS}  # fmt: skip


if __name__ == "__main__":
    run_step(simulate_seeds)
