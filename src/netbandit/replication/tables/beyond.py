"""Compare each policy that is not the paper's with every other, on shared effects."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from netbandit.replication.config.studies import BEYOND
from netbandit.replication.csv_tables import write_csv
from netbandit.replication.intervals import by_unit, paired
from netbandit.replication.results import (
    Results,
    empty_box_share,
    read_by_name,
    select,
    with_changes,
)
from netbandit.replication.steps.running import Output, run_step

_COLUMNS = [
    "experiment",
    "setting",
    "value",
    "policy",
    "rival",
    "units",
    "policy_share",
    "rival_share",
    "lead",
    "lower",
    "upper",
    "empty_box_share",
]


def write_comparison(runs: list[str], output: Output) -> None:
    results = read_by_name(runs)
    write_csv(output, with_changes(comparison_table(results), list(results.values())))


def comparison_table(results: dict[str, Results]) -> pd.DataFrame:
    """Return a row for each pair at each point, with shares of random play's regret.

    The lead is the rival's share minus the policy's.
    """
    rows = []
    for beyond, name in BEYOND.items():
        if name in results and beyond in results:
            ours, papers = (results[key].runs for key in (beyond, name))
            rows += [[name, *row] for row in _compare(ours, pd.concat([papers, ours]))]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _compare(ours: pd.DataFrame, everyone: pd.DataFrame) -> Iterator[list[Any]]:
    """Yield a row for each of our policies against each other policy, at each point."""
    ours, everyone = (
        runs.drop(columns="curve").fillna({"value": -1}).reset_index() for runs in (ours, everyone)
    )
    for (setting, value), point in ours.groupby(["setting", "value"], sort=False):
        rivals = select(everyone, setting=setting, value=value).groupby("policy")
        for (policy, of_policy), (rival, of_rival) in product(
            point.groupby("policy", sort=False), rivals
        ):
            units = pd.DataFrame(
                {
                    "policy": by_unit(of_policy, of_policy["regret"]),
                    "rival": by_unit(of_rival, of_rival["regret"]),
                    "random": by_unit(of_policy, of_policy["uniform_regret"]),
                }
            ).dropna()
            if rival != policy and len(units):
                shares = units / units["random"].mean()
                yield [
                    setting,
                    None if value < 0 else value,
                    policy,
                    rival,
                    len(units),
                    shares["policy"].mean(),
                    shares["rival"].mean(),
                    *paired(shares["rival"], shares["policy"]),
                    empty_box_share(of_rival),
                ]


if __name__ == "__main__":
    run_step(write_comparison)
