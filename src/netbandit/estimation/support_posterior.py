"""The posterior when the support is known: one small regression a person, and no d by d array."""

import numpy as np
from scipy.sparse import csr_array, hstack

from netbandit.arrays import Floats
from netbandit.estimation.hubs import Hub
from netbandit.estimation.noise import personal_noise, pooled_noise
from netbandit.estimation.posterior import NewOutcomes, Posterior
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.estimation.row_regression import solve_rows

HUB_LINKS = 150  # a longer row is kept as a Hub


class SupportPosterior(Posterior):
    def __init__(self, support: csr_array, hub_links: int = HUB_LINKS, lags: int = 0) -> None:
        if lags:
            support = csr_array(hstack([support] * (lags + 1), format="csr")).sorted_indices()
        size, widths = support.shape[0], np.diff(support.indptr)
        rows = np.repeat(np.arange(size), widths)
        in_hub = widths[rows] > hub_links
        starts = np.concatenate([[0], np.cumsum(np.where(widths > hub_links, 0, widths))])
        narrow = csr_array((support.data[~in_hub], support.indices[~in_hub], starts), support.shape)
        self.layout = RowLayout.of(narrow)
        self.moments = RowMoments.zeros(self.layout)
        order = np.argsort(in_hub, kind="stable")  # the hubs' entries come last
        rows, columns = rows[order], support.indices[order].astype(np.int64)
        self.hubs, first = [], narrow.nnz
        for row in np.flatnonzero(widths > hub_links).tolist():
            self.hubs.append(Hub(row, columns[first : first + widths[row]], first))
            first += widths[row]
        super().__init__(size, rows, columns, share=0.5, lags=lags)

    def add(self, moments: RowMoments) -> None:
        self.moments += moments

    def forget_rounds(self) -> None:
        for array in self.moments.arrays():
            array[:] = 0
        self.hubs = [Hub(hub.row, hub.columns, hub.entries.start) for hub in self.hubs]

    def add_rounds(self, actions: Floats, outcomes: Floats) -> None:
        self.moments.add_rounds(self.layout, actions, outcomes)
        for hub in self.hubs:
            hub.add(actions, outcomes)

    def replace_outcomes(self, new: NewOutcomes) -> None:
        self.moments.outcome_sums[:] = new.sums
        self.moments.outcome_squares[:] = new.squares
        self.moments.cross -= new.fall[: len(self.moments.cross)]
        for hub in self.hubs:
            hub.outcomes = new.of_person(hub.row)

    @property
    def counts(self) -> Floats:
        return self.moments.counts

    def bases(self) -> Floats:
        sums = [self.moments.action_sums, *(hub.actions.sum(axis=0) for hub in self.hubs)]
        explained = np.bincount(self.rows, self.effects * np.concatenate(sums), self.size)
        return (self.moments.outcome_sums - explained) / np.maximum(self.counts, 1)

    @property
    def degrees_of_freedom(self) -> Floats:
        return np.maximum(self.moments.counts - 1, 0)

    @property
    def squares(self) -> Floats:
        moments = self.moments
        return moments.outcome_squares - moments.outcome_sums**2 / np.maximum(moments.counts, 1)

    def outcome_variance(self) -> float:
        freedom = self.degrees_of_freedom.sum()
        return float(self.squares @ np.exp(-self.loudness) / freedom) if freedom else 0.0

    def guess_noise(self) -> None:
        self._set_noise(self.squares, self.degrees_of_freedom, self.outcome_variance())

    def _set_noise(self, residuals: Floats, freedom: Floats, fallback: float) -> None:
        residuals = np.maximum(residuals, self.least_noise * freedom)
        self.noise = np.maximum(personal_noise(residuals, freedom, fallback), self.least_noise)
        logs = np.log(self.noise)
        self.loudness = logs - logs.sum() / self.size

    def lockstep(self) -> float:
        moments, rows = self.moments, self.rows[: len(self.layout.columns)]
        counts = np.maximum(moments.counts, 1)
        totals = np.bincount(rows, moments.action_sums, self.size)
        together = moments.gram.sum() - (totals**2 / counts).sum()
        starts = self.layout.starts
        places = (np.arange(len(rows)) - starts[rows]) * (np.diff(starts)[rows] + 1)
        squares = moments.gram[self.layout.block_starts[rows] + places]
        apart = (squares - moments.action_sums**2 / counts[rows]).sum()
        for hub in self.hubs:
            if rounds := len(hub.actions):
                together += rounds * hub.actions.sum(axis=1).var()
                apart += rounds * hub.actions.var(axis=0).sum()
        return float(together / max(apart, 1.0))

    def solve(self, outcome_variance: float) -> tuple[Floats, Floats]:
        layout, squares = self.layout, np.maximum(self.squares, 0)
        residuals, (mean, variance) = squares.copy(), np.empty((2, len(self.columns)))
        self.uncancelled = uncancelled = np.empty(len(mean) if self.lags else 0)
        solve_rows(
            layout.starts, layout.block_starts, layout.widest, self.moments.arrays(), self.noise,
            self.site_precision, self.site_shift, mean, variance, residuals, self.lags, uncancelled,
        )  # fmt: skip
        for hub in self.hubs:
            at = hub.entries
            mean[at], variance[at], residuals[hub.row], totals = hub.solve(
                self.noise[hub.row], self.site_precision[at], self.site_shift[at], self.lags
            )
            if self.lags:
                apart = variance[at].reshape(self.lags + 1, -1).sum(axis=0)
                uncancelled[at] = np.tile(totals / apart, self.lags + 1)
        fitted = np.bincount(self.rows, 1 - self.site_precision * variance, self.size)
        freedom = np.maximum(self.degrees_of_freedom - fitted, 0) * (1 - self.used_by_levels)
        residuals = np.maximum(residuals, 0)
        evened = float(residuals @ np.exp(-self.loudness))
        pooled = pooled_noise(evened, freedom.sum(), outcome_variance)
        # One observation in all that nothing explains, so that a perfect fit is never believed.
        residuals += squares / np.maximum(self.degrees_of_freedom, 1) / self.size
        self._set_noise(residuals, freedom + 1 / self.size, pooled)
        return mean, variance
