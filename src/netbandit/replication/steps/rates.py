"""Measure one policy's worst regret over the size of the effects, as T, d and s vary in turn.

The bounds are worst cases, so no fixed X can show them: faint effects cost little, and strong
ones are soon learned. Here every |theta_j| equals one gap, and the worst gap is searched for.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.networks.hard_instances import equal_gap_effects
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.planning.case_files import checked_cases
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.case import Case, play
from netbandit.simulation.scenario import EFFECTS, Scenario

_COARSE = 2**0.5
# Batches double, so regret is a sawtooth in the gap with the coarse grid's own period.
_FINE = 2 ** (np.array([-3, -2, -1, 1, 2, 3]) / 8)
_CHOOSING_SHARE = 4  # a gap is chosen on a quarter as many runs as it is then measured on


def measure_rates(plan: str, sweeps: dict[str, list[int]], runs: int, output: Output) -> None:
    """Write the worst regret at each point of the sweeps, whose centre is the plan's one case."""
    rows = []
    measured = {}
    with checked_cases(plan, output) as (case,), threadpool_limits(1):
        scenario = case.scenario
        centre = {
            "size": scenario.size,
            "sparsity": int(scenario.sparsity),
            "horizon": scenario.horizon,
        }
        for variable, values in sweeps.items():
            for point in (centre | {variable: value} for value in values):
                if (key := tuple(point.values())) not in measured:
                    measured[key] = worst_case(case, runs=runs, **point)
                rows.append({"policy": case.policy, "variable": variable} | point | measured[key])
    write_csv(output, pd.DataFrame(rows))


def worst_case(case: Case, size: int, sparsity: int, horizon: int, runs: int) -> dict[str, float]:
    """Search for the gap with the most regret, and return its regret on other runs."""
    scenario = Scenario("effects", size, horizon, case.scenario.seed)
    case = replace(case, scenario=scenario)

    def regrets(gap: float, numbers: range) -> list[float]:
        drawn = (
            equal_gap_effects(size, sparsity, gap, scenario.stream(run, EFFECTS)) for run in numbers
        )
        return [
            play(case, run, effects).regret for run, effects in zip(numbers, drawn, strict=True)
        ]

    # Other runs than those measured, or the largest of many noisy means would be too high.
    choosing = range(runs, runs + max(1, runs // _CHOOSING_SHARE))
    means = dict[float, float]()
    gap = 1.0
    while horizon * size * gap >= max(means.values(), default=0):  # random play's regret
        means[gap] = float(np.mean(regrets(gap, choosing)))
        gap /= _COARSE
    for gap in max(means, key=means.__getitem__) * _FINE:
        if gap <= 1:  # Assumption 1
            means[gap] = float(np.mean(regrets(gap, choosing)))
    gap = max(means, key=means.__getitem__)
    measured = pd.Series(regrets(gap, range(runs)))
    return {
        "gap": gap,
        "runs": runs,
        "mean_regret": measured.mean(),
        "standard_error": measured.sem(),
    }


if __name__ == "__main__":
    run_step(measure_rates)
