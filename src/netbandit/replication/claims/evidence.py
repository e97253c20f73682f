"""Give the checks the runs of one setting, and remember which of them they looked at."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from netbandit.replication.conditions import LEARNED
from netbandit.replication.config.studies import HARD
from netbandit.replication.intervals import by_unit
from netbandit.replication.looks import LOOKS, box_note, symbol
from netbandit.replication.results import Results, curves_of, empty_box_share


class NotRun(Exception):
    """The results lack something that a claim is about."""


class RegretSeen(NamedTuple):
    """A RegretSeen is one policy's final regret at one point, and its share of random play's."""

    point: str
    policy: str
    share: float
    empty_box_share: float
    regret: float  # the mean itself; on the villages, per person

    def __str__(self) -> str:
        note = box_note(self.empty_box_share)
        return f"{LOOKS[self.policy].short} {self.share:.0%}" + (f" ({note})" if note else "")


class Evidence:
    """Evidence remembers what a check looked at, so that its verdict can show those regrets."""

    def __init__(
        self,
        results: Mapping[str, Results],
        setting: str,
        table2: pd.DataFrame | None = None,
        rate_tests: pd.DataFrame | None = None,
        traits: Sequence[str] = (),
    ) -> None:
        self._results = results
        self.setting = setting
        self._table2 = table2
        self._rate_tests = rate_tests
        self.traits = traits
        self._shares: dict[tuple[str, float, str], RegretSeen] = {}
        self._runs_by_key: dict[tuple[str, str, float | None], pd.DataFrame] = {}
        self.experiments: set[str] = set()
        self.reduced = False
        self.changed: list[str] = []

    @property
    def table2(self) -> pd.DataFrame:
        if self._table2 is None:
            raise NotRun("no village data")
        return self._table2

    @property
    def rate_tests(self) -> pd.DataFrame:
        if self._rate_tests is None:
            raise NotRun("the study rates was not run")
        return self._rate_tests

    def has(self, experiment: str) -> bool:
        results = self._results.get(experiment)
        return results is not None and not results.where(setting=self.setting).empty

    def is_capped(self, experiment: str, policy: str, value: float) -> bool:
        """Tell whether a policy's regret there is so near random play's that it cannot rise."""
        regret = self.regret(experiment, policy, value).mean()
        return bool(regret > LEARNED * self.random_play(experiment, value))

    @property
    def looked_at(self) -> list[RegretSeen]:
        """List the regrets that were asked for so far, by experiment and then by value."""
        order = list(dict.fromkeys(experiment for experiment, _, _ in self._shares))
        keys = sorted(self._shares, key=lambda key: (order.index(key[0]), key[1]))
        return [self._shares[key] for key in keys]

    @property
    def shares(self) -> str:
        """Return `looked_at` as one line of text."""
        return "; ".join(
            (f"{point}: " if point else "") + ", ".join(map(str, seen))
            for point, seen in groupby(self.looked_at, key=lambda share: share.point)
        )

    def values(self, experiment: str, at_least: int = 2) -> list[float]:
        """List the values that an experiment varies, and raise NotRun if there are too few."""
        values = sorted(self._runs(experiment)["value"].dropna().unique())
        if len(values) < at_least:
            raise NotRun(f"{experiment} has fewer than {at_least} values")
        return values

    def runs(self, experiment: str, policy: str, value: float | None = None) -> pd.DataFrame:
        """Return a policy's runs at one value of an experiment, or at all."""
        if (key := (experiment, policy, value)) not in self._runs_by_key:
            self._runs_by_key[key] = self._look_at(*key)
        return self._runs_by_key[key]

    def _look_at(self, experiment: str, policy: str, value: float | None) -> pd.DataFrame:
        """Select a policy's runs, and record its regret at each of their points."""
        runs = self._runs(experiment)
        runs = runs[(runs["policy"] == policy) & (value is None or runs["value"] == value)]
        if runs.empty:
            raise NotRun(
                f"{experiment} has no {policy}" + (f" at {value}" if value is not None else "")
            )
        for point_value, point in runs.groupby("value", dropna=False):
            varied = self._results[experiment].about["varied"]
            label = f"{symbol(varied)} = {point_value:g}" if varied else ""
            if experiment == "villages":
                label = "villages"
            if experiment in HARD:
                label = f"{HARD[experiment]} {label}"
            totals = [by_unit(point, point[name]).mean() for name in ("regret", "uniform_regret")]
            self._shares[experiment, point_value if varied else 0.0, policy] = RegretSeen(
                label, policy, totals[0] / totals[1], empty_box_share(point), totals[0]
            )
        return runs

    def regret(
        self, experiment: str, policy: str, value: float | None = None, until: float = 1.0
    ) -> pd.Series:
        """Return the regret of each run or village, after the share `until` of the horizon."""
        runs = self.runs(experiment, policy, value)
        if value is None and runs["value"].nunique() > 1:
            raise NotRun(f"{experiment} is a sweep, not one point")
        curves = curves_of(runs)
        index = round(until * curves.shape[1])
        return by_unit(runs, pd.Series(curves[:, index - 1] if index else 0.0, index=runs.index))

    def horizon(self, experiment: str) -> int:
        return int(self._runs(experiment)["horizon"].max())

    def random_play(self, experiment: str, value: float | None = None) -> float:
        runs = self._runs(experiment)
        runs = runs if value is None else runs[runs["value"] == value]
        return float(by_unit(runs, runs["uniform_regret"]).mean())

    def _runs(self, experiment: str) -> pd.DataFrame:
        """Return the experiment's runs under this setting, and note whether they are reduced."""
        results = self._results.get(experiment)
        if results is None or (runs := results.where(setting=self.setting)).empty:
            raise NotRun(f"{experiment} was not run under {self.setting}")
        # Constants do best where they were searched, so those villages are no fair evidence.
        runs = runs[~runs["network"].isin(results.tuning_villages(self.setting))]
        if runs.empty:
            raise NotRun(f"{experiment} has only the villages that {self.setting} was tuned on")
        self.reduced |= results.reduced
        if experiment not in self.experiments:
            self.changed += results.changed(self.setting)
        self.experiments.add(experiment)
        return runs
