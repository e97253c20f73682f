"""Searches each algorithm's constants on a grid, with equal effort and shared seeds."""

import json
from typing import Any

import numpy as np
import pandas as pd
import yaml
from threadpoolctl import threadpool_limits

from netbandit.files import write_text
from netbandit.replication.results import write_csv
from netbandit.simulation.run import PolicySpec, run_once
from netbandit.simulation.scenario import Scenario


def try_candidates(candidates: list[dict[str, Any]], runs: int, output: str) -> None:
    rows = []
    with threadpool_limits(1):
        for candidate in candidates:
            policy, scenario = PolicySpec(**candidate["policy"]), Scenario(**candidate["scenario"])
            regrets = [run_once(policy, scenario, run).regret for run in range(runs)]
            rows.append([policy.name, json.dumps(candidate["constants"]), runs, np.mean(regrets)])
    write_csv(output, pd.DataFrame(rows, columns=["policy", "constants", "runs", "mean_regret"]))


def choose_constants(files: list[str], output: str) -> None:
    """Writes the winners in the form that `settings.tuned` takes."""
    tables = map(pd.read_csv, files)
    winners = [table.loc[table["mean_regret"].idxmin()] for table in tables]
    chosen = {row["policy"]: json.loads(row["constants"]) for row in winners}
    write_text(output, yaml.safe_dump({"policies": chosen}, default_flow_style=None))
