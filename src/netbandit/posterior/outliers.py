"""Find the outcomes that lie too far from all else to be believed, such as typos."""

from typing import NamedTuple

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.result import Fit
from netbandit.posterior.sample import Sample

FAR = 5.0  # standard deviations from what the fit expects
_FAR_FROM_MEDIAN = 8.0  # the same before there is a fit
_FEWEST_OUTCOMES = 5
_LARGEST_SHARE = 0.25  # of a person's outcomes: what happens more often is no outlier
_NORMAL_QUARTILE = 1.15  # three in four normal values lie within this many deviations


class RobustStart(NamedTuple):
    outliers: Flags
    medians: Floats
    usual_steps: Floats  # for one whose outcome mostly repeats, as yes or no does: its usual change
    least_noise: Floats


def robust_start(sample: Sample) -> RobustStart:
    """Screen the outcomes by medians alone, so that no outlier has a say in judging itself."""
    seen = sample.design.seen
    counts = seen.sum(axis=0)
    medians = _quantile(sample.design.outcomes, seen, 0.5)
    deviations = sample.design.outcomes - medians
    np.copyto(deviations, 0.0, where=~seen)
    changed = deviations != 0
    steps = np.zeros(sample.size)
    repeats = changed.sum(axis=0) < 0.6 * counts
    if repeats.any():
        steps[repeats] = _quantile(np.abs(deviations[:, repeats]), changed[:, repeats], 0.5)
    least_noise = _least_noise(deviations, steps, counts)
    if sample.size >= _FEWEST_OUTCOMES:
        round_medians = _quantile(deviations.T, seen.T, 0.5)
        deviations -= (round_medians * (seen.sum(axis=1) >= _FEWEST_OUTCOMES))[:, None]
        deviations -= _quantile(deviations, seen, 0.5)
    distances = np.abs(deviations)
    spread = np.maximum(_quantile(distances, seen, 0.75) / _NORMAL_QUARTILE, steps)
    bar = _FAR_FROM_MEDIAN * (1 + _FEWEST_OUTCOMES / np.maximum(counts, 1)) * spread
    far = seen & (distances > bar) & (counts >= _FEWEST_OUTCOMES) & (spread > 0)
    return RobustStart(without_patterns(far, deviations, sample), medians, steps, least_noise)


def _least_noise(deviations: Floats, steps: Floats, counts: Integers) -> Floats:
    """Bound the noise of an outcome that has mostly or always repeated, since it may yet change.

    Else its noise would be taken for zero, and it alone would decide the round effects.
    """
    largest = np.maximum(deviations.max(axis=0), -deviations.min(axis=0))
    usual = np.median(largest[largest > 0]) if largest.any() else 0.0
    return np.where(largest > 0, steps * (counts > 2), usual) ** 2 / (counts + 1) ** 2


def far_from_fit(fit: Fit, residuals: Floats, treatments: Floats) -> Flags:
    """Mark the residuals that are too large, in rounds with these treatments.

    This allows for the doubt about each effect, which counts where a treatment is unusual.
    """
    posterior = fit.posterior
    layout = fit.sample.layout
    design = fit.sample.design
    counts = np.maximum(fit.regression.counts, 1)
    noise = posterior.noise.variances * (1 + _FEWEST_OUTCOMES / counts)
    noise = np.maximum(noise, fit.usual_steps**2)
    far = np.abs(residuals) > np.where(counts >= _FEWEST_OUTCOMES, FAR * np.sqrt(noise), np.inf)
    rounds, people = np.nonzero(far)
    if len(rounds):
        cell, entry = layout.entries_on_all(people)
        columns = layout.columns[entry]
        unusual = treatments[rounds[cell], columns] - design.treatment_sums[columns] / design.count
        effect_variance = (1 - posterior.data_share[entry]) / posterior.sites.precision[entry]
        variance = noise[people] + np.bincount(cell, effect_variance * unusual**2, len(rounds))
        far[rounds, people] = residuals[rounds, people] ** 2 > FAR**2 * variance
    return far


def without_patterns(far: Flags, residuals: Floats, sample: Sample) -> Flags:
    """Leave out far-off values that recur with somebody's treatment, which are a large effect."""
    design = sample.design
    if design.autocorrelation:
        return _spikes(far, residuals, sample)
    is_frequent = far.sum(axis=0) > np.maximum(_LARGEST_SHARE * design.seen.sum(axis=0), 1)
    outliers = far & ~is_frequent
    for person in np.flatnonzero(outliers.sum(axis=0) >= 2).tolist():
        columns = sample.layout.columns_of(person)
        rounds = np.flatnonzero(outliers[:, person])
        sums = design.treatment_sums[columns]
        in_rarer_arm = design.treatments[np.ix_(rounds, columns)] == np.where(sums < 0, 1, -1)
        occasions = (design.count - np.abs(sums)) / 2 * design.seen[:, person].mean()
        repeats = np.abs(np.sign(residuals[rounds, person]) @ in_rarer_arm)
        recurs = repeats >= np.maximum(2, 0.6 * occasions)
        outliers[rounds[in_rarer_arm[:, recurs].any(axis=1)], person] = False
    return outliers


def _spikes(far: Flags, residuals: Floats, sample: Sample) -> Flags:
    """Keep what comes back reversed in the next differenced round, as a typo does and no jump."""
    seen = sample.design.seen
    rounds, people = np.nonzero(far[:-1] & seen[1:] & np.roll(seen, 1, axis=0)[:-1])
    ratios = residuals[rounds + 1, people] / residuals[rounds, people]
    echoes = ratios < -sample.design.autocorrelation / 2
    outliers = far.copy()
    outliers[rounds[~echoes], people[~echoes]] = False
    outliers[rounds[echoes] + 1, people[echoes]] = True
    return outliers


def _quantile(values: Floats, seen: Flags, share: float) -> Floats:
    """Return that quantile of each column's seen values, or zero if it has none."""
    ordered = np.where(seen, values, np.inf).T.copy()
    ordered.sort(axis=1)
    counts = seen.sum(axis=0)
    ranks = (share * np.maximum(counts - 1, 0)).round().astype(int)
    return np.where(counts, ordered[np.arange(len(counts)), ranks], 0.0)
