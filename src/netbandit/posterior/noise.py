"""Each person's noise variance: their own residuals, drawn toward everybody's as far as people
turn out to be alike. The method is the empirical Bayes one of Smyth (2004)."""

import numpy as np
from scipy.special import digamma

from netbandit.arrays import Floats

_MOST_POOLED_ROUNDS = 1000.0
_SURPRISE = 6.0  # a person's squares pass the bound below with a chance under exp(-6)


def pooled_noise(residual: float, freedom: float, outcome_variance: float) -> float:
    """Counts one more observation that nothing explains, so a perfect fit is never believed."""
    return min((max(residual, 0) + outcome_variance) / (freedom + 1), outcome_variance)


def personal_noise(squares: Floats, freedom: Floats, fallback: float) -> Floats:
    """From each person's sum of squared residuals, and its degrees of freedom."""
    telling = (freedom >= 0.5) & (squares > 0)
    typical, rounds = fallback, 5.0
    if np.count_nonzero(telling) >= 3:
        half = freedom[telling] / 2
        logs = np.log(squares[telling] / 2) - digamma(half)
        chance = (1 + (0.5 + 1 / (6 * half)) / half) / half  # the trigamma function, nearly
        centre = logs.sum() / len(logs)
        excess = ((logs - centre) @ (logs - centre)) / (len(logs) - 1) - chance.sum() / len(logs)
        rounds = 1 + 2 / max(excess, 2 / _MOST_POOLED_ROUNDS)
        typical = float(np.exp(centre + digamma(rounds / 2)) / (rounds / 2))
    shrunk = (squares + rounds * typical) / (freedom + rounds)
    # One loud person among many alike must not be taken for one of them.
    return np.maximum(
        shrunk, squares / (freedom + 2 * np.sqrt(_SURPRISE * freedom) + 2 * _SURPRISE)
    )
