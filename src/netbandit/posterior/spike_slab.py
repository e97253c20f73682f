"""The prior on an effect is zero or else normal, with constants learned from all effects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from netbandit.arrays import Floats, Integers
from netbandit.compiling import helper, kernel
from netbandit.posterior.layout import Layout

_LOG_ODDS_PRECISION = 0.5  # how firmly the share of non-zero effects is held to its first guess
Triple = tuple[float, float, float]
_STEP_SHARE = 0.5  # of a scoring step: the sites follow the constants a sweep late
_LONGEST_STEP = 0.5


class SpikeSlab(NamedTuple):
    """These are the constants (p, m, v) of equation (3), with p as log odds."""

    log_odds: float
    centre: float
    variance: float
    first_log_odds: float

    @classmethod
    def guessed(cls, share: float, variance: float) -> "SpikeSlab":
        """Return a starting prior, centred on zero, in which this share of effects is not zero."""
        log_odds = float(np.log(share / (1 - share)))
        return cls(log_odds, 0.0, variance, log_odds)


class Cavity(NamedTuple):
    """A Cavity is what the data says of each effect: exp(shift x - precision x^2 / 2)."""

    precision: Floats
    shift: Floats


class Tilted(NamedTuple):
    """Tilted holds the cavities combined with the true priors, and what that shows of them."""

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
    centre_errors = []
    learned = []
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
    """Fill the last five arrays at these entries, and return the score and its outer product."""
    sums = (0.0, 0.0, 0.0)
    squares = (0.0, 0.0, 0.0)
    products = (0.0, 0.0, 0.0)
    odds_of_zero = (1 - share) / share
    slab_precision = 1 / slab_variance
    for entry in entries:
        scale = scales[rows[entry]]
        weight, mean, variance, shrinkage = _slab_posterior(
            precision[entry], shift[entry], scale, odds_of_zero, slab_precision, centre
        )
        means[entry] = scale * weight * mean
        variances[entry] = scale * scale * weight * (variance + (1 - weight) * mean * mean)
        slabs[entry] = scale * scale * slab_variance
        centre_slopes[senders[entry]] += scale * weight * shrinkage
        distance = (mean - centre) * np.sqrt(slab_precision)
        x, y, z = _score(weight, share, distance, shrinkage)
        scale_scores[rows[entry]] += y
        sums = _plus(sums, x, y, z)
        squares = _plus(squares, x * x, y * y, z * z)
        products = _plus(products, x * y, x * z, y * z)
    return np.array(sums), _symmetric(squares, products)


@helper
def _slab_posterior(
    precision: float,
    shift: float,
    scale: float,
    odds_of_zero: float,
    slab_precision: float,
    centre: float,
) -> tuple[float, float, float, float]:
    """Return one effect's chance of not being zero, and its mean and variance if it is not.

    The last value is that variance over the slab's. All are in the unit `scale`.
    """
    variance = 1 / (precision * scale * scale + slab_precision)
    total_shift = shift * scale + centre * slab_precision
    mean = variance * total_shift
    shrinkage = variance * slab_precision
    exponent = min(0.5 * (centre * centre * slab_precision - mean * total_shift), 200.0)
    weight = 1 / (1 + odds_of_zero * np.exp(exponent) / np.sqrt(shrinkage))
    return weight, mean, variance, shrinkage


@helper
def _score(weight: float, share: float, distance: float, shrinkage: float) -> Triple:
    """Return one effect's score for the prior's log odds, log variance and scaled centre."""
    return weight - share, 0.5 * weight * (distance * distance + shrinkage - 1), weight * distance


@helper
def _plus(sums: Triple, x: float, y: float, z: float) -> Triple:
    return sums[0] + x, sums[1] + y, sums[2] + z


@helper
def _symmetric(diagonal: Triple, above: Triple) -> Floats:
    """Return the symmetric 3 by 3 matrix with this diagonal, and these entries above it."""
    return np.array(
        [
            [diagonal[0], above[0], above[1]],
            [above[0], diagonal[1], above[2]],
            [above[1], above[2], diagonal[2]],
        ]
    )
