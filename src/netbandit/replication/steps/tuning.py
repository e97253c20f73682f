"""Searches one algorithm's constants on a grid. All get the same effort and the same seeds."""

import json
import math
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.replication.results import write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.run import PolicySpec, run_once
from netbandit.simulation.scenario import Scenario

# Each stage's share of the candidates, and of the runs.
_NARROWING = [(1, 0.2), (1 / 4, 0.4), (1 / 16, 1)]


def try_candidates(
    policy: dict[str, Any], scenario: dict[str, Any], grid: dict[str, list[Any]],
    runs: int, narrowing: bool, output: Output,
) -> None:  # fmt: skip
    """With `narrowing`, only the best candidates of each stage get more runs."""
    start, point = PolicySpec(**policy), Scenario(**scenario)
    choices = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    regrets: list[list[float]] = [[] for _ in choices]
    ranked = list(range(len(choices)))
    with threadpool_limits(1):
        for kept, effort in _NARROWING if narrowing else [(1, 1)]:
            ranked = ranked[: math.ceil(kept * len(choices))]
            for index in ranked:
                spec = replace(start, options=start.options | choices[index])
                seeds = range(len(regrets[index]), math.ceil(effort * runs))
                regrets[index] += [run_once(spec, point, seed).regret for seed in seeds]
            ranked.sort(key=lambda index: np.mean(regrets[index]))
    rows = [
        [start.name, json.dumps(choice), len(found), np.mean(found), point.size, index == ranked[0]]
        for index, (choice, found) in enumerate(zip(choices, regrets, strict=True))
    ]
    columns = ["policy", "constants", "runs", "mean_regret", "size", "wins"]
    write_csv(output, pd.DataFrame(rows, columns=columns))


if __name__ == "__main__":
    run_step(try_candidates)
