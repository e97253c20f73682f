"""The prior on an effect, zero or else normal, with constants learned from all effects together."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from netbandit.arrays import Floats, Integers
from netbandit.compiling import kernel

_LOG_ODDS_PRECISION = 0.5  # how firmly the share of non-zero effects is held to its first guess
_STEP_SHARE = 0.5  # of a scoring step: the sites follow the constants a sweep late
_LONGEST_STEP = 0.5


class Likelihoods(NamedTuple):
    """Each effect's is exp(shift x - precision x^2 / 2)."""

    precision: Floats
    shift: Floats
    rows: Integers  # whom it affects
    people: Integers  # whose effect it is
    units: Floats  # for each person, the scale of the effects on them


class Beliefs(NamedTuple):
    """Each effect's posterior mean and variance, and the variance of its prior's normal part."""

    mean: Floats
    variance: Floats
    slab_variance: Floats
    pull_on_scale: Floats  # for each person, the score of the log variance of the effects on them


class SpikeSlab:
    def __init__(self, share: float, variance: float) -> None:
        self.first_log_odds = self.log_odds = float(np.log(share / (1 - share)))
        self.variance = variance
        self.centre = 0.0

    def combine(
        self,
        entries: Integers,
        likelihoods: Likelihoods,
        beliefs: Beliefs,
        outcome_variance: float,
        lockstep: float,
    ) -> Floats:
        """Fill in the beliefs at these entries, then learn the constants. Returns how far each
        theta moves with one standard error of the slab's centre.

        When people are treated in lockstep, moving the centre moves every likelihood back by up
        to that factor, so its step is shortened.
        """
        common_error = np.zeros(len(likelihoods.units))
        score, information = _combine(
            entries,
            *likelihoods,
            float(expit(self.log_odds)),
            self.variance,
            self.centre,
            *beliefs,
            common_error,
        )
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
        common_error *= spread / np.sqrt(information[2, 2])
        information[2, 2] *= max(1.0, lockstep)
        step = np.linalg.solve(information, score)
        self._move(step * min(_STEP_SHARE, _LONGEST_STEP / max(np.abs(step).max(), 1e-12)))
        return common_error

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
    entries: Integers,
    precision: Floats,
    shift: Floats,
    rows: Integers,
    people: Integers,
    units: Floats,
    share: float,
    slab_variance: float,
    centre: float,
    means: Floats,
    variances: Floats,
    slabs: Floats,
    pull_on_scale: Floats,
    pulls: Floats,
) -> tuple[Floats, Floats]:
    """Also the score of (log odds, log variance, centre / spread) and its outer product."""
    odds_of_zero, slab_precision = (1 - share) / share, 1 / slab_variance
    per_spread = np.sqrt(slab_precision)
    a = b = c = aa = ab = ac = bb = bc = cc = 0.0
    for entry in entries:
        unit = units[rows[entry]]
        variance = 1 / (precision[entry] * unit * unit + slab_precision)
        total_shift = shift[entry] * unit + centre * slab_precision
        mean, kept = variance * total_shift, variance * slab_precision
        exponent = min(0.5 * (centre * centre * slab_precision - mean * total_shift), 200.0)
        weight = 1 / (1 + odds_of_zero * np.exp(exponent) / np.sqrt(kept))
        means[entry] = unit * weight * mean
        variances[entry] = unit * unit * weight * (variance + (1 - weight) * mean * mean)
        slabs[entry] = unit * unit * slab_variance
        pulls[people[entry]] += unit * weight * kept
        distance = (mean - centre) * per_spread
        x, y, z = weight - share, 0.5 * weight * (distance * distance + kept - 1), weight * distance
        pull_on_scale[rows[entry]] += y
        a, b, c = a + x, b + y, c + z
        aa, ab, ac = aa + x * x, ab + x * y, ac + x * z
        bb, bc, cc = bb + y * y, bc + y * z, cc + z * z
    return np.array([a, b, c]), np.array([[aa, ab, ac], [ab, bb, bc], [ac, bc, cc]])
