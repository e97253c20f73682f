"""The paired difference in final regret of every two policies, at every point."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import pandas as pd

from netbandit.replication.results import Results, read_results, write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import by_unit, paired

_POINT = ["network", "size", "sparsity", "signal", "horizon"]
_COLUMNS = [
    "experiment",
    "setting",
    "policy",
    "other",
    "difference",
    "lower",
    "upper",
    *_POINT,
    "varied",
    "value",
    "unit",
    "units",
    "mean_uniform_regret",
    "changed",
]


def write_comparisons(runs: list[str], output: Output) -> None:
    rows = [row for file in runs for row in comparisons(read_results(file))]
    write_csv(output, pd.DataFrame(rows, columns=_COLUMNS))


def comparisons(results: Results) -> Iterator[list[Any]]:
    """Policy minus other. On villages, the units are villages, and regret is per person."""
    for (setting, value), point in results.runs.groupby(
        ["setting", "value"], dropna=False, sort=False
    ):
        by_policy = dict(iter(point.groupby("policy", sort=False)))
        regret = {policy: by_unit(own, own["regret"]) for policy, own in by_policy.items()}
        place = [point[key].iloc[0] if point[key].nunique() == 1 else None for key in _POINT]
        unit = "village, per person" if point["network"].notna().any() else "run"
        random_play = by_unit(point, point["uniform_regret"]).mean()
        for policy, other in permutations(regret, 2):
            yield [
                results.name,
                setting,
                policy,
                other,
                *paired(regret[policy], regret[other]),
                *place,
                results.about["varied"],
                value,
                unit,
                len(regret[policy]),
                random_play,
                "; ".join(results.changed(setting)),
            ]


if __name__ == "__main__":
    run_step(write_comparisons)
