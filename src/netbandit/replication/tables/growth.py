"""How regret grows with the horizon under the experiments' own constants."""

import pandas as pd

from netbandit.replication.results import marked, read_results, write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import exponent

_COLUMNS = [
    "setting",
    "policy",
    "runs",
    "shortest",
    "longest",
    "exponent",
    "lower",
    "upper",
    "final_share",
]


def write_growth(runs: list[str], output: Output) -> None:
    results, rows = read_results(*runs), []
    for names, sweep in results.runs.groupby(["setting", "policy"], sort=False):
        ends = sweep["horizon"].min(), sweep["horizon"].max()
        last = sweep[sweep["horizon"] == ends[1]]
        share = last["regret"].mean() / last["uniform_regret"].mean()
        rows.append([*names, len(last), *ends, *exponent(sweep), share])
    write_csv(output, marked(pd.DataFrame(rows, columns=_COLUMNS), [results]))


if __name__ == "__main__":
    run_step(write_growth)
