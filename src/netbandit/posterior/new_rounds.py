"""Judge new rounds by the fit so far, so that they can join it without a pass over old ones."""

from typing import NamedTuple

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.posterior.design import Rows
from netbandit.posterior.outliers import FAR, far_from_fit
from netbandit.posterior.result import Fit

_SURPRISE = 5.0  # standard deviations, past which a round's effect restarts the fit
_ROBUST_PASSES = 4
_TINY = 1e-300


class Judgement(NamedTuple):
    round_effects: Floats  # by round and group
    outliers: Flags  # by round and person
    is_surprising: bool

    @classmethod
    def none(cls, fit: Fit, new: Rows) -> "Judgement":
        """Return the judgement that finds no round effects and no outliers in the new rounds."""
        round_effects = np.zeros((len(new.outcomes), fit.sample.groups.count))
        return cls(round_effects, np.zeros(new.outcomes.shape, dtype=bool), False)


def judge(fit: Fit, new: Rows) -> Judgement:
    """Estimate the new rounds' effects, and find their outliers."""
    sample = fit.sample
    loadings = fit.round_effects.loadings
    round_effects, outliers, _ = Judgement.none(fit, new)
    known = ~np.isnan(new.outcomes) & (fit.regression.counts > 0)
    residuals = sample.net_of(new.outcomes, round_effects, loadings) - fit.intercepts()
    residuals -= sample.layout.explained(new.treatments, fit.posterior.effects)
    residuals = np.where(known, residuals, 0)
    if fit.drops_outliers:
        outliers = far_from_fit(fit, _less_round_effects(fit, residuals, known), new.treatments)
    if not fit.model.has_round_effects:
        return Judgement(round_effects, outliers, False)
    estimates, precision = _weighted_estimates(fit, residuals, known & ~outliers)
    members = np.bincount(sample.groups.labels)
    error_variance = 1 / precision + np.mean(fit.posterior.theta.sd**2) / members
    variances = fit.round_effects.variances
    surprising = estimates**2 > _SURPRISE**2 * (variances.total + error_variance)
    shrunk, _ = variances.shrink(estimates / error_variance, 1 / error_variance)
    return Judgement(np.where(surprising, estimates, shrunk), outliers, bool(surprising.any()))


def _weighted_estimates(
    fit: Fit, residuals: Floats, trust: Floats | Flags
) -> tuple[Floats, Floats]:
    """Return the round effects that these residuals show, and their precisions."""
    groups = fit.sample.groups
    loadings = fit.round_effects.loadings
    weights = trust * (loadings / fit.posterior.noise.variances)
    precision = np.maximum(groups.sums(weights * loadings), _TINY)
    return groups.sums(weights * residuals) / precision, precision


def _less_round_effects(fit: Fit, residuals: Floats, known: Flags) -> Floats:
    """Take off round effects that are estimated with Cauchy weights, so that no typo sets one."""
    if not fit.model.has_round_effects:
        return residuals
    trust: Floats = known.astype(float)
    for _ in range(_ROBUST_PASSES):
        estimates, _ = _weighted_estimates(fit, residuals, trust)
        felt = fit.round_effects.loadings * fit.sample.groups.for_people(estimates)
        remaining = known * (residuals - felt)
        misfit = remaining**2 / (FAR**2 * fit.posterior.noise.variances)
        if misfit.max() < 1:
            break
        trust = known / (1 + misfit)
    return remaining
