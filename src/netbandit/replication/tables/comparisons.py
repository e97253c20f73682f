"""Write the paired difference in final regret of every two policies, at every point."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import pandas as pd

from netbandit.replication.csv_tables import write_csv
from netbandit.replication.intervals import by_unit, paired
from netbandit.replication.results import Results, groups, read_results, with_varied
from netbandit.replication.steps.running import Output, run_step

_POINT = ["network", "size", "sparsity", "signal", "horizon"]
_PAIR = ["experiment", "setting", "policy", "other", "difference", "lower", "upper"]
_COLUMNS = [*_PAIR, *_POINT, "varied", "value", "unit", "units", "mean_uniform_regret", "changed"]


def write_comparisons(runs: list[str], output: Output) -> None:
    """Write comparisons.csv from these experiments' runs."""
    tables = [
        with_varied(pd.DataFrame(comparisons(results), columns=[*_COLUMNS, "panel"]), results)
        for results in map(read_results, runs)
    ]
    filled = [table for table in tables if len(table)]
    write_csv(output, pd.concat(filled) if filled else pd.DataFrame(columns=_COLUMNS))


def comparisons(results: Results) -> Iterator[list[Any]]:
    """Yield a row of policy minus other for each pair. On the villages it is per person."""
    for (setting, value, panel), point in groups(results.runs, "setting", "value", "panel"):
        regret = {
            policy: by_unit(runs, runs["regret"]) for (policy,), runs in groups(point, "policy")
        }
        point_cells = [point[key].iloc[0] if point[key].nunique() == 1 else None for key in _POINT]
        point_cells += [results.about["varied"], value]
        unit = "village, per person" if point["network"].notna().any() else "run"
        random_play = by_unit(point, point["uniform_regret"]).mean()
        changed = "; ".join(results.changed(setting))
        for policy, other in permutations(regret, 2):
            pair = [results.name, setting, policy, other, *paired(regret[policy], regret[other])]
            yield [*pair, *point_cells, unit, len(regret[policy]), random_play, changed, panel]


if __name__ == "__main__":
    run_step(write_comparisons)
