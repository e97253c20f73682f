"""One row per point: the mean and spread of final regret."""

import pandas as pd

from netbandit.replication.claims.paper import BASELINE
from netbandit.replication.results import marked, read_results, write_csv
from netbandit.replication.steps.running import Output, run_step

_POINT = ["setting", "experiment", "policy", "network", "size", "sparsity", "signal"]
_STUDY_POINT = [*_POINT, "horizon", "varied", "value"]
_STATISTICS = {
    "runs": ("regret", "size"),
    "mean_regret": ("regret", "mean"),
    "sd_regret": ("regret", "std"),
    "mean_uniform_regret": ("uniform_regret", "mean"),
    "empty_box_share": ("empty_box_share", "mean"),
}


def write_summary(runs: list[str], of_studies: bool, output: Output) -> None:
    write_csv(output, summarise(runs, _STUDY_POINT if of_studies else _POINT))


def summarise(files: list[str], point: list[str]) -> pd.DataFrame:
    frames = []
    for results in map(read_results, files):
        runs = results.runs.assign(experiment=results.name, varied=results.about["varied"])
        empty = runs["empty_box"] / runs["horizon"]
        runs["empty_box_share"] = empty.where(runs["policy"] == BASELINE)
        rows = runs.groupby(point, dropna=False, sort=False).agg(**_STATISTICS).reset_index()
        frames.append(marked(rows, [results]))
        if timeouts := runs["timeouts"].sum():
            print(
                f"warning: {results.name}: Gurobi hit its time limit in {timeouts} rounds, "
                f"{runs['fallbacks'].sum()} of them with no solution"
            )
    return pd.concat(frames) if frames else pd.DataFrame(columns=[*point, *_STATISTICS])


if __name__ == "__main__":
    run_step(write_summary)
