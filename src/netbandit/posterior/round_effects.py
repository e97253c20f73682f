"""The round effects r of equation (4) are what people share: rain, prices, a season, a trend.

Their two variances are learned, so in a steady world they stay near zero. Round effects and the
treatments' effects are fitted in turn, each on what the other leaves.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.fft import dct

from netbandit.arrays import Floats
from netbandit.posterior.propagation import Posterior
from netbandit.posterior.regression import NewOutcomes, Regression
from netbandit.posterior.round_sums import cross_products, person_sums, round_sums
from netbandit.posterior.sample import Sample

SIGNIFICANT = 3.0  # standard errors
_SLOW_WAVES = 6  # the longest cosines, in which a trend or a season shows first
_SLOW_BAR = 3.0  # times the noise's power, which they must pass to count
_TINY = 1e-300


class Variances(NamedTuple):
    """These are the prior variances v_c and v_h, of the part that all share and each group's."""

    common: float = 0.0
    of_group: float = 0.0

    @property
    def total(self) -> float:
        return self.common + self.of_group

    def shrink(self, shift: Floats, precision: Floats) -> tuple[Floats, Floats]:
        """Return posterior means and variances, given exp(shift r - precision r^2 / 2)."""
        kept = 1 / (1 + self.of_group * precision)
        common_precision = (precision * kept).sum(axis=1, keepdims=True)
        common_variance = self.common / (1 + self.common * common_precision)
        common_mean = common_variance * (shift * kept).sum(axis=1, keepdims=True)
        mean = kept * (common_mean + self.of_group * shift)
        return mean, kept * (self.of_group + kept * common_variance)


@dataclass(frozen=True, eq=False)
class RoundEffects:
    values: Floats  # by round and group
    loadings: Floats  # by person
    variances: Variances
    # If all are exposed alike, only chance tells a common spillover from the round effects.
    # Guessing one would put the treatments in lockstep, and a trend would then confirm it for ever.
    hide_common_spillover: bool = False

    @classmethod
    def zeros(cls, sample: Sample) -> "RoundEffects":
        values = np.zeros((sample.design.count, sample.groups.count))
        return cls(values, np.ones(sample.size), Variances())

    def net_outcomes(self, sample: Sample) -> Floats:
        """Return the sample's outcomes less the origins and these effects; NaN where missing."""
        return sample.net_of(sample.design.outcomes, self.values, self.loadings)


class Refitted(NamedTuple):
    round_effects: RoundEffects
    used_up: Floats  # the share of each person's outcomes that the round effects use
    added_theta_variance: Floats


def first_guess(sample: Sample) -> RoundEffects:
    """Take the rounds' means, less what one effect common to all links explains of them.

    Fitting in turn could not tell the two apart quickly when people are treated in lockstep.
    """
    zeros = RoundEffects.zeros(sample)
    counts = sample.groups.sums(sample.used)
    outcomes, means = _two_way(sample, zeros.net_outcomes(sample), counts)
    freedom = counts.sum() - np.count_nonzero(counts) - sample.used.any(axis=0).sum() + 1
    noise = np.vdot(outcomes, outcomes) / max(freedom, 1)
    if freedom < 1 or noise <= 1e-24 * means.var():
        return zeros
    ones = np.ones(len(sample.layout.rows))
    treated_links = sample.layout.explained(sample.design.treatments, ones)
    exposure, mean_exposure = _two_way(sample, treated_links, counts)
    effect = _common_effect(outcomes, means, exposure, mean_exposure, counts, noise)
    if effect is not None:
        means -= effect * mean_exposure
    variances = _learned_variances(means, counts / noise)
    values, _ = variances.shrink(means * counts / noise, counts / noise)
    all_exposed_alike = np.vdot(exposure, exposure) < 0.01 * np.vdot(counts, mean_exposure**2)
    hide = bool(all_exposed_alike and effect is None)
    return RoundEffects(values, zeros.loadings, variances, hide)


def _common_effect(
    outcomes: Floats,
    mean_outcomes: Floats,
    exposure: Floats,
    mean_exposure: Floats,
    counts: Floats,
    noise: float,
) -> float | None:
    """Estimate one effect for all links, within and between rounds, or None if it is unclear."""
    within = np.vdot(exposure, exposure)
    between = np.vdot(mean_exposure, mean_exposure)
    slope = np.vdot(mean_outcomes, mean_exposure) / max(float(between), 1e-12)
    spread = _variance(mean_outcomes - slope * mean_exposure, counts / noise) + noise / counts.max()
    information = within / noise + between / spread
    score = np.vdot(exposure, outcomes) / noise + np.vdot(mean_exposure, mean_outcomes) / spread
    is_significant = score**2 > SIGNIFICANT**2 * information > 0
    return score / information if is_significant else None


