"""Fit the regression for unknown links, where every person may affect every other."""

from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np
from scipy.linalg import lapack
from scipy.special import expit

from netbandit.arrays import Floats, Integers
from netbandit.estimation.moments import Moments
from netbandit.posterior.layout import Layout
from netbandit.posterior.noise import Noise, pooled_noise
from netbandit.posterior.regression import USUAL_DAMPING, NewOutcomes, Regression, Sites, Solution
from netbandit.posterior.spike_slab import SpikeSlab

_GUESSED_LINKS = 10
_TOLERATED_MISFIT = 0.1
_LEAST_DAMPING = 0.2


class _Centred(NamedTuple):
    gram: Floats
    cross: Floats
    squares: Floats


@dataclass(frozen=True, eq=False)
class DenseRegression(Regression):
    """Rows share their noise and their sites' precisions, so one inverse serves all."""

    layout: Layout
    moments: Moments
    # Two sweeps are damped. A single one is not, and oscillates under strong effects.
    sweeps_to_follow: ClassVar[int] = 2

    @classmethod
    def empty(cls, size: int) -> Self:
        layout = Layout(size, 0, *np.divmod(np.arange(size * size), size))
        return cls(layout, Moments.of(np.empty((0, size)), np.empty((0, size))))

    def with_sums(self, moments: Moments) -> Self:
        total = deepcopy(self.moments)
        total += moments
        return replace(self, moments=total)

    def with_rounds(self, treatments: Floats, outcomes: Floats) -> Self:
        return self.with_sums(Moments.of(np.asarray(treatments, dtype=float), outcomes))

    def with_only(self, treatments: Floats, outcomes: Floats) -> Self:
        return replace(self, moments=Moments.of(np.asarray(treatments, dtype=float), outcomes))

    def with_outcomes(self, new: NewOutcomes) -> Self:
        cross = self.moments.cross - self._square(new.fall)
        moments = replace(
            self.moments, outcome_sums=new.sums, outcome_squares=new.squares, cross=cross
        )
        return replace(self, moments=moments)

    @cached_property
    def _centred(self) -> _Centred:
        return _Centred(*self.moments.centred())

    def _square(self, by_entry: Floats) -> Floats:
        return by_entry.reshape(self.layout.size, self.layout.size)

    @property
    def counts(self) -> Floats:
        return np.full(self.layout.size, float(self.moments.count))

    @property
    def lockstep(self) -> float:
        gram = self._centred.gram
        return float(gram.sum() / max(np.trace(gram), 1.0))

    @property
    def spillover_share(self) -> float:
        return min(0.5, _GUESSED_LINKS / self.layout.size)

    def intercepts(self, effects: Floats) -> Floats:
        explained = self._square(effects) @ self.moments.action_sums
        return (self.moments.outcome_sums - explained) / self.moments.count

    def outcome_variance(self, noise: Noise) -> float:
        if self.moments.count < 2:
            return 0.0
        return float(self._centred.squares.mean()) / (self.moments.count - 1)

    def damping(self, spillovers: SpikeSlab, noise: Noise) -> float:
        """Damp the more, the further effects exceed the noise.

        A shared precision is too tight for a row's few large effects and too loose for its zeros,
        so a sweep overshoots. Once treatments are collinear, that error would grow with each sweep.
        """
        signal = self.layout.size * expit(spillovers.log_odds) * spillovers.variance
        return _LEAST_DAMPING + (USUAL_DAMPING - _LEAST_DAMPING) / (1 + signal / noise.variances[0])

    def pooled(self, variances: Floats) -> Floats:
        return np.tile(self._square(variances).mean(axis=0), self.layout.size)

    def solve(self, sites: Sites, noise: Noise) -> Solution:
        """Return the effects' posterior under these normal priors, by one inverse for all rows."""
        size = self.layout.size
        gram, cross, squares = self._centred
        noise_variance = noise.variances[0]
        site_precision = sites.precision[:size]
        factor = lapack.dpotrf(gram / noise_variance + np.diag(site_precision), lower=True)[0]
        root = lapack.dtrtri(factor, lower=True)[0]
        covariance = root.T @ root
        mean = (cross / noise_variance + self._square(sites.shift)) @ covariance
        explained = self._explained_squares(mean, slice(None))
        # Shared precisions can suit a row so badly that it diverges. One that fits worse than
        # no effects at all starts again.
        diverged = np.flatnonzero(explained < -_TOLERATED_MISFIT * squares)
        if len(diverged):
            sites = Sites(sites.precision, sites.shift.copy())
            self._square(sites.shift)[diverged] = 0
            mean[diverged] = cross[diverged] / noise_variance @ covariance
            explained[diverged] = self._explained_squares(mean[diverged], diverged)
        fitted = size - site_precision @ covariance.diagonal()
        variance = np.tile(covariance.diagonal(), size)
        residual_squares = np.array([squares.sum() - explained.sum()])
        return Solution(mean.ravel(), variance, residual_squares, np.array([fitted]), sites)

    def _explained_squares(self, mean: Floats, rows: slice | Integers) -> Floats:
        """Return by how much these rows' effects lower their sums of squares."""
        gram, cross, _ = self._centred
        return np.einsum("ij,ij->i", mean, 2 * cross[rows] - mean @ gram)

    def first_noise(self, noise: Noise, least: Floats) -> Noise:
        return Noise.equal(self.layout.size, self.outcome_variance(noise))

    def refitted_noise(
        self, solution: Solution, noise: Noise, least: Floats, used_up: Floats
    ) -> Noise:
        size = self.layout.size
        freedom = size * max(self.moments.count - 1 - float(solution.fitted_parameters[0]), 0)
        freedom *= 1 - float(used_up.mean())
        squares = float(solution.residual_squares[0])
        return Noise.equal(size, pooled_noise(squares, freedom, self.outcome_variance(noise)))
