"""The league: each policy's regret on each case, and its lead over the best of the others."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from netbandit.replication import paper
from netbandit.replication.intervals import Interval, mean_interval
from netbandit.replication.results import Results, read_results, write_csv
from netbandit.replication.steps.running import Output, run_step

_COLUMNS = [
    "case", "policy", "share_of_random_play", "lower", "upper", "seconds_per_run", "runs",
    "best_other", "lead", "lead_lower", "lead_upper", "tuned_at", "options", "title", "version",
    "scale",
]  # fmt: skip


def write_league(runs: list[str], version: int, output: Output) -> None:
    rows = [row for case in map(read_results, runs) for row in _standings(case, version)]
    write_csv(output, pd.DataFrame(rows, columns=_COLUMNS))


def share_interval(regret: pd.Series, random_play: pd.Series) -> Interval:
    """A ratio of means, in which each run is paired with random play on the same effects."""
    share = regret.mean() / random_play.mean()
    return mean_interval(share + (regret - share * random_play) / random_play.mean())


def _standings(case: Results, version: int) -> Iterator[list[Any]]:
    runs = case.runs.assign(unit=case.runs.groupby("policy").cumcount())
    regret, random_play = (
        runs.pivot(index="unit", columns="policy", values=name)
        for name in ("regret", "uniform_regret")
    )
    name = case.name.removeprefix("league_")
    for policy, own in runs.groupby("policy", sort=False):
        others = regret.drop(columns=policy).mean()
        rival = others.idxmin() if len(others) else policy
        options = case.about["options"].get(policy)
        yield [
            name, policy, *share_interval(regret[policy], random_play[policy]),
            own["seconds"].median(),  # the first run also compiles
            len(own), rival, *share_interval(regret[rival] - regret[policy], random_play[policy]),
            _tuned_at(case, own.iloc[0]), json.dumps(options) if options else "",
            case.about["title"] or name, version, "reduced" if case.reduced else "full",
        ]  # fmt: skip


def _tuned_at(case: Results, run: pd.Series) -> str:
    if run["policy"] not in paper.ALGORITHMS or run["setting"] not in case.about["tuned"]:
        return ""
    own_size = (
        pd.notna(run["sparsity"]) and run["size"] in case.about["tuned_sizes"][run["setting"]]
    )
    point = paper.POINT | ({"size": run["size"]} if own_size else {})
    return "random network, d = {size}, s = {sparsity}, signal {signal}, T = {horizon}".format(
        **point
    )


if __name__ == "__main__":
    run_step(write_league)
