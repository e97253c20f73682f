"""Regret on the hard instances beside the lower bound that applies, with fitted exponents."""

import numpy as np
import pandas as pd

from netbandit.bounds import individual_lower_bound, summed_lower_bound
from netbandit.networks.hard_instances import circulant_support
from netbandit.replication.intervals import exponent, mean_interval
from netbandit.replication.results import read_results, write_csv


def write_hard_instances(files: dict[str, str], output: str) -> None:
    rows = []
    for study, file in files.items():
        results, summed = read_results(file), study.startswith("hard_summed")
        bound = summed_lower_bound if summed else individual_lower_bound
        for (setting, policy), sweep in results.runs.groupby(["setting", "policy"], sort=False):
            slope = exponent(sweep) if sweep["value"].nunique() > 1 else (np.nan,) * 3
            for value, runs in sweep.groupby("value"):
                size, sparsity, horizon = map(int, runs.iloc[0][["size", "sparsity", "horizon"]])
                regret = mean_interval(runs["regret"])
                rows.append(
                    {
                        "instance": "summed" if summed else "individual",
                        "varied": results.about["varied"],
                        "setting": setting,
                        "policy": policy,
                        "value": value,
                        "runs": len(runs),
                        "mean_regret": regret.estimate,
                        "lower": regret.lower,
                        "upper": regret.upper,
                        "mean_uniform_regret": runs["uniform_regret"].mean(),
                        "bound": bound(circulant_support(size, sparsity), horizon, sparsity),
                        **dict(
                            zip(
                                ["exponent", "exponent_lower", "exponent_upper"], slope, strict=True
                            )
                        ),
                    }
                )
    write_csv(output, pd.DataFrame(rows))
