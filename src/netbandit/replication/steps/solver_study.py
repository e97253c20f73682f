"""Find out whether the flip search flatters the baseline, beside exact and time-limited solvers."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.policies.linucb import LinUCB
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.intervals import paired
from netbandit.replication.planning.case_files import checked_cases
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation import linucb_loop
from netbandit.simulation.case import Case, Run, play, start
from netbandit.solvers.action_references import optimistic_value, semidefinite_bound, solve_bilinear
from netbandit.solvers.gurobi_action import solve_action


def compare_solvers(plan: str, runs: int, states: int, output: Output) -> None:
    """Write the comparison over whole `runs`, or else that at single `states` of one run."""
    with checked_cases(plan, output) as (exact,):
        rows = [compare_horizons(exact, runs)] if runs else compare_states(exact, states)
    write_csv(output, pd.DataFrame(rows))


def _with_search(case: Case) -> Case:
    return replace(case, options=case.options | {"solver": "search"})


def _empty_share(runs: list[Run], horizon: int) -> float:
    return float(np.mean([run.events.get("empty_box", 0) for run in runs])) / horizon


def compare_horizons(exact: Case, runs: int) -> dict[str, Any]:
    """Compare whole runs with the case's exact solver and with the search, on the same effects."""
    search = _with_search(exact)
    point = exact.scenario
    with threadpool_limits(1):
        exact_runs, search_runs = (
            [play(case, run) for run in range(runs)] for case in (exact, search)
        )
    exact_regret, search_regret = (
        pd.Series([run.regret for run in of_solver]) for of_solver in (exact_runs, search_runs)
    )
    excess = paired(search_regret, exact_regret, exact_regret.mean())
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


def compare_states(case: Case, states: int) -> list[dict[str, Any]]:
    """Return each solver's objective at rounds spread geometrically over one run of the search."""
    linucb, environment = start(_with_search(case), seed=0)
    limit = linucb.options.time_limit
    point = case.scenario
    rows = []
    for number in np.unique(np.geomspace(min(20, point.horizon), point.horizon, states).round()):
        linucb_loop.play(linucb, environment, int(number) - 1)
        values = objectives(linucb, limit, bilinear_box=point.sparsity * point.signal)
        bound = semidefinite_bound(linucb.inverse, linucb.estimate, linucb.radius)
        rows.append({"round": number, **values, "upper_bound": bound})
    return rows


def objectives(
    linucb: LinUCB, seconds: float, bilinear_box: float | None = None
) -> dict[str, float]:
    """Return the objective of each solver's next action, or NaN if it found none in time."""
    state = (linucb.inverse, linucb.estimate, linucb.radius)
    actions = {"search": linucb.propose(), "gurobi_binary": solve_action(*state, seconds).action}
    if bilinear_box is not None:
        actions["gurobi_bilinear"] = solve_bilinear(*state, seconds, box=bilinear_box)
    return {
        solver: np.nan if action is None else optimistic_value(*state, action)
        for solver, action in actions.items()
    }


if __name__ == "__main__":
    run_step(compare_solvers)
