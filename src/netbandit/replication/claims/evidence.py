"""The runs of one setting, as the checks ask for them."""

from collections.abc import Mapping

import pandas as pd

from netbandit.replication.intervals import by_unit
from netbandit.replication.labels import short_label, symbol
from netbandit.replication.results import Results, curves_of


class NotRun(Exception):
    """The results lack something that a claim is about."""


class Evidence:
    """Remembers what a check looked at, so that its verdict can show those regrets."""

    def __init__(
        self, results: Mapping[str, Results], setting: str, table2: pd.DataFrame | None = None
    ) -> None:
        self._results, self._setting, self._table2 = results, setting, table2
        self._shares: dict[tuple[float, str], dict[str, float]] = {}
        self.reduced = False

    @property
    def table2(self) -> pd.DataFrame:
        if self._table2 is None:
            raise NotRun("no village data")
        return self._table2

    @property
    def shares(self) -> str:
        """Final regret over random play's, for each point and policy that was looked at."""
        return "; ".join(
            place
            + ", ".join(f"{short_label(policy)} {share:.0%}" for policy, share in found.items())
            for (_, place), found in sorted(self._shares.items())
        )

    def values(self, experiment: str, at_least: int = 2) -> list[float]:
        values = sorted(self._runs(experiment)["value"].dropna().unique())
        if len(values) < at_least:
            raise NotRun(f"{experiment} has fewer than {at_least} values")
        return values

    def runs(self, experiment: str, policy: str, value: float | None = None) -> pd.DataFrame:
        runs = self._runs(experiment)
        runs = runs[(runs["policy"] == policy) & (value is None or runs["value"] == value)]
        if runs.empty:
            raise NotRun(f"{experiment} has no {policy}" + f" at {value}" * (value is not None))
        for each, point in runs.groupby("value", dropna=False):
            varied = self._results[experiment].about["varied"]
            place = (each, f"{symbol(varied)} = {each:g}: ") if varied else (0.0, "")
            totals = [by_unit(point, point[name]).mean() for name in ("regret", "uniform_regret")]
            self._shares.setdefault(place, {})[policy] = totals[0] / totals[1]
        return runs

    def regret(
        self, experiment: str, policy: str, value: float | None = None, until: float = 1.0
    ) -> pd.Series:
        """By unit, after the share `until` of the horizon."""
        runs = self.runs(experiment, policy, value)
        if value is None and runs["value"].nunique() > 1:
            raise NotRun(f"{experiment} is a sweep, not one point")
        curves = curves_of(runs)
        point = round(until * curves.shape[1])
        return by_unit(runs, pd.Series(curves[:, point - 1] if point else 0.0, index=runs.index))

    def random_play(self, experiment: str, value: float | None = None) -> float:
        runs = self._runs(experiment)
        runs = runs if value is None else runs[runs["value"] == value]
        return float(by_unit(runs, runs["uniform_regret"]).mean())

    def _runs(self, experiment: str) -> pd.DataFrame:
        results = self._results.get(experiment)
        if results is None or results.where(setting=self._setting).empty:
            raise NotRun(f"{experiment} was not run under {self._setting}")
        self.reduced |= results.reduced
        return results.where(setting=self._setting)
