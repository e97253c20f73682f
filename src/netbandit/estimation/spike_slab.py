"""The prior on an effect, zero or else normal, with constants learned from all effects together."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from netbandit.arrays import Floats
from netbandit.compiling import kernel

_LOG_ODDS_PRECISION = 0.5  # how firmly the share of non-zero effects is held to its first guess
_STEP_SHARE = 0.5  # of a scoring step: the sites follow the constants a sweep late
_LONGEST_STEP = 0.5


@dataclass
class Beliefs:
    """Posterior mean and variance of each effect."""

    mean: Floats
    variance: Floats
    common_error: Floats  # how far the mean moves with one standard error of the slab's centre


class SpikeSlab:
    def __init__(self, share: float, variance: float) -> None:
        self.first_log_odds = self.log_odds = float(np.log(share / (1 - share)))
        self.variance = variance
        self.centre = 0.0

    def combine(
        self, precision: Floats, shift: Floats, outcome_variance: float, lockstep: float
    ) -> Beliefs:
        """Beliefs under likelihoods exp(shift x - precision x^2 / 2); then learn the constants.

        When people are treated in lockstep, moving the centre moves every likelihood back by up
        to that factor, so its step is shortened.
        """
        beliefs = Beliefs(*np.empty((3, len(shift))))
        score, information = _combine(
            precision, shift, float(expit(self.log_odds)), self.variance, self.centre,
            beliefs.mean, beliefs.variance, beliefs.common_error,
        )  # fmt: skip
        spread = np.sqrt(self.variance)
        # Weak priors on the constants. That on the variance keeps it off zero, where the
        # policy would stop exploring, and below the variance of the outcomes themselves.
        score += [
            _LOG_ODDS_PRECISION * (self.first_log_odds - self.log_odds),
            0.5 * (1 + self.centre**2 / self.variance - self.variance / outcome_variance),
            -self.centre / spread,
        ]
        information += np.diag(
            [_LOG_ODDS_PRECISION, 0.5 * (1 + self.variance / outcome_variance), 1.0]
        )
        beliefs.common_error *= spread / np.sqrt(information[2, 2])
        information[2, 2] *= max(1.0, lockstep)
        step = np.linalg.solve(information, score)
        self._move(step * min(_STEP_SHARE, _LONGEST_STEP / max(np.abs(step).max(), 1e-12)))
        return beliefs

    def _move(self, step: Floats) -> None:
        """Weak data fix only share * centre and share * variance. Stepping in those products
        keeps to the ridge of the likelihood, where a straight step would overshoot."""
        share = expit(self.log_odds)
        self.log_odds += step[0]
        ratio, growth = share / expit(self.log_odds), (1 - share) * step[0]
        self.centre = ratio * (self.centre * (1 + growth) + step[2] * np.sqrt(self.variance))
        self.variance *= ratio * np.exp(step[1] + growth)


@kernel
def _combine(
    precision: Floats, shift: Floats, share: float, slab_variance: float, centre: float,
    means: Floats, variances: Floats, pulls: Floats,
) -> tuple[Floats, Floats]:  # fmt: skip
    """Also the score of (log odds, log variance, centre / spread) and its outer product."""
    odds_of_zero, slab_precision = (1 - share) / share, 1 / slab_variance
    per_spread = np.sqrt(slab_precision)
    a = b = c = aa = ab = ac = bb = bc = cc = 0.0
    for entry in range(len(shift)):
        variance = 1 / (precision[entry] + slab_precision)
        total_shift = shift[entry] + centre * slab_precision
        mean, kept = variance * total_shift, variance * slab_precision
        exponent = min(0.5 * (centre * centre * slab_precision - mean * total_shift), 200.0)
        weight = 1 / (1 + odds_of_zero * np.exp(exponent) / np.sqrt(kept))
        means[entry] = weight * mean
        variances[entry] = weight * (variance + (1 - weight) * mean * mean)
        pulls[entry] = weight * kept
        distance = (mean - centre) * per_spread
        x, y, z = weight - share, 0.5 * weight * (distance * distance + kept - 1), weight * distance
        a, b, c = a + x, b + y, c + z
        aa, ab, ac = aa + x * x, ab + x * y, ac + x * z
        bb, bc, cc = bb + y * y, bc + y * z, cc + z * z
    return np.array([a, b, c]), np.array([[aa, ab, ac], [ab, bb, bc], [ac, bc, cc]])
