"""Estimate each person's noise variance s[i]^2, drawn toward everybody's if people are alike.

The method is the empirical Bayes one of Smyth (2004).
"""

from typing import NamedTuple

import numpy as np
from scipy.special import digamma

from netbandit.arrays import Floats

_MOST_PRIOR_FREEDOM = 1000.0
_SURPRISE = 6.0  # a person's squares pass the bound below with a chance under exp(-6)


class Noise(NamedTuple):
    variances: Floats
    log_ratios: Floats  # the log of each variance over the typical one

    @classmethod
    def equal(cls, size: int, variance: float) -> "Noise":
        return cls(np.full(size, variance), np.zeros(size))


def pooled_noise(squares: float, freedom: float, outcome_variance: float) -> float:
    """Estimate one variance for all, with one more observation that nothing explains.

    So a perfect fit is never believed.
    """
    return min((max(squares, 0) + outcome_variance) / (freedom + 1), outcome_variance)


def personal_noise(squares: Floats, freedom: Floats, fallback: float, least: Floats) -> Noise:
    """Estimate each person's variance from their squared residuals and degrees of freedom.

    It is at least `least`. With too few people to learn from, it is drawn toward `fallback`.
    """
    squares = np.maximum(squares, least * freedom)
    prior_variance, prior_freedom = _prior(squares, freedom, fallback)
    shrunk = (squares + prior_freedom * prior_variance) / (freedom + prior_freedom)
    # One noisy person among many alike must not be taken for one of them.
    bound = squares / (freedom + 2 * np.sqrt(_SURPRISE * freedom) + 2 * _SURPRISE)
    variances = np.maximum(np.maximum(shrunk, bound), least)
    logs = np.log(variances)
    return Noise(variances, logs - logs.sum() / len(logs))


def _prior(squares: Floats, freedom: Floats, fallback: float) -> tuple[float, float]:
    """Fit a scaled inverse chi-square to people's variances: its scale and degrees of freedom."""
    informative = (freedom >= 0.5) & (squares > 0)
    count = np.count_nonzero(informative)
    if count < 3:
        return fallback, 5.0
    half = freedom[informative] / 2
    logs = np.log(squares[informative] / 2) - digamma(half)
    by_chance = (1 + (0.5 + 1 / (6 * half)) / half) / half  # the trigamma function, nearly
    centre = logs.sum() / count
    excess = ((logs - centre) @ (logs - centre)) / (count - 1) - by_chance.sum() / count
    prior_freedom = 1 + 2 / max(excess, 2 / _MOST_PRIOR_FREEDOM)
    return float(np.exp(centre + digamma(prior_freedom / 2)) / (prior_freedom / 2)), prior_freedom
