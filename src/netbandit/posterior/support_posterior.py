"""The posterior when the support is known: one small regression a person, and no d by d array."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse import csr_array, hstack

from netbandit.arrays import Floats, Integers
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.estimation.row_regression import solve_rows
from netbandit.posterior.noise import personal_noise, pooled_noise
from netbandit.posterior.propagation import NewOutcomes, Posterior

HUB_LINKS = 150  # a longer row is kept as a Hub


class Hub:
    """A person with very many links, whose rounds take less room than their block of A'A."""

    def __init__(self, row: int, columns: Integers, first_entry: int) -> None:
        self.row, self.columns = row, columns
        self.entries = slice(first_entry, first_entry + len(columns))
        self.actions = np.empty((0, len(columns)), dtype=np.int8)
        self.outcomes: Floats = np.empty(0)

    def add(self, actions: Floats, outcomes: Floats) -> None:
        seen = ~np.isnan(outcomes[:, self.row])
        new = actions[:, self.columns][seen]
        small = new.astype(np.int8 if (np.abs(new) == 1).all() else np.float32)
        self.actions = np.concatenate([self.actions, small])
        self.outcomes = np.concatenate([self.outcomes, outcomes[seen, self.row]])

    def solve(
        self, noise: float, site_precision: Floats, site_shift: Floats, lags: int = 0
    ) -> tuple[Floats, Floats, float, Floats]:
        """Means, variances, the residual sum of squares, and the variance of each link's total
        over its lags. By the smaller of two systems."""

        def by_link(values: Floats) -> Floats:
            return values.reshape(*values.shape[:-1], lags + 1, -1).sum(axis=-2)

        prior_mean, prior_variance = site_shift / site_precision, 1 / site_precision
        rounds, links = self.actions.shape
        if not rounds:
            return prior_mean, prior_variance, 0.0, by_link(prior_variance)
        design = self.actions - self.actions.mean(axis=0)
        target = self.outcomes - self.outcomes.mean()
        mean: Floats
        variance: Floats
        totals: Floats
        if rounds < links:
            weighted = design * prior_variance
            factor = cholesky(weighted @ design.T + noise * np.eye(rounds), lower=True)
            gain = solve_triangular(factor, weighted, lower=True)
            surprise = solve_triangular(factor, target - design @ prior_mean, lower=True)
            mean = prior_mean + surprise @ gain
            variance = prior_variance - _squares(gain)
            totals = by_link(prior_variance) - _squares(by_link(gain)) if lags else variance
        else:
            factor = cholesky(design.T @ design / noise + np.diag(site_precision), lower=True)
            root = solve_triangular(factor, np.eye(links), lower=True)
            mean = root.T @ (root @ (target @ design / noise + site_shift))
            variance = _squares(root)
            totals = _squares(by_link(root)) if lags else variance
        return mean, variance, float(np.sum((target - design @ mean) ** 2)), totals


def _squares(columns: Floats) -> Floats:
    return np.einsum("kj,kj->j", columns, columns)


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
            layout.starts,
            layout.block_starts,
            layout.widest,
            self.moments.arrays(),
            self.noise,
            self.site_precision,
            self.site_shift,
            mean,
            variance,
            residuals,
            self.lags,
            uncancelled,
        )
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
