"""Searches each algorithm's constants on a grid, with equal effort and shared seeds."""

import json
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from netbandit.replication.results import write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.simulation.run import PolicySpec, run_once
from netbandit.simulation.scenario import Scenario


def try_candidates(candidates: list[dict[str, Any]], runs: int, output: Output) -> None:
    rows = []
    with threadpool_limits(1):
        for candidate in candidates:
            policy, scenario = PolicySpec(**candidate["policy"]), Scenario(**candidate["scenario"])
            regrets = [run_once(policy, scenario, run).regret for run in range(runs)]
            rows.append([policy.name, json.dumps(candidate["constants"]), runs, np.mean(regrets)])
    write_csv(output, pd.DataFrame(rows, columns=["policy", "constants", "runs", "mean_regret"]))


if __name__ == "__main__":
    run_step(try_candidates)
