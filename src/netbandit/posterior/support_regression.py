"""Fit the regression for known links: a small one for each person, and no d by d array."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array, hstack

from netbandit.arrays import Floats
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.estimation.row_regression import solve_rows
from netbandit.posterior.hubs import HUB_LINKS, Hub
from netbandit.posterior.layout import Layout
from netbandit.posterior.noise import Noise, personal_noise, pooled_noise
from netbandit.posterior.regression import NewOutcomes, Regression, Sites, Solution


def working_bytes(size: int, row_width: float, lags: int) -> float:
    """Bound the memory that the regression takes, generously."""
    row_width *= lags + 1
    return size * row_width * (24.0 * min(row_width, HUB_LINKS) + 200)


@dataclass(frozen=True, eq=False)
class SupportRegression(Regression):
    layout: Layout
    blocks: RowLayout  # of the rows that are no hubs, whose entries come first
    moments: RowMoments
    hubs: list[Hub]
    _lockstep: float = 0.0

    @classmethod
    def empty(cls, support: csr_array, lags: int = 0, hub_links: float = np.inf) -> Self:
        """Start without rounds. A row with more than `hub_links` entries is kept as a hub."""
        if lags:
            support = csr_array(hstack([support] * (lags + 1), format="csr")).sorted_indices()
        size = support.shape[0]
        widths = np.diff(support.indptr)
        rows = np.repeat(np.arange(size), widths)
        in_hub = widths[rows] > hub_links
        starts = np.concatenate([[0], np.cumsum(np.where(widths > hub_links, 0, widths))])
        narrow = csr_array((support.data[~in_hub], support.indices[~in_hub], starts), support.shape)
        order = np.argsort(in_hub, kind="stable")
        layout = Layout(size, lags, rows[order], support.indices[order].astype(np.int64))
        hubs = []
        first = narrow.nnz
        for row in np.flatnonzero(widths > hub_links).tolist():
            hubs.append(Hub.empty(row, layout.columns[first : first + widths[row]], first))
            first += widths[row]
        blocks = RowLayout.of(narrow)
        # A fit counts its first rounds with `with_only`, so these zeros are given no memory.
        zeros = (np.broadcast_to(0.0, array.shape) for array in RowMoments.zeros(blocks).arrays())
        return cls(layout, blocks, RowMoments(*zeros), hubs)

    def with_sums(self, moments: RowMoments) -> Self:
        assert not self.hubs, "sums leave out the rounds that a hub needs"
        total = RowMoments(*map(np.add, self.moments.arrays(), moments.arrays()))
        return self._with_moments(total, [])

    def with_rounds(self, treatments: Floats, outcomes: Floats) -> Self:
        moments = RowMoments(*(array.copy() for array in self.moments.arrays()))
        moments.add_rounds(self.blocks, treatments, outcomes)
        hubs = [hub.with_rounds(treatments, outcomes) for hub in self.hubs]
        return self._with_moments(moments, hubs)

    def with_only(self, treatments: Floats, outcomes: Floats) -> Self:
        hubs = [
            Hub.empty(hub.row, hub.columns, hub.entries.start).with_rounds(treatments, outcomes)
            for hub in self.hubs
        ]
        return self._with_moments(RowMoments.of(self.blocks, treatments, outcomes), hubs)

    def _with_moments(self, moments: RowMoments, hubs: list[Hub]) -> Self:
        lockstep = _lockstep_of(self.layout, self.blocks, moments, hubs)
        return replace(self, moments=moments, hubs=hubs, _lockstep=lockstep)

    def with_outcomes(self, new: NewOutcomes) -> Self:
        cross = self.moments.cross - new.fall[: len(self.moments.cross)]
        moments = replace(
            self.moments, outcome_sums=new.sums, outcome_squares=new.squares, cross=cross
        )
        hubs = [replace(hub, outcomes=new.of_person(hub.row)) for hub in self.hubs]
        return replace(self, moments=moments, hubs=hubs)

    @property
    def counts(self) -> Floats:
        return self.moments.counts

    @property
    def lockstep(self) -> float:
        return self._lockstep

    @cached_property
    def _degrees_of_freedom(self) -> Floats:
        return np.maximum(self.counts - 1, 0)

    @cached_property
    def _centred_squares(self) -> Floats:
        moments = self.moments
        return moments.outcome_squares - moments.outcome_sums**2 / np.maximum(moments.counts, 1)

    def intercepts(self, effects: Floats) -> Floats:
        sums = [self.moments.action_sums, *(hub.treatments.sum(axis=0) for hub in self.hubs)]
        explained = np.bincount(self.layout.rows, effects * np.concatenate(sums), self.layout.size)
        return (self.moments.outcome_sums - explained) / np.maximum(self.counts, 1)

    def outcome_variance(self, noise: Noise) -> float:
        freedom = self._degrees_of_freedom.sum()
        standardised = self._centred_squares @ np.exp(-noise.log_ratios)
        return float(standardised / freedom) if freedom else 0.0

    def solve(self, sites: Sites, noise: Noise) -> Solution:
        """Return the effects' posterior under these normal priors, person by person."""
        layout = self.layout
        blocks = self.blocks
        residual_squares = np.maximum(self._centred_squares, 0)
        mean, variance = np.empty((2, len(layout.columns)))
        uncancelled = np.empty(len(mean) if layout.lags else 0)
        solve_rows(
            blocks.starts,
            blocks.block_starts,
            blocks.widest,
            self.moments.arrays(),
            noise.variances,
            sites.precision,
            sites.shift,
            mean,
            variance,
            residual_squares,
            layout.lags,
            uncancelled,
        )
        for hub in self.hubs:
            entries = hub.entries
            solved = hub.solve(
                noise.variances[hub.row],
                sites.precision[entries],
                sites.shift[entries],
                layout.lags,
            )
            mean[entries] = solved.mean
            variance[entries] = solved.variance
            residual_squares[hub.row] = solved.residual_squares
            if layout.lags:
                apart = solved.variance.reshape(layout.lags + 1, -1).sum(axis=0)
                uncancelled[entries] = np.tile(solved.total_variance / apart, layout.lags + 1)
        fitted = np.bincount(layout.rows, 1 - sites.precision * variance, layout.size).astype(float)
        return Solution(
            mean, variance, residual_squares, fitted, sites, uncancelled if layout.lags else 1.0
        )

    def first_noise(self, noise: Noise, least: Floats) -> Noise:
        fallback = self.outcome_variance(noise)
        return personal_noise(self._centred_squares, self._degrees_of_freedom, fallback, least)

    def refitted_noise(
        self, solution: Solution, noise: Noise, least: Floats, used_up: Floats
    ) -> Noise:
        """Estimate each person's noise from the solution's residuals."""
        size = self.layout.size
        freedom = np.maximum(self._degrees_of_freedom - solution.fitted_parameters, 0)
        freedom *= 1 - used_up
        squares = np.maximum(solution.residual_squares, 0)
        standardised = float(squares @ np.exp(-noise.log_ratios))
        pooled = pooled_noise(standardised, freedom.sum(), self.outcome_variance(noise))
        # One observation in all that nothing explains, so that a perfect fit is never believed.
        variances = np.maximum(self._centred_squares, 0) / np.maximum(self._degrees_of_freedom, 1)
        return personal_noise(squares + variances / size, freedom + 1 / size, pooled, least)


def _lockstep_of(layout: Layout, blocks: RowLayout, moments: RowMoments, hubs: list[Hub]) -> float:
    """Return the variance of the number treated around a person, over that if independent."""
    rows = layout.rows[: len(blocks.columns)]
    counts = np.maximum(moments.counts, 1)
    totals = np.bincount(rows, moments.action_sums, layout.size)
    together = moments.gram.sum() - (totals**2 / counts).sum()
    on_diagonal = (np.arange(len(rows)) - blocks.starts[rows]) * (np.diff(blocks.starts)[rows] + 1)
    squares = moments.gram[blocks.block_starts[rows] + on_diagonal]
    apart = (squares - moments.action_sums**2 / counts[rows]).sum()
    for hub in hubs:
        if rounds := len(hub.treatments):
            together += rounds * hub.treatments.sum(axis=1).var()
            apart += rounds * hub.treatments.var(axis=0).sum()
    return float(together / max(apart, 1.0))
