"""The paired difference in final regret of every two policies, at every point."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import pandas as pd

from netbandit.replication.results import Results, groups, read_results, with_varied, write_csv
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.tables.intervals import by_unit, paired

_POINT = ["network", "size", "sparsity", "signal", "horizon"]
_PAIR = ["experiment", "setting", "policy", "other", "difference", "lower", "upper"]
_COLUMNS = [*_PAIR, *_POINT, "varied", "value", "unit", "units", "mean_uniform_regret", "changed"]


def write_comparisons(runs: list[str], output: Output) -> None:
    tables = [
        with_varied(pd.DataFrame(comparisons(each), columns=[*_COLUMNS, "panel"]), each)
        for each in map(read_results, runs)
    ]
    filled = [table for table in tables if len(table)]
    write_csv(output, pd.concat(filled) if filled else pd.DataFrame(columns=_COLUMNS))


def comparisons(results: Results) -> Iterator[list[Any]]:
    """Policy minus other. On villages, the units are villages, and regret is per person."""
    for (setting, value, panel), point in groups(results.runs, "setting", "value", "panel"):
        regret = {policy: by_unit(own, own["regret"]) for (policy,), own in groups(point, "policy")}
        place = [point[key].iloc[0] if point[key].nunique() == 1 else None for key in _POINT]
        place += [results.about["varied"], value]
        unit = "village, per person" if point["network"].notna().any() else "run"
        random_play = by_unit(point, point["uniform_regret"]).mean()
        changed = "; ".join(results.changed(setting))
        for policy, other in permutations(regret, 2):
            pair = [results.name, setting, policy, other, *paired(regret[policy], regret[other])]
            yield [*pair, *place, unit, len(regret[policy]), random_play, changed, panel]


if __name__ == "__main__":
    run_step(write_comparisons)
