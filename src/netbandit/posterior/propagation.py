"""Approximate the posterior of the effects by expectation propagation.

Each effect's prior is stood in for by a normal factor, its site. A sweep solves the regression
under the sites, divides each site out again to leave that effect's likelihood, combines this
with the true prior, and moves the site to match. Every constant is relative to the variance of
the outcomes, so their unit changes nothing.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netbandit.arrays import Floats
from netbandit.posterior.layout import Layout
from netbandit.posterior.noise import Noise
from netbandit.posterior.regression import Regression, Sites, Solution
from netbandit.posterior.spike_slab import Cavity, SpikeSlab, Tilted, tilt

_EXPONENT_PRECISION = 2.0  # gamma's prior is normal about 1
_LARGEST_EXPONENT = 2.5
_LONGEST_EXPONENT_STEP = 0.2


class Theta(NamedTuple):
    """Theta is the posterior of each person's total effect, equation (6)."""

    mean: Floats
    sd: Floats  # infinite until some outcome has varied
    learning_rate: Floats  # the share of its variance that one random round would remove


class Allowances(NamedTuple):
    """These say what the model's other terms mean for the regression, person by person."""

    least_noise: Floats  # a bound on the noise's variance
    used_by_round_effects: Floats  # the share of the outcomes that those use up
    added_theta_variance: Floats  # since the round effects are not known exactly
    treatment_variance: float = 1.0  # where it is small, large effects move the outcomes little

    @classmethod
    def none(cls, size: int) -> "Allowances":
        return cls(*np.zeros((3, size)))


@dataclass(frozen=True, eq=False)
class Posterior:
    theta: Theta
    noise: Noise
    priors: tuple[SpikeSlab, ...]  # one for each of the layout's classes, or none before a fit
    scale_exponent: float  # gamma
    sites: Sites
    # These two are of the last regression under the sites.
    effects: Floats
    data_share: Floats  # of each effect's precision

    @classmethod
    def unfitted(cls, size: int) -> "Posterior":
        """Return the posterior before any data, whose standard deviations are infinite."""
        theta = Theta(np.zeros(size), np.full(size, np.inf), np.ones(size))
        nothing = np.zeros(0)
        return cls(
            theta, Noise.equal(size, 1.0), (), 1.0, Sites(nothing, nothing), nothing, nothing
        )

    @property
    def is_fitted(self) -> bool:
        return bool(self.priors)

    def without_priors(self) -> "Posterior":
        """Forget the priors, so that the next sweep learns them anew."""
        return replace(self, priors=())

    def without_common_spillover(self) -> "Posterior":
        """Centre the spillovers' priors on zero."""
        priors = list(self.priors)
        priors[1::2] = [prior._replace(centre=0.0) for prior in priors[1::2]]
        return replace(self, priors=tuple(priors))


def propagate(
    posterior: Posterior, regression: Regression, allowances: Allowances, sweeps: int
) -> Posterior:
    """Make that many sweeps. A single one only follows new rounds, and needs no damping."""
    for _ in range(sweeps):
        posterior = sweep(posterior, regression, allowances, damped=sweeps > 1)
    return posterior


def sweep(
    posterior: Posterior, regression: Regression, allowances: Allowances, damped: bool
) -> Posterior:
    """Make one sweep. The posterior itself comes back if no outcome has varied."""
    outcome_variance = regression.outcome_variance(posterior.noise)
    if outcome_variance <= 0:
        return posterior
    if not posterior.is_fitted:
        posterior = _first_guess(posterior, regression, allowances)
        outcome_variance = regression.outcome_variance(posterior.noise)
    layout = regression.layout
    solution = regression.solve(posterior.sites, posterior.noise)
    noise = regression.refitted_noise(
        solution, posterior.noise, allowances.least_noise, allowances.used_by_round_effects
    )
    sites = solution.sites
    cavity = Cavity(
        np.maximum(1 / solution.variance - sites.precision, 0),
        solution.mean / solution.variance - sites.shift,
    )
    scales = _effect_scales(noise, posterior.scale_exponent)
    largest_variance = outcome_variance / allowances.treatment_variance
    tilted = tilt(cavity, posterior.priors, layout, scales, largest_variance, regression.lockstep)
    damping = regression.damping(posterior.priors[1], posterior.noise) if damped else 1.0
    return Posterior(
        _theta(tilted, solution, layout, noise, allowances.added_theta_variance),
        noise,
        tilted.priors,
        _learned_exponent(posterior.scale_exponent, tilted.scale_scores * noise.log_ratios),
        _moved_sites(sites, cavity, tilted, regression, damping),
        solution.mean,
        1 - sites.precision * solution.variance,
    )


