"""The posterior when the support is known: one small regression a person, and no d by d array."""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers
from netbandit.compiling import kernel
from netbandit.estimation.cholesky import factor_in_place, solve_in_place
from netbandit.estimation.hubs import Hub
from netbandit.estimation.posterior import Posterior, pooled_noise
from netbandit.estimation.row_moments import RowLayout, RowMoments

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
        _solve_rows(
            layout.starts, layout.block_starts, self.moments.arrays(), self.noise,
            self.site_precision, self.site_shift, mean, variance, residuals,
        )  # fmt: skip
        for hub in self.hubs:
            mean[hub.entries], variance[hub.entries], residuals[hub.row] = hub.solve(
                self.noise[hub.row], self.site_precision[hub.entries], self.site_shift[hub.entries]
            )
        fitted = np.bincount(self.rows, 1 - self.site_precision * variance, self.size)
        freedom = np.maximum(self.degrees_of_freedom - fitted, 0)
        residuals = np.maximum(residuals, 0)
        pooled = pooled_noise(residuals.sum(), freedom.sum(), outcome_variance)
        self.noise = (residuals + _POOLED_ROUNDS * pooled) / (freedom + _POOLED_ROUNDS)
        return mean, variance


@kernel
def _solve_rows(
    starts: Integers, block_starts: Integers, moments: tuple[Floats, ...], noise: Floats,
    site_precision: Floats, site_shift: Floats, means: Floats, variances: Floats, residuals: Floats,
) -> None:  # fmt: skip
    """`residuals` comes in as each outcome's centred sum of squares."""
    counts, outcome_sums, _, action_sums, cross, gram = moments
    widest = (starts[1:] - starts[:-1]).max()
    factor, centred_cross = np.empty((widest, widest)), np.empty(widest)
    column, reciprocals = np.empty(widest), np.empty(widest)
    for row in range(len(counts)):
        first, last = starts[row], starts[row + 1]
        width, sums, mean = last - first, action_sums[first:last], means[first:last]
        block, weight = gram[block_starts[row] : block_starts[row + 1]], 1 / noise[row]
        for p in range(width):
            average = sums[p] / max(counts[row], 1.0)
            centred_cross[p] = cross[first + p] - average * outcome_sums[row]
            mean[p] = weight * centred_cross[p] + site_shift[first + p]
            for q in range(p + 1):
                factor[p, q] = weight * (block[p * width + q] - average * sums[q])
            factor[p, p] += site_precision[first + p]
        factor_in_place(factor, width, 0.0)
        solve_in_place(factor, width, mean)
        for p in range(width):
            reciprocals[p] = 1 / factor[p, p]
        for p in range(width):
            # The normal equations give m'Gm without another product.
            pull = site_shift[first + p] - site_precision[first + p] * mean[p]
            residuals[row] -= mean[p] * (centred_cross[p] - noise[row] * pull)
            # A variance is the squared length of a column of the factor's inverse.
            column[p] = reciprocals[p]
            total = column[p] ** 2
            for i in range(p + 1, width):
                value = 0.0
                for k in range(np.uint64(p), np.uint64(i)):
                    value -= factor[i, k] * column[k]
                column[i] = value * reciprocals[i]
                total += column[i] ** 2
            variances[first + p] = total
