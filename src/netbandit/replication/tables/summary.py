"""Write one row for each policy at each point, with its final regret or its running time."""

import json
from pathlib import Path

import pandas as pd

from netbandit.basics.files import read_bytes
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.paper import BASELINE
from netbandit.replication.results import Results, read_results, with_changes, with_varied
from netbandit.replication.steps.running import Output, run_step

Statistics = dict[str, tuple[str, str]]  # for each column, what it is a function of, and which
_POINT = ["setting", "experiment", "policy", "network", "size", "sparsity", "signal"]
_REGRET = {
    "runs": ("regret", "size"),
    "mean_regret": ("regret", "mean"),
    "sd_regret": ("regret", "std"),
    "mean_uniform_regret": ("uniform_regret", "mean"),
    "empty_box_share": ("empty_box_share", "mean"),
}
_TIME = {"runs": ("seconds", "size"), "seconds_per_run": ("seconds", "median")}


def write_summary(runs: list[str], seconds: list[str], output: Output) -> None:
    """Write the table that the output's name stands for. `seconds` has the runs' times."""
    is_timing = Path(output).stem == "timings"
    of_studies = Path(output).parent.name == "studies"
    point = [*_POINT, "horizon", "varied", "value"] if is_timing or of_studies else _POINT
    statistics = _TIME if is_timing else _REGRET
    tables = [] if runs else [pd.DataFrame(columns=[*point, *statistics])]
    for index, results in enumerate(map(read_results, runs)):
        if is_timing:
            results.runs["seconds"] = json.loads(read_bytes(seconds[index]))
        elif timeouts := results.runs["timeouts"].sum():
            print(
                f"warning: {results.name}: Gurobi hit its time limit in {timeouts} rounds, "
                f"{results.runs['fallbacks'].sum()} of them with no solution"
            )
        of_measures = {} if is_timing else _measure_statistics(results)
        table = _summarised(results, point, statistics, of_measures)
        if is_timing and results.drawing["timed"]:
            table["timed"] = "true"
        tables.append(table)
    write_csv(output, pd.concat(tables))


def _measure_statistics(results: Results) -> Statistics:
    return {
        f"{word}_{name}": (name, function)
        for name in results.measures
        for word, function in [("mean", "mean"), ("sd", "std")]
    }


def _summarised(
    results: Results, point: list[str], statistics: Statistics, of_measures: Statistics
) -> pd.DataFrame:
    """Aggregate an experiment's runs over each policy and point."""
    runs = results.runs.assign(experiment=results.name, varied=results.about["varied"])
    empty = runs["empty_box"] / runs["horizon"]
    has_box = empty.groupby(runs["policy"]).transform("any") | (runs["policy"] == BASELINE)
    runs["empty_box_share"] = empty.where(has_box)
    keys = list(dict.fromkeys([*point, "value", "panel", "tuning"]))
    rows = (
        runs.groupby(keys, dropna=False, sort=False).agg(**statistics, **of_measures).reset_index()
    )
    columns = dict.fromkeys([*point, *statistics, "tuning", *results.varied.values(), *of_measures])
    return with_changes(with_varied(rows, results)[list(columns)], [results])


if __name__ == "__main__":
    run_step(write_summary)