def refitted(
    before: RoundEffects, sample: Sample, regression: Regression, posterior: Posterior
) -> Refitted:
    """Fit the round effects to what the treatments' effects leave."""
    noise = posterior.noise.variances
    leverage = regression.leverage(posterior.data_share)
    intercepts = regression.intercepts(posterior.effects)
    score, precision, free_precision = round_sums(
        sample, before.values, before.loadings, posterior.effects, intercepts, noise, leverage
    )
    estimates = before.values + score / np.maximum(free_precision, _TINY)
    variances = _learned_variances(estimates, free_precision)
    values, _ = variances.shrink(score + precision * before.values, precision)
    after = replace(before, values=values, variances=variances)
    weights = before.loadings**2 * (1 - leverage) / noise
    error_variance = variances.shrink(score, free_precision)[1].mean(axis=0)
    used_up = np.minimum(weights * error_variance[sample.groups.labels], 0.95)
    weights = weights * regression.counts / sample.design.count
    return Refitted(after, used_up, _theta_variance(after, sample, posterior.data_share, weights))


def lowered_outcomes(
    after: RoundEffects, sample: Sample, factors: Floats, amounts: Floats
) -> NewOutcomes:
    """Describe the net outcomes under `after`, for a regression that has the earlier ones.

    Each has fallen by its person's factor times the amount for its round and group.
    """

    def of_person(person: int) -> Floats:
        felt = after.loadings[person] * after.values[:, sample.groups.labels[person]]
        net = sample.design.outcomes[:, person] - sample.origins[person] - felt
        return net[sample.used[:, person]]

    sums = person_sums(sample, after.values, after.loadings)
    fall = factors[sample.layout.rows] * cross_products(sample, amounts)
    return NewOutcomes(sums.y, sums.y_y, fall, of_person)


def _learned_variances(estimates: Floats, precision: Floats) -> Variances:
    """Estimate how much the round effects vary, in the part that all share and between groups."""
    groups = estimates.shape[1]
    of_group = 0.0
    if groups > 1:
        total = np.maximum(precision.sum(axis=1, keepdims=True), _TINY)
        deviations = estimates - (estimates * precision).sum(axis=1, keepdims=True) / total
        of_others = 1 - precision / total
        of_deviations = np.where(of_others > 1e-9, precision / np.maximum(of_others, 1e-9), 0)
        of_group = _variance(deviations, of_deviations) * groups / (groups - 1)
        precision = precision / (1 + of_group * precision)
    total = precision.sum(axis=1, keepdims=True)
    common = (estimates * precision).sum(axis=1, keepdims=True) / np.maximum(total, _TINY)
    return Variances(_variance(common, total), of_group)


def _theta_variance(
    round_effects: RoundEffects, sample: Sample, data_share: Floats, weights: Floats
) -> Floats:
    """Return what not knowing the round effects adds to the variance of each theta.

    Their error along one person's treatments would shift all of that person's effects on a group
    alike, each by the data's share in it. `weights` is each person's precision for a round effect.
    """
    design = sample.design
    groups = sample.groups
    rows = sample.layout.rows
    variance = round_effects.variances.total
    if not variance:
        return np.zeros(sample.size)
    shift = np.bincount(groups.pair_of_entry, data_share * round_effects.loadings[rows])
    of_affected = np.bincount(groups.pair_of_entry, data_share * weights[rows])
    of_group = np.bincount(groups.labels, weights)[groups.pair_groups]
    of_others = np.maximum(of_group - of_affected, 0)
    centred_squares = design.treatment_squares - design.treatment_sums**2 / design.count
    squares = np.maximum(centred_squares[groups.pair_columns], 1)
    added = shift**2 * variance / (squares * (1 + variance * of_others))
    return np.bincount(groups.pair_columns % sample.size, added, sample.size).astype(float)


def _two_way(sample: Sample, table: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Take a mean for each person, and one for each round and group, out of the table itself.

    Return that table, and the means by round and group.
    """
    used = sample.used
    groups = sample.groups
    is_complete = bool(used.all())
    where = is_complete or used
    np.copyto(table, 0.0, where=~used)
    means = np.zeros_like(counts)
    by_person = np.maximum(used.sum(axis=0), 1)
    passes = 1 if is_complete else 3 if 1 - used.mean() < 0.03 else 20
    for _ in range(passes):
        np.subtract(table, table.sum(axis=0) / by_person, out=table, where=where)
        step = groups.sums(table) / np.maximum(counts, 1)
        np.subtract(table, groups.for_people(step), out=table, where=where)
        means += step
    return table, np.where(counts, _centred(means, counts), 0)


def _centred(values: Floats, weights: Floats) -> Floats:
    return values - (values * weights).sum(axis=0) / np.maximum(weights.sum(axis=0), _TINY)


def _variance(estimates: Floats, precision: Floats) -> float:
    """Estimate the variance of round effects, from noisy estimates by round and group.

    Treatments drift slowly too, so a faint trend would pass for their effect. It therefore counts
    with its power among the slow waves.
    """
    known = precision.any(axis=1)
    if known.sum() < 2:
        return 0.0
    estimates = np.where(precision > 0, estimates, 0)[known]
    precision = precision[known]
    scores = _centred(estimates, precision) * np.sqrt(precision)
    power = np.square(dct(scores, norm="ortho", axis=0)[1:]) / np.mean(precision > 0)
    excess = max(power.mean() - 1, power[:_SLOW_WAVES].mean() - _SLOW_BAR, 0)
    return float(excess / precision[precision > 0].mean())
