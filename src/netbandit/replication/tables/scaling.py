"""The paper's thesis in numbers: regret per person at each size, and its slope on log axes."""

import pandas as pd

from netbandit.replication.results import Results, empty_box_share, marked, read_results, write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import mean_interval, slopes

_COLUMNS = [
    "setting",
    "policy",
    "size",
    "runs",
    "per_person",
    "lower",
    "upper",
    "random_per_person",
    "slope",
    "slope_lower",
    "slope_upper",
    "random_slope",
    "empty_box_share",
]


def write_scaling(runs: list[str], output: Output) -> None:
    results = read_results(*runs)
    write_csv(output, marked(scaling_table(results), [results]))


def scaling_table(results: Results) -> pd.DataFrame:
    rows = []
    for names, sweep in results.runs.groupby(["setting", "policy"], sort=False):
        slope = mean_interval(slopes(sweep) - 1)
        random_slope = slopes(sweep.assign(regret=sweep["uniform_regret"])).mean() - 1
        for size, runs in sweep.groupby("size"):
            regret, random_play = mean_interval(runs["regret"] / size), runs["uniform_regret"]
            point = [*names, size, len(runs), *regret, random_play.mean() / size]
            rows.append([*point, *slope, random_slope, empty_box_share(runs)])
    return pd.DataFrame(rows, columns=_COLUMNS)


if __name__ == "__main__":
    run_step(write_scaling)
