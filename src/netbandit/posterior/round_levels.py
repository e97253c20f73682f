"""A level for each round, which people's outcomes share: rain, prices, a season, a trend.

A level has a part common to everybody and a part for each group. Both are normal, with a variance
that is learned, so in a steady world they stay near zero. People feel a level alike unless the
history shows otherwise. Levels and effects are fitted in turn, each on what the other leaves.
"""

import numpy as np
from scipy.fft import dct

from netbandit.arrays import Floats
from netbandit.posterior.propagation import Posterior
from netbandit.posterior.rounds import Rounds

_SLOW_WAVES = 6  # the longest cosines, in which a trend or a season shows first
_SLOW_DOUBT = 3.0  # times the noise's power, which they must pass to count
_SIGNIFICANT = 3.0  # standard errors
_TINY = 1e-300


class RoundLevels:
    def __init__(self, rounds: Rounds) -> None:
        self.rounds = rounds
        self.common_variance = self.group_variance = 0.0
        # If all are exposed alike, only chance tells a common effect from the levels. Guessing one
        # would put the treatments in lockstep, and a trend would then confirm it for ever.
        self.hide_common_effect = False

    @property
    def variance(self) -> float:
        return self.common_variance + self.group_variance

    def first_guess(self) -> Floats:
        """Round means, less what one effect common to all links explains of them.

        Fitting in turn could not tell the two apart quickly when people are treated in lockstep.
        """
        rounds = self.rounds
        counts = rounds.by_group(rounds.used)
        outcomes, means = self._two_way(rounds.adjusted(rounds.outcomes, 0 * rounds.levels), counts)
        ones = np.ones(len(rounds.entries.rows))
        exposure, usual = self._two_way(rounds.explained(rounds.actions, ones), counts)
        freedom = counts.sum() - np.count_nonzero(counts) - rounds.used.any(axis=0).sum() + 1
        noise = np.vdot(outcomes, outcomes) / max(freedom, 1)
        if freedom < 1 or noise <= 1e-24 * means.var():
            self.common_variance = self.group_variance = 0.0
            return np.zeros_like(means)
        slope = np.vdot(means, usual) / max(float(np.vdot(usual, usual)), 1e-12)
        spread = _variance(means - slope * usual, counts / noise) + noise / counts.max()
        information = np.vdot(exposure, exposure) / noise + np.vdot(usual, usual) / spread
        score = np.vdot(exposure, outcomes) / noise + np.vdot(usual, means) / spread
        significant = score**2 > _SIGNIFICANT**2 * information > 0
        if significant:
            means -= score / information * usual
        self._learn_variances(means, counts / noise)
        all_exposed_alike = np.vdot(exposure, exposure) < 0.01 * np.vdot(counts, usual**2)
        self.hide_common_effect = bool(all_exposed_alike and not significant)
        return self.shrunk(means * counts / noise, counts / noise)[0]

    def refitted(self, posterior: Posterior) -> Floats:
        """The levels, given the effects. Also tells the posterior what the levels cost it."""
        rounds, noise, leverage = self.rounds, posterior.noise, posterior.leverage
        sums, total, usable = rounds.residual_sums(
            posterior.effects, posterior.bases(), noise, leverage
        )
        self._learn_variances(rounds.levels + sums / np.maximum(usable, _TINY), usable)
        weights = rounds.loadings**2 * (1 - leverage) / noise
        doubt = self.shrunk(sums, usable)[1].mean(axis=0)
        posterior.used_by_levels = np.minimum(weights * doubt[rounds.groups], 0.95)
        posterior.level_variance = self._theta_variance(posterior, weights)
        return self.shrunk(sums + total * rounds.levels, total)[0]

    def shrunk(self, shift: Floats, precision: Floats) -> tuple[Floats, Floats]:
        """Posterior means and variances, under likelihoods exp(shift x - precision x^2 / 2)."""
        kept = 1 / (1 + self.group_variance * precision)
        common_precision = (precision * kept).sum(axis=1, keepdims=True)
        doubt = self.common_variance / (1 + self.common_variance * common_precision)
        common = doubt * (shift * kept).sum(axis=1, keepdims=True)
        mean = kept * (common + self.group_variance * shift)
        return mean, kept * (self.group_variance + kept * doubt)

    def refitted_loadings(self, posterior: Posterior) -> Floats:
        """How much of a level each person feels, drawn toward one as far as people are alike."""
        rounds, counts = self.rounds, np.maximum(posterior.counts, 1)
        if self.variance * np.mean(counts / posterior.noise) < _SIGNIFICANT**2:
            return rounds.loadings
        sums = rounds.person_sums()
        explained = np.bincount(
            rounds.entries.rows, posterior.effects * rounds.along(rounds.levels), rounds.size
        )
        shift = (sums.y_level - explained - posterior.bases() * sums.level) / posterior.noise
        precision = np.maximum(sums.level_level - sums.level**2 / counts, 0) / posterior.noise
        shift += precision * (rounds.loadings - 1)
        if not (known := precision > 1e-6).any():
            return rounds.loadings
        # Their common size belongs to the levels, so only differences count.
        shift -= precision * np.median(shift[known] / precision[known])
        excess = np.mean(shift[known] ** 2 / precision[known]) - 1
        if excess < 1 + 2 * _SIGNIFICANT / np.sqrt(known.sum()):
            return np.ones(rounds.size)
        spread = excess / precision[known].mean()
        for _ in range(5):  # so that the most precise people do not decide it alone
            weights = 1 / (1 + spread * precision[known]) ** 2
            spread = max(
                weights
                @ (shift[known] ** 2 - precision[known])
                / (weights @ precision[known] ** 2),
                spread / 10,
            )
        return 1 + spread * shift / (1 + spread * precision)

    def _learn_variances(self, estimates: Floats, precision: Floats) -> None:
        groups = self.rounds.group_count
        if groups > 1:
            total = np.maximum(precision.sum(axis=1, keepdims=True), _TINY)
            apart = estimates - (estimates * precision).sum(axis=1, keepdims=True) / total
            others = 1 - precision / total
            of_apart = np.where(others > 1e-9, precision / np.maximum(others, 1e-9), 0)
            self.group_variance = _variance(apart, of_apart) * groups / (groups - 1)
            precision = precision / (1 + self.group_variance * precision)
        total = precision.sum(axis=1, keepdims=True)
        common = (estimates * precision).sum(axis=1, keepdims=True) / np.maximum(total, _TINY)
        self.common_variance = _variance(common, total)

    def _theta_variance(self, posterior: Posterior, weights: Floats) -> Floats:
        """What not knowing the levels adds. Their share along one person's treatments would shift
        all of that person's effects on a group alike, each by its reliance on the data."""
        rounds, rows = self.rounds, self.rounds.entries.rows
        if not self.variance:
            return np.zeros(rounds.size)
        weights = weights * posterior.counts / rounds.count
        shift = np.bincount(rounds.pair_of, posterior.reliance * rounds.loadings[rows])
        own = np.bincount(rounds.pair_of, posterior.reliance * weights[rows])
        others = np.maximum(np.bincount(rounds.groups, weights)[rounds.pair_groups] - own, 0)
        squares = (rounds.action_squares - rounds.action_sums**2 / rounds.count)[
            rounds.pair_columns
        ]
        added = shift**2 * self.variance / (np.maximum(squares, 1) * (1 + self.variance * others))
        return np.bincount(rounds.pair_columns % rounds.size, added, rounds.size).astype(float)

    def _two_way(self, left: Floats, counts: Floats) -> tuple[Floats, Floats]:
        """Takes a mean for each person, and for each round and group, out of `left`."""
        rounds, means = self.rounds, np.zeros_like(counts)
        where = bool(rounds.used.all()) or rounds.used
        left *= rounds.used
        by_person, gaps = np.maximum(rounds.used.sum(axis=0), 1), 1 - rounds.used.mean()
        for _ in range(1 if where is True else 3 if gaps < 0.03 else 20):
            np.subtract(left, left.sum(axis=0) / by_person, out=left, where=where)
            step = rounds.by_group(left) / np.maximum(counts, 1)
            np.subtract(left, rounds.of_people(step), out=left, where=where)
            means += step
        return left, np.where(counts, _centred(means, counts), 0)


def _centred(values: Floats, weights: Floats) -> Floats:
    return values - (values * weights).sum(axis=0) / np.maximum(weights.sum(axis=0), _TINY)


def _variance(estimates: Floats, precision: Floats) -> float:
    """Of the levels, from noisy estimates by round and group. Treatments drift slowly too, so a
    faint trend would pass for an effect: it counts with its power among the slow waves."""
    known = precision.any(axis=1)
    if known.sum() < 2:
        return 0.0
    estimates, precision = np.where(precision > 0, estimates, 0)[known], precision[known]
    scores = _centred(estimates, precision) * np.sqrt(precision)
    power = np.square(dct(scores, norm="ortho", axis=0)[1:]) / np.mean(precision > 0)
    excess = max(power.mean() - 1, power[:_SLOW_WAVES].mean() - _SLOW_DOUBT, 0)
    return float(excess / precision[precision > 0].mean())