def _effect_scales(noise: Noise, exponent: float) -> Floats:
    """Return the w of equation (3), which scale the effects on each person."""
    return np.exp(0.5 * exponent * noise.log_ratios)


def _first_guess(posterior: Posterior, regression: Regression, allowances: Allowances) -> Posterior:
    """Guess the noise and the priors, and give each site the variance of its prior."""
    layout = regression.layout
    noise = regression.first_noise(posterior.noise, allowances.least_noise)
    scales = _effect_scales(noise, posterior.scale_exponent)
    per_lag = regression.outcome_variance(noise) / (layout.lags + 1) / allowances.treatment_variance
    shares = [0.5, regression.spillover_share] * (layout.lags + 1)
    priors = []
    precision = np.empty(len(layout.rows))
    for entries, share in zip(layout.prior_classes, shares, strict=True):
        variance = 0.25 * per_lag / max(1.0, share * len(entries) / layout.size)
        priors.append(SpikeSlab.guessed(share, variance))
        precision[entries] = 1 / (share * variance * scales[layout.rows[entries]] ** 2)
    sites = Sites(1 / regression.pooled(1 / precision), np.zeros(len(precision)))
    return replace(posterior, noise=noise, priors=tuple(priors), sites=sites)


def _theta(
    tilted: Tilted, solution: Solution, layout: Layout, noise: Noise, added_variance: Floats
) -> Theta:
    """Sum the single effects' posteriors into that of each person's total effect."""

    def by_sender(values: Floats) -> Floats:
        return np.bincount(layout.senders, values, layout.size).astype(float)

    mean = by_sender(tilted.mean)
    parts = tilted.variance
    if layout.lags:
        # The prior takes a link's lags for independent. As far as they agree, what it still
        # decides of their total is less certain.
        by_column = np.bincount(layout.columns, tilted.mean)
        agreement = max(float(mean @ mean / (by_column @ by_column + 1e-300)), 1.0)
        parts = parts * solution.uncancelled
        parts *= 1 + (agreement - 1) * np.sqrt(np.minimum(parts / tilted.slab_variance, 1))
    shared_variance = sum((error**2 for error in tilted.centre_errors), added_variance)
    sd = np.sqrt(by_sender(parts) + shared_variance)
    removed = by_sender(parts**2 / noise.variances[layout.rows])
    return Theta(mean, sd, removed / np.maximum(sd**2, np.finfo(float).tiny))


def _moved_sites(
    sites: Sites, cavity: Cavity, tilted: Tilted, regression: Regression, damping: float
) -> Sites:
    """Move the sites toward those under which the effects would have the tilted moments."""
    # A site must stay a proper, finite normal; its shift still matches the mean exactly.
    slab_precision = 1 / regression.pooled(tilted.slab_variance)
    least_variance = 1e-4 / (cavity.precision + slab_precision)
    variance = np.maximum(regression.pooled(tilted.variance), least_variance)
    target_precision = np.maximum(1 / variance - cavity.precision, 0.1 * slab_precision)
    target_shift = tilted.mean * (target_precision + cavity.precision) - cavity.shift
    precision = sites.precision + damping * (target_precision - sites.precision)
    # A fall by many orders of magnitude would round to zero.
    precision = np.maximum(precision, 0.5 * damping * target_precision)
    return Sites(precision, sites.shift + damping * (target_shift - sites.shift))


def _learned_exponent(exponent: float, scores: Floats) -> float:
    """Take half a scoring step in gamma, given each person's score for it."""
    score = scores.sum() + _EXPONENT_PRECISION * (1 - exponent)
    step = 0.5 * score / (scores @ scores + _EXPONENT_PRECISION)
    step = min(max(step, -_LONGEST_EXPONENT_STEP), _LONGEST_EXPONENT_STEP)
    return float(min(max(exponent + step, 0.0), _LARGEST_EXPONENT))
