"""The prior on an effect, zero or else normal, with constants learned from all effects together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from netbandit.arrays import Floats, Integers
from netbandit.compiling import kernel
from netbandit.posterior.layout import Layout

_LOG_ODDS_PRECISION = 0.5  # how firmly the share of non-zero effects is held to its first guess
_STEP_SHARE = 0.5  # of a scoring step: the sites follow the constants a sweep late
_LONGEST_STEP = 0.5


class SpikeSlab(NamedTuple):
    """The constants (p, m, v) of equation (3), with p as log odds."""

    log_odds: float
    centre: float
    variance: float
    first_log_odds: float

    @classmethod
    def guessed(cls, share: float, variance: float) -> "SpikeSlab":
        log_odds = float(np.log(share / (1 - share)))
        return cls(log_odds, 0.0, variance, log_odds)


class Cavity(NamedTuple):
    """What the data says of each effect: the likelihood exp(shift x - precision x^2 / 2)."""

    precision: Floats
    shift: Floats


class Tilted(NamedTuple):
    """The cavities combined with the true priors, and what that shows of the priors."""

    mean: Floats  # of each effect
    variance: Floats
    slab_variance: Floats  # of its prior's normal part
    scale_scores: Floats  # for each person, the score of the log variance of the effects on them
    centre_errors: list[Floats]  # for each prior, how far its centre's error moves each theta
    priors: tuple[SpikeSlab, ...]  # after one step toward the best constants


def tilt(
    cavity: Cavity,
    priors: Sequence[SpikeSlab],
    layout: Layout,
    scales: Floats,
    largest_variance: float,
    lockstep: float,
) -> Tilted:
    """Combine each effect's likelihood with its prior, and take a scoring step in the constants.

    `scales` are the w of equation (3). When people are treated in lockstep, moving a centre moves
    every likelihood back by up to the factor `lockstep`, so its step is shortened.
    """
    mean, variance, slab_variance = np.empty((3, len(layout.rows)))
    scale_scores = np.zeros(layout.size)
    centre_errors, learned = [], []
    for entries, prior in zip(layout.prior_classes, priors, strict=True):
        centre_slopes = np.zeros(layout.size)
        score, information = _tilt_entries(
            entries,
            *cavity,
            layout.rows,
            layout.senders,
            scales,
            float(expit(prior.log_odds)),
            prior.variance,
            prior.centre,
            mean,
            variance,
            slab_variance,
            scale_scores,
            centre_slopes,
        )
        prior_score, prior_information = _hyperprior(prior, largest_variance)
        score += prior_score
        information += prior_information
        centre_errors.append(centre_slopes * (np.sqrt(prior.variance) / np.sqrt(information[2, 2])))
        information[2, 2] *= max(1.0, lockstep)
        step = np.linalg.solve(information, score)
        step *= min(_STEP_SHARE, _LONGEST_STEP / max(np.abs(step).max(), 1e-12))
        learned.append(_moved(prior, step))
    return Tilted(mean, variance, slab_variance, scale_scores, centre_errors, tuple(learned))


def _hyperprior(prior: SpikeSlab, largest_variance: float) -> tuple[Floats, Floats]:
    """Return the score and the information of weak priors on the three constants.

    That on the variance keeps it off zero, where the policy would stop exploring, and below the
    variance of the outcomes themselves.
    """
    score = [
        _LOG_ODDS_PRECISION * (prior.first_log_odds - prior.log_odds),
        0.5 * (1 + prior.centre**2 / prior.variance - prior.variance / largest_variance),
        -prior.centre / np.sqrt(prior.variance),
    ]
    information = [_LOG_ODDS_PRECISION, 0.5 * (1 + prior.variance / largest_variance), 1.0]
    return np.array(score), np.diag(information)


def _moved(prior: SpikeSlab, step: Floats) -> SpikeSlab:
    """Take a step in (log odds, log variance, centre / standard deviation).

    Weak data fix only share * centre and share * variance. Stepping in those products keeps to the
    ridge of the likelihood, where a straight step would overshoot.
    """
    share = expit(prior.log_odds)
    log_odds = prior.log_odds + step[0]
    ratio = share / expit(log_odds)
    growth = (1 - share) * step[0]
    centre = ratio * (prior.centre * (1 + growth) + step[2] * np.sqrt(prior.variance))
    variance = prior.variance * (ratio * np.exp(step[1] + growth))
    return SpikeSlab(log_odds, centre, variance, prior.first_log_odds)


@kernel
def _tilt_entries(
    entries: Integers,
    precision: Floats,
    shift: Floats,
    rows: Integers,
    senders: Integers,
    scales: Floats,
    share: float,
    slab_variance: float,
    centre: float,
    means: Floats,
    variances: Floats,
    slabs: Floats,
    scale_scores: Floats,
    centre_slopes: Floats,
) -> tuple[Floats, Floats]:
    """Fill the last five arrays at these entries, and return the score and its outer product.

    The score's parts x, y and z are for the log odds, the log variance and the scaled centre.
    """
    odds_of_zero, slab_precision = (1 - share) / share, 1 / slab_variance
    per_spread = np.sqrt(slab_precision)
    a = b = c = aa = ab = ac = bb = bc = cc = 0.0
    for entry in entries:
        scale = scales[rows[entry]]
        variance = 1 / (precision[entry] * scale * scale + slab_precision)
        total_shift = shift[entry] * scale + centre * slab_precision
        mean, kept = variance * total_shift, variance * slab_precision
        exponent = min(0.5 * (centre * centre * slab_precision - mean * total_shift), 200.0)
        weight = 1 / (1 + odds_of_zero * np.exp(exponent) / np.sqrt(kept))
        means[entry] = scale * weight * mean
        variances[entry] = scale * scale * weight * (variance + (1 - weight) * mean * mean)
        slabs[entry] = scale * scale * slab_variance
        centre_slopes[senders[entry]] += scale * weight * kept
        distance = (mean - centre) * per_spread
        x, y, z = weight - share, 0.5 * weight * (distance * distance + kept - 1), weight * distance
        scale_scores[rows[entry]] += y
        a, b, c = a + x, b + y, c + z
        aa, ab, ac = aa + x * x, ab + x * y, ac + x * z
        bb, bc, cc = bb + y * y, bc + y * z, cc + z * z
    return np.array([a, b, c]), np.array([[aa, ab, ac], [ab, bb, bc], [ac, bc, cc]])
