"""A level for each round, which everybody's outcome shares: rain, prices, a season, a trend.

The levels are normal, with a variance that is learned, so in a steady world they stay near zero.
They and the effects are fitted in turn, each on what the other leaves.
"""

from typing import NamedTuple

import numpy as np
from scipy.fft import dct
from scipy.sparse import coo_array

from netbandit.arrays import Flags, Floats, Integers
from netbandit.compiling import kernel
from netbandit.estimation.posterior import NewOutcomes

_SLOW_WAVES = 6  # the longest cosines, in which a trend or a season shows first
_SLOW_DOUBT = 3.0  # times the noise's power, which they must pass to count
_SIGNIFICANT = 3.0  # standard errors
_DENSE_SHARE = 0.1  # of X's entries, past which a dense product is the faster


class Entries(NamedTuple):
    """Each effect's place in X. Those of one row lie together, from `firsts` on."""

    rows: Integers
    columns: Integers
    firsts: Integers
    widths: Integers


class RoundLevels:
    """Keeps the rounds, with their present levels taken out of `outcomes`."""

    def __init__(self, size: int, entries: Entries) -> None:
        self.size, self.entries = size, entries
        self.actions: Integers = np.empty((0, size), dtype=np.int8)
        self.outcomes: Floats = np.empty((0, size))  # zero where missing
        self.seen = np.empty((0, size), dtype=bool)
        self.levels: Floats = np.empty(0)
        self.action_sums, self.seen_counts = np.zeros(size), np.zeros(size)
        self.variance = 0.0
        self.fitted = 0.0  # how many of the levels the data has set, in effect
        # If all are exposed alike, only chance tells a common effect from the levels. Guessing one
        # would put the treatments in lockstep, and a trend would then confirm it for ever.
        self.hide_common_effect = False
        self.waiting: list[tuple[Floats, ...]] = []

    def add(self, actions: Floats, outcomes: Floats, levels: Floats) -> None:
        """`outcomes` are without `levels` already."""
        seen = ~np.isnan(outcomes)
        self.waiting.append((actions.astype(np.int8), np.where(seen, outcomes, 0), seen, levels))
        self.action_sums += actions.sum(axis=0)
        self.seen_counts += seen.sum(axis=0)

    @property
    def has_gaps(self) -> bool:
        return bool((self.seen_counts < len(self.levels)).any())

    def gather(self) -> None:
        if self.waiting:
            held = [(self.actions, self.outcomes, self.seen, self.levels)] * bool(len(self.levels))
            parts = zip(*held, *self.waiting, strict=True)
            joined = (each[0] if len(each) == 1 else np.concatenate(each) for each in parts)
            self.actions, self.outcomes, self.seen, self.levels = joined
            self.waiting = []

    def first_guess(self) -> Floats:
        """Round means, less what one effect common to all links explains of them.

        Fitting in turn could not tell the two apart quickly when people are treated in lockstep.
        """
        outcomes, means = _two_way(self.outcomes, self.seen)
        means += self.levels
        exposure = self.explained(self.actions, np.ones(len(self.entries.rows)))
        exposure, usual = _two_way(exposure, self.seen)
        counts = self.seen.sum(axis=1)
        freedom = counts.sum() - np.count_nonzero(counts) - self.seen.any(axis=0).sum() + 1
        noise = np.vdot(outcomes, outcomes) / max(freedom, 1)
        means, usual = (
            np.where(counts, each - np.average(each, weights=counts), 0) for each in (means, usual)
        )
        if freedom < 1 or noise <= 1e-24 * means.var():
            self.variance = 0.0
            return np.zeros(len(means))
        slope = means @ usual / max(float(usual @ usual), 1e-12)
        spread = _variance(means - slope * usual, counts / noise) + noise / counts.max()
        information = np.vdot(exposure, exposure) / noise + usual @ usual / spread
        score = np.vdot(exposure, outcomes) / noise + usual @ means / spread
        significant = score**2 > _SIGNIFICANT**2 * information > 0
        if significant:
            means -= score / information * usual
        self.variance = _variance(means, counts / noise)
        all_exposed_alike = np.vdot(exposure, exposure) < 0.01 * counts @ usual**2
        self.hide_common_effect = bool(all_exposed_alike and not significant)
        return means * (self.variance * counts) / (self.variance * counts + noise)

    def refitted(self, effects: Floats, bases: Floats, noise: Floats, leverage: Floats) -> Floats:
        """The levels, given the effects. `leverage` is the share of a person's rounds that their
        own regression uses up, and so hides from the levels."""
        weights, entries = 1 / noise, self.entries
        pull = np.bincount(entries.columns, effects * weights[entries.rows], self.size)
        sums = self.outcomes @ weights - _weigh(self.actions, pull) - bases @ weights
        total, usable = (
            np.full(len(sums), each.sum()) for each in (weights, weights * (1 - leverage))
        )
        if self.has_gaps:
            _return_unseen(entries, effects, bases, weights, self.actions, self.seen, sums)
            total = np.einsum("ti,i->t", self.seen, weights)
            usable = np.einsum("ti,i->t", self.seen, weights * (1 - leverage))
        self.variance = _variance(self.levels + sums / np.maximum(usable, 1e-300), usable)
        self.fitted = float(np.sum(self.variance * usable / (1 + self.variance * usable)))
        return self.variance * (sums + total * self.levels) / (1 + self.variance * total)

    def move_to(self, levels: Floats) -> NewOutcomes:
        change, self.levels = levels - self.levels, levels
        sums, squares, by_column = np.zeros((3, self.size))
        _lower(self.outcomes, self.seen, self.actions, change, sums, squares, by_column)
        fall = by_column[self.entries.columns]
        if self.has_gaps:
            _discount_unseen(self.entries, change, self.actions, self.seen, fall)
        return NewOutcomes(self.outcomes, self.seen, sums, squares, fall)

    def explained(self, actions: Floats | Integers, effects: Floats) -> Floats:
        """X a for each round."""
        matrix = coo_array((effects, self.entries[:2]), shape=(self.size, self.size))
        if len(effects) > _DENSE_SHARE * self.size**2:
            return actions @ matrix.toarray().T
        return np.ascontiguousarray((matrix @ actions.T).T)

    def theta_variance(self, reliance: Floats, noise: Floats, leverage: Floats) -> Floats:
        """What not knowing the levels adds. Their share along one person's treatments would shift
        all of that person's effects alike, each by its `reliance` on the data."""
        rows, columns = self.entries[:2]
        rounds, shift = len(self.levels), np.bincount(columns, reliance, self.size)
        squares = rounds - self.action_sums**2 / rounds
        weights = self.seen_counts / rounds * (1 - leverage) / noise
        others = np.maximum(
            weights.sum() - np.bincount(columns, reliance * weights[rows], self.size), 0
        )
        return shift**2 * self.variance / (np.maximum(squares, 1) * (1 + self.variance * others))


