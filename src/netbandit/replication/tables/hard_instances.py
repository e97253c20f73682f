"""Regret on the hard instances beside the lower bound that applies, with fitted exponents."""

import pandas as pd

from netbandit.replication.claims.bounds import hard_instance_bound
from netbandit.replication.config.studies import HARD
from netbandit.replication.results import Results, empty_box_share, marked, read_results, write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import exponent, mean_interval

_EXPONENT = ["exponent", "exponent_lower", "exponent_upper"]


def write_hard_instances(runs: list[str], output: Output) -> None:
    studies = list(map(read_results, runs))
    write_csv(output, marked(hard_instance_table(studies), studies))


def hard_instance_table(studies: list[Results]) -> pd.DataFrame:
    rows = []
    for results in studies:
        instance = HARD[results.name]
        for (setting, policy), sweep in results.runs.groupby(["setting", "policy"], sort=False):
            slope = dict(zip(_EXPONENT, exponent(sweep), strict=True))
            for value, runs in sweep.groupby("value"):
                regret = mean_interval(runs["regret"])
                point = runs.iloc[0][["size", "sparsity", "horizon"]]
                rows.append(
                    {
                        "instance": instance,
                        "varied": results.about["varied"],
                        "setting": setting,
                        "policy": policy,
                        "value": value,
                        "runs": len(runs),
                        "mean_regret": regret.estimate,
                        "lower": regret.lower,
                        "upper": regret.upper,
                        "mean_uniform_regret": runs["uniform_regret"].mean(),
                        "bound": hard_instance_bound(instance, *point),
                        **slope,
                        "empty_box_share": empty_box_share(runs),
                    }
                )
    return pd.DataFrame(rows)


if __name__ == "__main__":
    run_step(write_hard_instances)
