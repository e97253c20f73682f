"""Expectation propagation for a regression of each outcome with a spike-and-slab prior.

Each effect's prior is stood in for by a normal factor, its site. A sweep solves the regression
under the sites, divides each site out again to leave that effect's likelihood, combines this
with the true prior, and moves the site to match. Outcomes are centred, which is a flat prior
on each person's base level. Every constant is relative to the variance of the outcomes, so
their unit changes nothing.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.estimation.spike_slab import SpikeSlab

DAMPING = 0.7


class NewOutcomes(NamedTuple):
    """All rounds' outcomes after a change, zero where not seen, and their sums by person."""

    values: Floats
    seen: Flags
    sums: Floats
    squares: Floats
    fall: Floats  # of each effect's cross product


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
        # Of the last regression under the sites: each effect's mean, and the data's share in it.
        self.effects: Floats = np.zeros(0)
        self.reliance: Floats = np.zeros(0)
        # Set by whoever fits the rounds' levels: how many they use up, and theta's added variance.
        self.levels_fitted = 0.0
        self.level_variance: Floats = np.zeros(size)
        # The share of theta's variance that one round of random treatment would remove.
        self.learning_rate: Floats = np.ones(size)

    @abstractmethod
    def add_rounds(self, actions: Floats, outcomes: Floats) -> None: ...

    @abstractmethod
    def replace_outcomes(self, new: NewOutcomes) -> None: ...

    @property
    @abstractmethod
    def counts(self) -> Floats:
        """How many outcomes each person has."""

    @abstractmethod
    def bases(self) -> Floats:
        """Each person's base level, given `effects`."""

    @property
    def leverage(self) -> Floats:
        fitted = np.bincount(self.rows, self.reliance, self.size)
        return np.clip(fitted / np.maximum(self.counts - 1, 1), 0, 0.95)

    @abstractmethod
    def outcome_variance(self) -> float:
        """About each person's mean, pooled. Zero if nothing has varied yet."""

    @abstractmethod
    def solve(self, outcome_variance: float) -> tuple[Floats, Floats]:
        """Each effect's mean and variance under the sites. Also updates `noise`."""

    @abstractmethod
    def lockstep(self) -> float:
        """Variance of the number treated around a person, over what independence would give."""

    def damping(self) -> float:
        """The share of its way that a site moves in a sweep."""
        return DAMPING

    def pooled(self, values: Floats) -> Floats:
        """A subclass may make sites share a precision, by averaging here."""
        return values

    def fit(self, sweeps: int, between: Callable[[], None] = lambda: None) -> None:
        """`between` is called after each sweep."""
        scale = self.outcome_variance()
        if scale <= 0:
            return
        if not self.priors:
            self._start(scale)
        lockstep = self.lockstep()
        for _ in range(sweeps):
            self._sweep(scale, lockstep, damping=self.damping() if sweeps > 1 else 1.0)
            between()
            scale = self.outcome_variance() or scale

    def _start(self, scale: float) -> None:
        self.noise[:] = scale
        for group, share in zip(self.groups, self.shares, strict=True):
            variance = 0.25 * scale / max(1.0, share * len(group) / self.size)
            self.priors.append(SpikeSlab(share, variance))
            self.site_precision[group] = 1 / (share * variance)
        self.site_precision = 1 / self.pooled(1 / self.site_precision)

    def _sweep(self, scale: float, lockstep: float, damping: float) -> None:
        mean, variance = self.solve(scale)
        self.effects, self.reliance = mean.copy(), 1 - self.site_precision * variance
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
        common_variance += self.level_variance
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
