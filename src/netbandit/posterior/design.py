"""Build the two sides of the regression, lagged treatments and outcomes, with white noise.

Taking rho times the round before off both sides, as Cochrane and Orcutt do, leaves the same
effects under independent noise. So an effect shows when a treatment changes, and not while it
stays put.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.posterior.model import Model
from netbandit.posterior.panel import Panel, lagged

# Who was treated in a skipped round is not known. So many rounds after it are left out, if effects
# last that long. For longer lags, whose effects are faint, nobody counts as treated then.
_SPOILED_BY_A_GAP = 2


class Rows(NamedTuple):
    """Rows holds some rounds of the regression."""

    treatments: Any  # column k d + j has person j's treatment k rounds ago
    outcomes: Floats  # NaN where missing


@dataclass(frozen=True, eq=False)
class Design:
    """A Design is the `count` rounds from the model's first on, read from the panel on demand."""

    panel: Panel
    model: Model
    autocorrelation: float  # rho
    count: int
    treatment_sums: Floats
    treatment_squares: Floats

    @classmethod
    def empty(cls, panel: Panel, model: Model, autocorrelation: float = 0.0) -> "Design":
        zeros = np.zeros(panel.size * (model.carry_over + 1))
        return cls(panel, model, autocorrelation, 0, zeros, zeros)

    def extended(self, panel: Panel) -> tuple["Design", Rows]:
        """Return the design for a panel that has grown, and the rows that are new in it."""
        since = self.model.first_round + self.count
        new = rows_since(panel, self.model, self.autocorrelation, since)
        sums = self.treatment_sums + new.treatments.sum(axis=0)
        squares = self.treatment_squares + np.square(new.treatments).sum(axis=0)
        count = self.count + len(new.outcomes)
        return Design(panel, self.model, self.autocorrelation, count, sums, squares), new

    @cached_property
    def _rows(self) -> Rows:
        """Read all the rounds that the model uses from the panel."""
        return rows_since(self.panel, self.model, self.autocorrelation, self.model.first_round)

    @property
    def treatments(self) -> Any:
        return self._rows.treatments

    @property
    def outcomes(self) -> Floats:
        return self._rows.outcomes

    @cached_property
    def seen(self) -> Flags:
        return ~np.isnan(self.outcomes)


def rows_since(panel: Panel, model: Model, autocorrelation: float, since: int) -> Rows:
    """Return the rows from the panel's round `since` on. Plain ones are views of the panel."""
    spoiled = _spoiled_rounds(panel, model.carry_over)
    if not autocorrelation:
        return _lagged_rows(panel, model.carry_over, spoiled, since)
    earlier = reversed(range(model.first_round, since))
    measured = (t for t in earlier if not spoiled[t] and not np.isnan(panel.outcomes[t]).all())
    start = next(measured, since)
    rows = _quasi_differenced(
        _lagged_rows(panel, model.carry_over, spoiled, start), autocorrelation
    )
    return Rows(rows.treatments[since - start :], rows.outcomes[since - start :])


def _spoiled_rounds(panel: Panel, lags: int) -> Flags:
    """Flag the rounds just after a gap, whose lagged treatments are not known."""
    spoiled = np.zeros(panel.count, dtype=bool)
    if lags:
        for after_gap in panel.rounds_after_gaps():
            elapsed = panel.times - panel.times[after_gap]
            spoiled |= (elapsed >= 0) & (elapsed < min(lags, _SPOILED_BY_A_GAP))
    return spoiled


def _lagged_rows(panel: Panel, lags: int, spoiled: Flags, since: int) -> Rows:
    """Return the rounds from `since` on, with a column for each person and lag."""
    outcomes = panel.outcomes[since:]
    if not lags:
        return Rows(panel.actions[since:], outcomes)
    if spoiled[since:].any():
        outcomes = np.where(spoiled[since:, None], np.nan, outcomes)
    start = max(0, since - lags)
    actions = panel.actions[start:]
    times = panel.times[start:]
    by_lag = [lagged(actions, times, lag, fill=-1)[since - start :] for lag in range(lags + 1)]
    return Rows(np.hstack(by_lag), outcomes)


def _quasi_differenced(rows: Rows, autocorrelation: float) -> Rows:
    """Take rho times the last measured round off each. What follows a missing outcome is lost."""
    treatments = rows.treatments.astype(np.float32)
    outcomes = np.full(rows.outcomes.shape, np.nan)
    for before, now in pairwise(np.flatnonzero(~np.isnan(rows.outcomes).all(axis=1))):
        treatments[now] -= autocorrelation * rows.treatments[before]
        outcomes[now] = rows.outcomes[now] - autocorrelation * rows.outcomes[before]
    return Rows(treatments, outcomes)
