"""Measure worst-case regret with the best constants, as d and the column profile vary.

A normal model chooses the constants and the gap. The real policy is then measured there.
"""

import math
from dataclasses import replace
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.networks.hard_instances import equal_gap_effects
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.planning.case_files import checked_cases
from netbandit.replication.steps.elimination_model import best_for_nse, best_for_nse_fs
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.case import Case, play, start
from netbandit.simulation.scenario import EFFECTS, Scenario

# NSE-FS plays without its warm-up, whose thresholds grow as rho and not as its root. Shorter
# batches than this commit nobody, as in the authors' code: their regressions are far from normal.
_SMALLEST_REGRESSION = 64


def measure_sharp_rates(
    plan: str,
    name: str,
    sizes: list[int],
    columns: list[int],
    measured_columns: int,
    output: Output,
) -> None:
    """Write the worst regret at each point of the sweeps, whose centre is the plan's one case."""
    with checked_cases(plan, output) as (case,), threadpool_limits(1):
        points = [("size", size, size) for size in sizes]
        points += [("columns", case.scenario.size, count) for count in columns]
        summed = name != case.policy
        measured = {
            point: sharp_worst_case(case, *point, measured_columns, summed)
            for point in dict.fromkeys((size, count) for _, size, count in points)
        }
    rows = [
        {"policy": name, "variable": variable} | measured[size, count]
        for variable, size, count in points
    ]
    write_csv(output, pd.DataFrame(rows))


def sharp_worst_case(
    case: Case, size: int, columns: int, measured_columns: int, summed: bool = False
) -> dict[str, float]:
    """Return the regret at the worst gap with the best constants, when k = `columns`.

    `summed` is NSE without a cut-off for entries, which then uses only the summed outcome.
    """
    sparsity = int(case.scenario.sparsity)
    horizon = case.scenario.horizon
    scenario = Scenario("effects", size, horizon, case.scenario.seed)
    case = replace(case, scenario=scenario)
    column_size = sparsity * size // columns
    usual, _ = start(case, 0, equal_gap_effects(size, sparsity, 1, scenario.stream(0, EFFECTS)))
    options: dict[str, Any]
    if case.policy == "nse":
        best = best_for_nse(size, column_size, horizon, not summed)
        key = "theory_constant"
        options = {"threshold": "theory", "entry_cutoff": best.cutoff / best.threshold}
    else:
        best = best_for_nse_fs(column_size, horizon, _SMALLEST_REGRESSION)
        key = "threshold_constant"
        options = {"first_regression_batch": 1, "smallest_batch": _SMALLEST_REGRESSION}
    # In a batch of one round, tau is the threshold in standard errors.
    constant = case.options[key] * best.threshold / usual.tau(1)
    case = replace(case, options=case.options | options | {key: constant})
    runs = max(4, math.ceil(measured_columns / columns))
    drawn = (
        equal_gap_effects(size, sparsity, best.gap, scenario.stream(run, EFFECTS), columns)
        for run in range(runs)
    )
    regrets = pd.Series([play(case, run, effects).regret for run, effects in enumerate(drawn)])
    return {
        "size": size,
        "columns": columns,
        "sparsity": sparsity,
        "horizon": horizon,
        "constant": constant,
        "entry_cutoff": options.get("entry_cutoff", math.nan),
        "gap": best.gap,
        "runs": runs,
        "mean_regret": regrets.mean(),
        "standard_error": regrets.sem(),
        "predicted": columns * best.regret,
    }


if __name__ == "__main__":
    run_step(measure_sharp_rates)
