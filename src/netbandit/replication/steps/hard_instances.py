"""Regret on the hard instances beside the lower bound that applies, with fitted exponents."""

import pandas as pd

from netbandit.bounds import hard_instance_bound
from netbandit.replication.intervals import exponent, mean_interval
from netbandit.replication.results import empty_box_share, read_results, write_csv

_EXPONENT = ["exponent", "exponent_lower", "exponent_upper"]


def write_hard_instances(files: list[str], output: str) -> None:
    rows = []
    for results in map(read_results, files):
        instance = results.about["experiment"].split("_")[1]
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
    write_csv(output, pd.DataFrame(rows))
