"""The posterior when the support is known: one small regression a person, and no d by d array."""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.estimation.hubs import Hub
from netbandit.estimation.posterior import NewOutcomes, Posterior, pooled_noise
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.estimation.row_regression import solve_rows

HUB_LINKS = 150  # a longer row is kept as a Hub
_POOLED_ROUNDS = 5.0  # the weight of everybody's noise level in each person's own


class SupportPosterior(Posterior):
    def __init__(self, support: csr_array, hub_links: int = HUB_LINKS) -> None:
        size, widths = support.shape[0], np.diff(support.indptr)
        rows = np.repeat(np.arange(size), widths)
        in_hub = widths[rows] > hub_links
        starts = np.concatenate([[0], np.cumsum(np.where(widths > hub_links, 0, widths))])
        narrow = csr_array((support.data[~in_hub], support.indices[~in_hub], starts), (size, size))
        self.layout = RowLayout.of(narrow)
        self.moments = RowMoments.zeros(self.layout)
        order = np.argsort(in_hub, kind="stable")  # the hubs' entries come last
        rows, columns = rows[order], support.indices[order].astype(np.int64)
        self.hubs, first = [], narrow.nnz
        for row in np.flatnonzero(widths > hub_links).tolist():
            self.hubs.append(Hub(row, columns[first : first + widths[row]], first))
            first += widths[row]
        super().__init__(size, rows, columns, share=0.5)

    def add(self, moments: RowMoments) -> None:
        self.moments += moments

    def add_rounds(self, actions: Floats, outcomes: Floats) -> None:
        self.add(RowMoments.of(self.layout, actions, outcomes))
        for hub in self.hubs:
            hub.add(actions, outcomes)

    def replace_outcomes(self, new: NewOutcomes) -> None:
        self.moments.outcome_sums[:] = new.sums
        self.moments.outcome_squares[:] = new.squares
        self.moments.cross -= new.fall[: len(self.moments.cross)]
        for hub in self.hubs:
            hub.outcomes = new.values[new.seen[:, hub.row], hub.row]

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
        return float(self.squares.sum() / freedom) if freedom else 0.0

    def lockstep(self) -> float:
        moments, rows = self.moments, self.rows[: len(self.layout.columns)]
        counts = np.maximum(moments.counts, 1)
        totals = np.bincount(rows, moments.action_sums, self.size)
        together = moments.gram.sum() - (totals**2 / counts).sum()
        apart = (moments.counts[rows] - moments.action_sums**2 / counts[rows]).sum()
        for hub in self.hubs:
            if rounds := len(hub.actions):
                together += rounds * hub.actions.sum(axis=1).var()
                apart += rounds * hub.actions.var(axis=0).sum()
        return float(together / max(apart, 1.0))

    def solve(self, outcome_variance: float) -> tuple[Floats, Floats]:
        layout, residuals = self.layout, self.squares
        mean, variance = np.empty((2, len(self.columns)))
        solve_rows(
            layout.starts, layout.block_starts, self.moments.arrays(), self.noise,
            self.site_precision, self.site_shift, mean, variance, residuals,
        )  # fmt: skip
        for hub in self.hubs:
            mean[hub.entries], variance[hub.entries], residuals[hub.row] = hub.solve(
                self.noise[hub.row], self.site_precision[hub.entries], self.site_shift[hub.entries]
            )
        fitted = np.bincount(self.rows, 1 - self.site_precision * variance, self.size)
        freedom = np.maximum(self.degrees_of_freedom - fitted, 0)
        freedom *= 1 - self.levels_fitted / self.counts.sum()
        residuals = np.maximum(residuals, 0)
        pooled = pooled_noise(residuals.sum(), freedom.sum(), outcome_variance)
        self.noise = (residuals + _POOLED_ROUNDS * pooled) / (freedom + _POOLED_ROUNDS)
        return mean, variance
