"""Compares the Thompson policies with each of the paper's algorithms, on shared effects."""

import pandas as pd

from netbandit.replication.intervals import by_unit, mean_interval
from netbandit.replication.results import read_results, select, write_csv

_COLUMNS = [
    "experiment", "setting", "value", "policy", "rival", "units",
    "policy_share", "rival_share", "lead", "lower", "upper",
]  # fmt: skip


def write_comparison(pairs: dict[str, list[str]], output: str) -> None:
    """`pairs` gives each experiment's two files: the new policies' runs, then the paper's.

    Shares and the lead, which is rival minus policy, are relative to random play.
    """
    rows = []
    for experiment, files in pairs.items():
        ours, theirs = (read_results(file).runs.fillna({"value": -1}) for file in files)
        for (setting, value, policy), own in ours.groupby(
            ["setting", "value", "policy"], sort=False
        ):
            for rival, other in select(theirs, setting=setting, value=value).groupby("policy"):
                units = pd.DataFrame(
                    {
                        "policy": by_unit(own, own["regret"]),
                        "rival": by_unit(other, other["regret"]),
                        "random": by_unit(own, own["uniform_regret"]),
                    }
                ).dropna()
                shares = units / units["random"].mean()
                point = [
                    experiment,
                    setting,
                    None if value < 0 else value,
                    policy,
                    rival,
                    len(units),
                ]
                lead = mean_interval(shares["rival"] - shares["policy"])
                rows.append([*point, shares["policy"].mean(), shares["rival"].mean(), *lead])
    write_csv(output, pd.DataFrame(rows, columns=_COLUMNS))
