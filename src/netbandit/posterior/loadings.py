"""Estimate the loadings l of equation (5): how much of a round effect each person feels."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.posterior.propagation import Posterior
from netbandit.posterior.regression import Regression
from netbandit.posterior.round_effects import SIGNIFICANT, RoundEffects
from netbandit.posterior.round_sums import cross_products, person_sums
from netbandit.posterior.sample import Sample


def refitted_loadings(
    round_effects: RoundEffects, sample: Sample, regression: Regression, posterior: Posterior
) -> Floats:
    """Fit the loadings, and draw them toward one as far as people turn out to be alike."""
    loadings = round_effects.loadings
    values = round_effects.values
    noise = posterior.noise.variances
    counts = np.maximum(regression.counts, 1)
    if round_effects.variances.total * np.mean(counts / noise) < SIGNIFICANT**2:
        return loadings
    sums = person_sums(sample, values, loadings)
    by_entry = posterior.effects * cross_products(sample, values)
    explained = np.bincount(sample.layout.rows, by_entry, sample.size)
    shift = (sums.y_r - explained - regression.intercepts(posterior.effects) * sums.r) / noise
    precision = np.maximum(sums.r_r - sums.r**2 / counts, 0) / noise
    shift += precision * (loadings - 1)
    known = precision > 1e-6
    if not known.any():
        return loadings
    # Their common size belongs to the round effects, so only differences count.
    shift -= precision * np.median(shift[known] / precision[known])
    variance = _prior_variance(shift[known], precision[known])
    return 1 + variance * shift / (1 + variance * precision)


def _prior_variance(shift: Floats, precision: Floats) -> float:
    """Estimate how much the loadings vary, v_l. It is zero unless people evidently differ."""
    excess = np.mean(shift**2 / precision) - 1
    if excess < 1 + 2 * SIGNIFICANT / np.sqrt(len(shift)):
        return 0.0
    variance = excess / precision.mean()
    for _ in range(5):  # so that the most precise people do not decide it alone
        weights = 1 / (1 + variance * precision) ** 2
        variance = max(weights @ (shift**2 - precision) / (weights @ precision**2), variance / 10)
    return float(variance)