def _variance(estimates: Floats, precision: Floats) -> float:
    """Of the levels, from noisy estimates. Treatments drift slowly too, so a faint trend would
    pass for an effect: it counts with the power that it has among the slow waves."""
    known = precision > 0
    if known.sum() < 2:
        return 0.0
    estimates, precision = estimates[known], precision[known]
    scores = (estimates - np.average(estimates, weights=precision)) * np.sqrt(precision)
    power = np.square(dct(scores, norm="ortho")[1:])
    excess = max(power.mean() - 1, power[:_SLOW_WAVES].mean() - _SLOW_DOUBT, 0)
    return float(excess / precision.mean())


def _two_way(values: Floats, seen: Flags) -> tuple[Floats, Floats]:
    """What is left without a mean for each person and each round, and the rounds' means."""
    left, means = values * seen, np.zeros(len(values))
    by_person, by_round = (np.maximum(seen.sum(axis=axis), 1) for axis in (0, 1))
    where = bool(seen.all()) or seen
    for _ in range(1 if where is True else 20):
        np.subtract(left, left.sum(axis=0) / by_person, out=left, where=where)
        step = left.sum(axis=1) / by_round
        np.subtract(left, step[:, None], out=left, where=where)
        means += step
    return left, means


@kernel
def _weigh(actions: Integers, weights: Floats) -> Floats:
    """A matrix product that does not first turn the whole history into floats."""
    totals = np.empty(len(actions))
    for t in range(len(actions)):
        total = 0.0
        for j in range(len(weights)):
            total += actions[t, j] * weights[j]
        totals[t] = total
    return totals


@kernel
def _lower(
    outcomes: Floats, seen: Flags, actions: Integers, change: Floats,
    sums: Floats, squares: Floats, by_column: Floats,
) -> None:  # fmt: skip
    for t in range(len(change)):
        step = change[t]
        for i in range(len(sums)):
            value = outcomes[t, i] = outcomes[t, i] - step * seen[t, i]
            sums[i] += value
            squares[i] += value * value
        for j in range(len(sums)):
            by_column[j] += step * actions[t, j]


@kernel
def _return_unseen(
    entries: Entries, effects: Floats, bases: Floats, weights: Floats, actions: Integers,
    seen: Flags, sums: Floats,
) -> None:  # fmt: skip
    for t in range(len(sums)):
        for i in range(len(bases)):
            if not seen[t, i]:
                expected = bases[i]
                for entry in range(entries.firsts[i], entries.firsts[i] + entries.widths[i]):
                    expected += effects[entry] * actions[t, entries.columns[entry]]
                sums[t] += weights[i] * expected


@kernel
def _discount_unseen(
    entries: Entries, change: Floats, actions: Integers, seen: Flags, fall: Floats
) -> None:
    for t in range(len(change)):
        for i in range(seen.shape[1]):
            if not seen[t, i]:
                for entry in range(entries.firsts[i], entries.firsts[i] + entries.widths[i]):
                    fall[entry] -= change[t] * actions[t, entries.columns[entry]]
