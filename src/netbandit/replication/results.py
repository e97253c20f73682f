"""Read an experiment's collected runs, for the summaries, figures and claims."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netbandit.arrays import Floats
from netbandit.basics.spreadsheets import as_text
from netbandit.replication.paper import BASELINE
from netbandit.replication.sources import TUNED_ELSEWHERE, UNTUNED
from netbandit.replication.storage import read_table

# A file lacks those that it has no use for.
_OPTIONAL_COLUMNS = {"empty_box": 0, "panel": np.nan, "tuning": None, "constants_source": None}


@dataclass(frozen=True)
class Results:
    """In Results, `runs` has a row for each run, and `about` says what the experiment was."""

    runs: pd.DataFrame
    about: dict[str, Any]

    def __post_init__(self) -> None:
        for column, default in _OPTIONAL_COLUMNS.items():
            if column not in self.runs:
                self.runs[column] = default

    @property
    def varied(self) -> dict[str, str]:
        """Return the varied key whose values each of the columns `value` and `panel` holds."""
        keys = {"value": self.about["varied"], "panel": self.about.get("panels")}
        return {column: key for column, key in keys.items() if key}

    @property
    def drawing(self) -> dict[str, Any]:
        """Return the experiment's keys that say how it is drawn."""
        return self.about["drawing"]

    @property
    def name(self) -> str:
        return self.about["experiment"]

    @property
    def reduced(self) -> bool:
        return bool(self.about["reduced"])

    @property
    def measures(self) -> list[str]:
        return list(self.about.get("measures", {}))

    @property
    def measure(self) -> str | None:
        """Return the name of what the column `regret` holds, if that is not regret."""
        return self.about.get("measure")

    def of_measure(self, name: str) -> "Results":
        """Return a view with the measure in the place of regret, to be drawn by the same code."""
        runs = self.runs.assign(regret=self.runs[name], uniform_regret=np.nan)
        if not self.varied:
            runs["value"] = ""  # one label, at which the policies stand side by side
        drawing = self.drawing | {"plot": "final", "per_person": False}
        return Results(runs, self.about | {"measure": name, "drawing": drawing})

    def changed(self, setting: str | None = None) -> list[str]:
        """List what the user changed in a shipped setting, or in any of them."""
        changes = []
        for name, of_setting in self.about.get("changed", {}).items():
            if setting in (None, name):
                changes += of_setting
        return list(dict.fromkeys(changes))

    def tuning_villages(self, setting: str) -> list[int]:
        """List the villages on which the setting's constants for villages were searched."""
        return self.about.get("tuning_villages", {}).get(setting, [])

    def where(self, **wanted: Any) -> pd.DataFrame:
        """Return the runs whose columns have these values."""
        return select(self.runs, **wanted)


def read_results(path: str | Path) -> Results:
    table, about = read_table(path)
    return Results(table.to_pandas(), about)


def read_by_name(paths: list[str]) -> dict[str, Results]:
    return {results.name: results for results in map(read_results, paths)}


def changed_in(results: Iterable[Results], setting: str | None = None) -> list[str]:
    """List what the user changed in a shipped setting, over all these experiments."""
    return list(
        dict.fromkeys(change for experiment in results for change in experiment.changed(setting))
    )


def with_varied(table: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Return the table with a column for each varied key, and only numbers under `value`."""
    for column, key in results.varied.items():
        if column in table:
            labels = table[column].map(lambda x: as_text(x) if isinstance(x, str) else x)
            table[key] = table[key].combine(labels, _first_given) if key in table else labels
    numbers = table.select_dtypes("number").get("value")
    return table.assign(value=numbers).drop(columns="panel")


def _first_given(first: Any, second: Any) -> Any:
    return second if pd.isna(first) else first


def with_changes(table: pd.DataFrame, results: list[Results]) -> pd.DataFrame:
    """Add a column `changed`, if the user changed a shipped setting that a row is under."""
    if not changed_in(results):
        return table
    return table.assign(
        changed=["; ".join(changed_in(results, setting)) for setting in table["setting"]]
    )


def differing_sources(runs: pd.DataFrame) -> pd.Series:
    """Return where each run's constants come from, or nothing if that is the same for all."""
    sources = runs["constants_source"].dropna()
    return sources if sources.nunique() > 1 else sources.iloc[:0]


def tuning_caveats(runs: pd.DataFrame) -> pd.Series:
    """Return the marks of the runs that should have tuned constants, and lack their own."""
    return runs["tuning"][runs["tuning"].isin([UNTUNED, TUNED_ELSEWHERE])]


def groups(runs: pd.DataFrame, *columns: str) -> Iterable[tuple[Any, pd.DataFrame]]:
    """Group the runs in the order of the config. An empty column makes one group."""
    # Without iter, pandas 2 counts the groups first, which fails on a missing key.
    return iter(runs.groupby(list(columns), dropna=False, sort=False))


def in_order(runs: pd.DataFrame) -> pd.DataFrame:
    """Sort runs by panel, then by value. Numbers rise, and labels keep the config's order."""
    return runs.sort_values(["panel", "value"], kind="stable", key=_rank)


def _rank(column: pd.Series) -> Any:
    return pd.factorize(column, sort=pd.api.types.is_numeric_dtype(column))[0]


def select(runs: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """Return the rows whose columns have these values."""
    for column, value in wanted.items():
        runs = runs[runs[column] == value]
    return runs


def curves_of(runs: pd.DataFrame) -> Floats:
    """Return the runs' cumulative regret, as runs by stored rounds."""
    return np.stack(runs["curve"].to_list())


def empty_box_share(runs: pd.DataFrame) -> float:
    """Return the share of the baseline's rounds whose box was empty, or NaN without a baseline."""
    baseline = select(runs, policy=BASELINE)
    return float((baseline["empty_box"] / baseline["horizon"]).mean())
