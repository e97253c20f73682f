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

from netbandit.arrays import Floats, Integers
from netbandit.posterior.spike_slab import Beliefs, Likelihoods, SpikeSlab

DAMPING = 0.7
_SCALING_PRECISION, _LARGEST_SCALING = 2.0, 2.5  # its prior is normal about 1


class NewOutcomes(NamedTuple):
    """The sums of each person's outcomes after a change."""

    sums: Floats
    squares: Floats
    fall: Floats  # of each effect's cross product
    of_person: Callable[[int], Floats]  # the outcomes themselves


class Posterior(ABC):
    sweeps_to_follow = 1  # enough to keep up with a small batch of new rounds

    def __init__(
        self, size: int, rows: Integers, columns: Integers, share: float, lags: int = 0
    ) -> None:
        """`rows` and `columns` place each effect in X, where column k d + j is person j's
        treatment k rounds ago. `share` guesses how many spillovers are non-zero. People's effects
        on themselves get a prior of their own, and so does each lag."""
        self.size, self.rows, self.columns, self.lags = size, rows, columns, lags
        self.people = columns % size if lags else columns
        self.kinds = [
            np.flatnonzero((columns // size == lag) & ((rows == self.people) == own))
            for lag in range(lags + 1)
            for own in (True, False)
        ]
        self.shares = [0.5, share] * (lags + 1)
        self.priors: list[SpikeSlab] = []
        self.site_precision: Floats = np.empty(len(columns))
        self.site_shift: Floats = np.zeros(len(columns))
        self.noise: Floats = np.empty(size)  # each person's noise variance
        self.least_noise: Floats = np.zeros(size)
        # The log of that over the typical one. The variance of the effects on a person is in
        # proportion to their noise, raised to `scaling`.
        self.loudness: Floats = np.zeros(size)
        self.scaling = 1.0
        # The variance of a treatment. Where it is small, large effects move the outcomes little.
        self.action_variance = 1.0
        self.theta_mean: Floats = np.zeros(size)
        self.theta_sd: Floats = np.full(size, np.inf)
        # Of the last regression under the sites: each effect's mean and the data's share in it.
        self.effects: Floats = np.zeros(0)
        self.reliance: Floats = np.zeros(0)
        # What is left of a link's variance once the errors of its lags have offset each other.
        self.uncancelled: Floats | float = 1.0
        # Set by whoever fits the rounds' levels: the share of each person's outcomes that they
        # use up, and theta's added variance.
        self.used_by_levels: Floats = np.zeros(size)
        self.level_variance: Floats = np.zeros(size)
        # The share of theta's variance that one round of random treatment would remove.
        self.learning_rate: Floats = np.ones(size)

    @abstractmethod
    def forget_rounds(self) -> None: ...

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
    def units(self) -> Floats:
        """The scale of the effects on each person."""
        return np.exp(0.5 * self.scaling * self.loudness)

    @property
    def leverage(self) -> Floats:
        fitted = np.bincount(self.rows, self.reliance, self.size)
        return np.clip(fitted / np.maximum(self.counts - 1, 1), 0, 0.95)

    @abstractmethod
    def outcome_variance(self) -> float:
        """About the mean, for a person of typical noise. Zero if nothing has varied yet."""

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

    def guess_noise(self) -> None:
        """Before any effect is known."""
        self.noise[:] = self.outcome_variance()

    def fit(self, sweeps: int, between: Callable[[], None] = lambda: None) -> None:
        """`between` is called after each sweep."""
        if self.outcome_variance() <= 0:
            return
        if not self.priors:
            self._start()
        scale = self.outcome_variance()
        lockstep = self.lockstep()
        for _ in range(sweeps):
            self._sweep(scale, lockstep, damping=self.damping() if sweeps > 1 else 1.0)
            between()
            scale = self.outcome_variance() or scale

    def forget_prior(self) -> None:
        """The next fit learns it anew."""
        self.priors = []
        self.site_shift[:] = 0

    def _start(self) -> None:
        self.guess_noise()
        scale = self.outcome_variance() / (self.lags + 1) / self.action_variance
        for kind, share in zip(self.kinds, self.shares, strict=True):
            variance = 0.25 * scale / max(1.0, share * len(kind) / self.size)
            self.priors.append(SpikeSlab(share, variance))
            self.site_precision[kind] = 1 / (share * variance * self.units[self.rows[kind]] ** 2)
        self.site_precision = 1 / self.pooled(1 / self.site_precision)

    def _sweep(self, scale: float, lockstep: float, damping: float) -> None:
        mean, variance = self.solve(scale)
        self.effects, self.reliance = mean.copy(), 1 - self.site_precision * variance
        precision = np.maximum(1 / variance - self.site_precision, 0)
        shift = mean / variance - self.site_shift
        beliefs = Beliefs(mean, variance, np.empty(len(mean)), np.zeros(self.size))
        likelihoods = Likelihoods(precision, shift, self.rows, self.people, self.units)
        common_variance = self.level_variance.copy()
        for kind, prior in zip(self.kinds, self.priors, strict=True):
            largest = scale / self.action_variance
            common_variance += prior.combine(kind, likelihoods, beliefs, largest, lockstep) ** 2
        self._learn_scaling(beliefs.pull_on_scale)
        self.theta_mean = np.bincount(self.people, mean, self.size).astype(float)
        doubt = self._share_in_totals(beliefs) if self.lags else variance
        self.theta_sd = np.sqrt(np.bincount(self.people, doubt, self.size) + common_variance)
        gain = np.bincount(self.people, doubt**2 / self.noise[self.rows], self.size)
        self.learning_rate = gain / np.maximum(self.theta_sd**2, np.finfo(float).tiny)
        # A site must stay a proper, finite normal; its shift still matches the mean exactly.
        slab_precision = 1 / self.pooled(beliefs.slab_variance)
        variance = np.maximum(self.pooled(variance), 1e-4 / (precision + slab_precision))
        site_precision = np.maximum(1 / variance - precision, 0.1 * slab_precision)
        site_shift = mean * (site_precision + precision) - shift
        self.site_precision += damping * (site_precision - self.site_precision)
        # A fall by many orders of magnitude would round to zero.
        np.maximum(self.site_precision, 0.5 * damping * site_precision, out=self.site_precision)
        self.site_shift += damping * (site_shift - self.site_shift)

    def _share_in_totals(self, beliefs: Beliefs) -> Floats:
        """Each effect's part in the variance of its link's total over the lags. The prior takes
        the lags for independent. As far as they agree, what it still decides is less certain."""
        by_lag = np.bincount(self.columns, beliefs.mean)
        agreement = max(float(self.theta_mean @ self.theta_mean / (by_lag @ by_lag + 1e-300)), 1.0)
        doubt = beliefs.variance * self.uncancelled
        return doubt * (1 + (agreement - 1) * np.sqrt(np.minimum(doubt / beliefs.slab_variance, 1)))

    def _learn_scaling(self, pull_on_scale: Floats) -> None:
        scores = pull_on_scale * self.loudness
        score = scores.sum() + _SCALING_PRECISION * (1 - self.scaling)
        step = 0.5 * score / (scores @ scores + _SCALING_PRECISION)
        self.scaling = min(max(self.scaling + min(max(step, -0.2), 0.2), 0.0), _LARGEST_SCALING)
