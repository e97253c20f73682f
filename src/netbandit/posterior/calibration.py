"""Work out how much wider the intervals must be, where noise is shared in ways the fit omits.

The residuals show it. Made-up treatments should find no more in them than chance gives, and the
residuals of those whom one person affects should add up as independent ones do.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.posterior.layout import Layout
from netbandit.posterior.panel import evenly_spaced
from netbandit.posterior.result import Fit

_MOST_PEOPLE = 200
_MOST_ROUNDS = 1000
_PLACEBOS = 20
_FEWEST_SPARE_ROUNDS = 8  # beyond a person's regressors
_BY_CHANCE = 1.15  # a smaller factor on the variance is taken for none


class Widening(NamedTuple):
    """These are factors on the variance. Each is 1 where the model holds."""

    over_time: float = 1.0
    among_neighbours: float = 1.0

    @property
    def of_width(self) -> float:
        """Return the factor on an interval's width."""
        return float(np.sqrt(self.over_time * self.among_neighbours))


def widening(fit: Fit) -> Widening:
    """Return the factors by which the fit's residuals say that its variances are too small."""
    if not fit.posterior.is_fitted or fit.sample.design.count < _FEWEST_SPARE_ROUNDS:
        return Widening()
    residuals = fit.residuals()
    residuals *= fit.sample.used / np.sqrt(fit.posterior.noise.variances)
    among_neighbours = 1.0
    if (ratio := _variance_ratio_among_neighbours(residuals, fit.sample.layout)) > _BY_CHANCE:
        # What the prior decides is not touched by any noise.
        among_neighbours = 1 + (ratio - 1) * float(fit.posterior.data_share.mean())
    return Widening(_variance_ratio_over_time(residuals, fit), among_neighbours)


def _variance_ratio_over_time(residuals: Floats, fit: Fit) -> float:
    """Compare what placebos find in the residuals with what they would find in white noise.

    Other people's treatments are the placebos, since they stay put as long as the real ones. What
    the real ones leave of them changes faster, though. So their excess is taken to come from a
    random walk, and scaled to the slowness of the weights that estimate the real effects.
    """
    sample = fit.sample
    treatments = fit.sample.design.treatments
    placebo_columns = np.array(evenly_spaced(sample.size, _PLACEBOS))
    # Where people feel the round effects unequally, those are one of each person's regressors.
    values = fit.round_effects.values
    scale = 1 / values.std() if np.ptp(fit.round_effects.loadings) and values.any() else 0
    observed = expected = 0.0
    of_placebos, of_real = np.zeros((2, 2))
    for person in evenly_spaced(sample.size, _MOST_PEOPLE):
        rounds = np.flatnonzero(sample.used[:, person])[-_MOST_ROUNDS:]
        columns = sample.layout.columns_of(person)
        if len(rounds) - len(columns) <= _FEWEST_SPARE_ROUNDS:
            continue
        round_effects = values[rounds, sample.groups.labels[person]] * scale
        regressors = np.c_[round_effects, treatments[np.ix_(rounds, columns)]]
        targets = np.c_[residuals[rounds, person], treatments[np.ix_(rounds, placebo_columns)]]
        weights, remainders, freedom = _least_squares(regressors, targets)
        noise = remainders[:, 0]
        placebos = remainders[:, 1:]
        observed += float(np.sum((noise @ placebos) ** 2))
        expected += float(np.sum(placebos**2) * np.sum(noise**2) / freedom)
        of_placebos += _slowness(placebos)
        of_real += _slowness(weights[1:].T / np.maximum(np.sum(weights[1:] ** 2, axis=1), 1e-12))
    if expected < 1e-6 or observed < _BY_CHANCE * expected or not of_real.all():
        return 1.0
    return 1 + (observed / expected - 1) * max(np.divide(*of_real) / np.divide(*of_placebos), 1)


def _least_squares(regressors: Floats, targets: Floats) -> tuple[Floats, Floats, float]:
    """Return the weights that give the slopes, the residuals, and their degrees of freedom."""
    regressors = regressors - regressors.mean(axis=0)
    targets = targets - targets.mean(axis=0)
    weights = np.linalg.pinv(regressors, rcond=1e-5)
    freedom = len(regressors) - 1 - np.einsum("kt,tk->", weights, regressors)
    return weights, targets - regressors @ (weights @ targets), freedom


def _slowness(weights: Floats) -> Floats:
    """Return the variance of the weighted sums under a random walk, and under white noise."""
    return np.array([np.sum(weights.cumsum(axis=0) ** 2), np.sum(weights**2)])


def _variance_ratio_among_neighbours(residuals: Floats, layout: Layout) -> float:
    """Compare the summed residuals of those whom a person affects with independent ones."""
    at_once = layout.columns < layout.size
    links = (layout.columns[at_once], layout.rows[at_once])
    affected = csr_array((np.ones(at_once.sum()), links), (layout.size, layout.size))
    affected = affected[evenly_spaced(layout.size, _MOST_PEOPLE)]
    recent = residuals[-_MOST_ROUNDS:].T
    if_independent = np.sum(affected @ np.einsum("it,it->i", recent, recent))
    return float(np.sum((affected @ recent) ** 2) / if_independent) if if_independent else 1.0
