"""The posterior when the support is unknown: every person may affect every other."""

import numpy as np
from scipy.linalg import lapack
from scipy.special import expit

from netbandit.arrays import Floats, Integers
from netbandit.estimation.moments import Moments
from netbandit.posterior.noise import pooled_noise
from netbandit.posterior.propagation import DAMPING, NewOutcomes, Posterior

_GUESSED_LINKS = 10
_TOLERATED_MISFIT = 0.1
_LEAST_DAMPING = 0.2


class DensePosterior(Posterior):
    """Rows share their noise level and their sites' precisions, so one inverse serves all."""

    sweeps_to_follow = 2  # damped, unlike a single one, which oscillates under strong effects

    def __init__(self, size: int) -> None:
        rows, columns = np.divmod(np.arange(size * size), size)
        super().__init__(size, rows, columns, share=min(0.5, _GUESSED_LINKS / size))
        self.moments: Moments | None = None

    def add(self, moments: Moments) -> None:
        if self.moments is None:
            self.moments = moments
        else:
            self.moments += moments
        self.degrees_of_freedom = self.moments.count - 1
        self.gram, self.cross, self.squares = self.moments.centred()

    def forget_rounds(self) -> None:
        self.moments = None

    def add_rounds(self, actions: Floats, outcomes: Floats) -> None:
        self.add(Moments.of(np.asarray(actions, dtype=float), outcomes))

    def replace_outcomes(self, new: NewOutcomes) -> None:
        assert self.moments is not None
        self.moments.outcome_sums[:] = new.sums
        self.moments.outcome_squares[:] = new.squares
        self.moments.cross -= new.fall.reshape(self.size, self.size)
        self.gram, self.cross, self.squares = self.moments.centred()

    @property
    def counts(self) -> Floats:
        return np.full(self.size, float(self.moments.count if self.moments else 0))

    def bases(self) -> Floats:
        assert self.moments is not None
        explained = self.effects.reshape(self.size, self.size) @ self.moments.action_sums
        return (self.moments.outcome_sums - explained) / self.moments.count

    def outcome_variance(self) -> float:
        if self.moments is None or not self.degrees_of_freedom:
            return 0.0
        return float(self.squares.mean()) / self.degrees_of_freedom

    def lockstep(self) -> float:
        return float(self.gram.sum() / max(np.trace(self.gram), 1.0))

    def damping(self) -> float:
        """A shared precision is too tight for a row's few large effects and too loose for its
        zeros, so a sweep overshoots. The further effects exceed the noise, the more: once
        treatments are collinear, the errors would grow from sweep to sweep."""
        spillovers = self.priors[1]
        strength = self.size * expit(spillovers.log_odds) * spillovers.variance / self.noise[0]
        return _LEAST_DAMPING + (DAMPING - _LEAST_DAMPING) / (1 + strength)

    def pooled(self, values: Floats) -> Floats:
        return np.tile(values.reshape(self.size, self.size).mean(axis=0), self.size)

    def solve(self, outcome_variance: float) -> tuple[Floats, Floats]:
        noise, site_precision = self.noise[0], self.site_precision[: self.size]
        factor = lapack.dpotrf(self.gram / noise + np.diag(site_precision), lower=True)[0]
        root = lapack.dtrtri(factor, lower=True)[0]
        covariance = root.T @ root
        shifts = self.site_shift.reshape(self.size, self.size)
        mean = (self.cross / noise + shifts) @ covariance
        explained = self._explained(mean, slice(None))
        # Shared precisions can suit a row so badly that it diverges. One that fits worse than
        # no effects at all starts again.
        lost = np.flatnonzero(explained < -_TOLERATED_MISFIT * self.squares)
        if len(lost):
            shifts[lost] = 0
            mean[lost] = self.cross[lost] / noise @ covariance
            explained[lost] = self._explained(mean[lost], lost)
        residual = self.squares.sum() - explained.sum()
        fitted = self.size - site_precision @ covariance.diagonal()
        freedom = self.size * max(self.degrees_of_freedom - fitted, 0)
        freedom *= 1 - self.used_by_levels.mean()
        self.noise[:] = pooled_noise(residual, freedom, outcome_variance)
        return mean.ravel(), np.tile(covariance.diagonal(), self.size)

    def _explained(self, mean: Floats, rows: slice | Integers) -> Floats:
        """By how much these rows' fits lower their sums of squares."""
        return np.einsum("ij,ij->i", mean, 2 * self.cross[rows] - mean @ self.gram)
