"""Does the flip search flatter the baseline? Compares it with exact and time-limited solvers."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.replication.intervals import mean_interval
from netbandit.replication.results import write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.linucb_loop import play
from netbandit.simulation.run import PolicySpec, Run, run_once, start_run
from netbandit.simulation.scenario import Scenario
from netbandit.solvers.action_references import optimistic_value, semidefinite_bound, solve_bilinear
from netbandit.solvers.gurobi_action import solve_action


def compare_solvers(
    policy: dict[str, Any], scenario: dict[str, Any], runs: int, states: int, output: Output
) -> None:
    """Over whole `runs`, or else at single `states` of one run."""
    exact, point = PolicySpec(**policy), Scenario(**scenario)
    rows = [compare_horizons(exact, point, runs)] if runs else compare_states(exact, point, states)
    write_csv(output, pd.DataFrame(rows))


def _with_search(spec: PolicySpec) -> PolicySpec:
    return replace(spec, options=spec.options | {"solver": "search"})


def _empty_share(runs: list[Run], horizon: int) -> float:
    return float(np.mean([run.events.get("empty_box", 0) for run in runs])) / horizon


def compare_horizons(exact: PolicySpec, point: Scenario, runs: int) -> dict[str, Any]:
    """Whole runs with the policy's own solver and with the search, on the same effects."""
    search = _with_search(exact)
    with threadpool_limits(1):
        exact_runs, search_runs = (
            [run_once(spec, point, run) for run in range(runs)] for spec in (exact, search)
        )
    exact_regret, search_regret = (
        pd.Series([run.regret for run in each]) for each in (exact_runs, search_runs)
    )
    excess = mean_interval((search_regret - exact_regret) / exact_regret.mean())
    return {
        "solver": exact.options["solver"],
        "size": point.size,
        "horizon": point.horizon,
        "runs": runs,
        "timeouts": sum(run.events.get("timeouts", 0) for run in exact_runs),
        "exact_empty_box": _empty_share(exact_runs, point.horizon),
        "search_empty_box": _empty_share(search_runs, point.horizon),
        "exact_regret": exact_regret.mean(),
        "search_regret": search_regret.mean(),
        "uniform_regret": np.mean([run.uniform_regret for run in exact_runs]),
        "relative_excess": excess.estimate,
        "lower": excess.lower,
        "upper": excess.upper,
    }


def compare_states(policy: PolicySpec, point: Scenario, states: int) -> list[dict[str, Any]]:
    """Each solver's objective at rounds spread geometrically over one run of the search."""
    linucb, environment = start_run(_with_search(policy), point, run=0)
    options, rows = linucb.options, []
    for number in np.unique(np.geomspace(min(20, point.horizon), point.horizon, states).round()):
        play(linucb, environment, int(number) - 1)
        state = (linucb.inverse, linucb.estimate, linucb.radius)
        actions = {
            "search": linucb.propose(),
            "gurobi_binary": solve_action(*state, options.time_limit).action,
            "gurobi_bilinear": solve_bilinear(
                *state, options.time_limit, box=point.sparsity * point.signal
            ),
        }
        values = {
            solver: np.nan if action is None else optimistic_value(*state, action)
            for solver, action in actions.items()
        }
        rows.append({"round": number, **values, "upper_bound": semidefinite_bound(*state)})
    return rows


if __name__ == "__main__":
    run_step(compare_solvers)
