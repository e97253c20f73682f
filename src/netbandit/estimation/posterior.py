"""Expectation propagation for a regression of each outcome with a spike-and-slab prior.

Each effect's prior is stood in for by a normal factor, its site. A sweep solves the regression
under the sites, divides each site out again to leave that effect's likelihood, combines this
with the true prior, and moves the site to match. Outcomes are centred, which is a flat prior
on each person's base level. Every constant is relative to the variance of the outcomes, so
their unit changes nothing.
"""

from abc import ABC, abstractmethod

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.estimation.spike_slab import SpikeSlab

_DAMPING = 0.7


def pooled_noise(residual: float, freedom: float, outcome_variance: float) -> float:
    """Counts one more observation that nothing explains, so a perfect fit is never believed."""
    return min((max(residual, 0) + outcome_variance) / (freedom + 1), outcome_variance)


class Posterior(ABC):
    sweeps_to_follow = 1  # enough to keep up with a small batch of new rounds

    def __init__(self, size: int, rows: Integers, columns: Integers, share: float) -> None:
        """`rows` and `columns` place each effect in X. `share` guesses how many spillovers are
        non-zero. People's effects on themselves get a prior of their own."""
        self.size, self.rows, self.columns = size, rows, columns
        self.groups = [np.flatnonzero(rows == columns), np.flatnonzero(rows != columns)]
        self.shares = [0.5, share]
        self.priors: list[SpikeSlab] = []
        self.site_precision: Floats = np.empty(len(columns))
        self.site_shift: Floats = np.zeros(len(columns))
        self.noise: Floats = np.empty(size)  # each person's noise variance
        self.theta_mean: Floats = np.zeros(size)
        self.theta_sd: Floats = np.full(size, np.inf)
        # The share of theta's variance that one round of random treatment would remove.
        self.learning_rate: Floats = np.ones(size)

    @abstractmethod
    def outcome_variance(self) -> float:
        """About each person's mean, pooled. Zero if nothing has varied yet."""

    @abstractmethod
    def solve(self, outcome_variance: float) -> tuple[Floats, Floats]:
        """Each effect's mean and variance under the sites. Also updates `noise`."""

    @abstractmethod
    def lockstep(self) -> float:
        """Variance of the number treated around a person, over what independence would give."""

    def pooled(self, values: Floats) -> Floats:
        """A subclass may make sites share a precision, by averaging here."""
        return values

    def fit(self, sweeps: int) -> None:
        scale = self.outcome_variance()
        if scale <= 0:
            return
        if not self.priors:
            self._start(scale)
        lockstep = self.lockstep()
        for _ in range(sweeps):
            self._sweep(scale, lockstep, damping=_DAMPING if sweeps > 1 else 1.0)

    def _start(self, scale: float) -> None:
        self.noise[:] = scale
        for group, share in zip(self.groups, self.shares, strict=True):
            variance = 0.25 * scale / max(1.0, share * len(group) / self.size)
            self.priors.append(SpikeSlab(share, variance))
            self.site_precision[group] = 1 / (share * variance)
        self.site_precision = 1 / self.pooled(1 / self.site_precision)

    def _sweep(self, scale: float, lockstep: float, damping: float) -> None:
        mean, variance = self.solve(scale)
        precision = np.maximum(1 / variance - self.site_precision, 0)
        shift = mean / variance - self.site_shift
        slab_variance, common_variance = np.empty(len(mean)), np.zeros(self.size)
        for group, prior in zip(self.groups, self.priors, strict=True):
            slab_variance[group] = prior.variance
            beliefs = prior.combine(precision[group], shift[group], scale, lockstep)
            mean[group], variance[group] = beliefs.mean, beliefs.variance
            common_variance += (
                np.bincount(self.columns[group], beliefs.common_error, self.size) ** 2
            )
        self.theta_mean = np.bincount(self.columns, mean, self.size).astype(float)
        self.theta_sd = np.sqrt(np.bincount(self.columns, variance, self.size) + common_variance)
        gain = np.bincount(self.columns, variance**2 / self.noise[self.rows], self.size)
        self.learning_rate = gain / np.maximum(self.theta_sd**2, np.finfo(float).tiny)
        # A site must stay a proper, finite normal; its shift still matches the mean exactly.
        slab_precision = 1 / self.pooled(slab_variance)
        variance = np.maximum(self.pooled(variance), 1e-4 / (precision + slab_precision))
        site_precision = np.maximum(1 / variance - precision, 0.1 * slab_precision)
        site_shift = mean * (site_precision + precision) - shift
        self.site_precision += damping * (site_precision - self.site_precision)
        self.site_shift += damping * (site_shift - self.site_shift)
