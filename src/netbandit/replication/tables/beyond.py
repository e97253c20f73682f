"""Compares each policy that is not the paper's with every other, on shared effects."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from netbandit.replication.config.studies import BEYOND
from netbandit.replication.results import (
    Results,
    empty_box_share,
    marked,
    read_by_name,
    select,
    write_csv,
)
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import by_unit, paired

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
    write_csv(output, marked(comparison_table(results), list(results.values())))


def comparison_table(results: dict[str, Results]) -> pd.DataFrame:
    """Shares and the lead, which is rival minus policy, are relative to random play."""
    rows = []
    for beyond, name in BEYOND.items():
        if name in results and beyond in results:
            ours, theirs = (results[each].runs for each in (beyond, name))
            rows += [[name, *row] for row in _compare(ours, pd.concat([theirs, ours]))]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _compare(ours: pd.DataFrame, everyone: pd.DataFrame) -> Iterator[list[Any]]:
    ours, everyone = (
        each.drop(columns="curve").fillna({"value": -1}).reset_index() for each in (ours, everyone)
    )
    for (setting, value), point in ours.groupby(["setting", "value"], sort=False):
        rivals = select(everyone, setting=setting, value=value).groupby("policy")
        for (policy, own), (rival, other) in product(point.groupby("policy", sort=False), rivals):
            units = pd.DataFrame(
                {
                    "policy": by_unit(own, own["regret"]),
                    "rival": by_unit(other, other["regret"]),
                    "random": by_unit(own, own["uniform_regret"]),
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
                    empty_box_share(other),
                ]


if __name__ == "__main__":
    run_step(write_comparison)
