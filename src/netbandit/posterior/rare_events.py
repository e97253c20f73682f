"""Outcomes that seldom move, such as take-up or windfalls.

A person's own history then says little of their noise: one to whom nothing has happened yet looks
certain. So all get the noise of everybody's treated or untreated rounds, whichever is larger.
"""

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.rounds import Rounds

_MOST_PEOPLE = 2000
_MOSTLY = 0.7  # of the outcomes
_ODDS = 0.005
_EVIDENT = 3.2  # standard errors


def is_coarse(outcomes: Floats) -> bool:
    """Whether there are two values, as with yes or no, or mostly one."""
    sample = outcomes[:, :: 1 + outcomes.shape[1] // _MOST_PEOPLE]
    _, counts = np.unique(sample[~np.isnan(sample)], return_counts=True)
    return len(counts) == 2 or (len(counts) > 2 and bool(counts.max() > _MOSTLY * counts.sum()))


def go_with_treatment(wild: Flags, residuals: Floats, rounds: Rounds) -> bool:
    """Whether far-off outcomes, over all people, depend on own or on neighbours' treatments."""
    at, people = np.nonzero(wild)
    signs = np.sign(residuals[at, people])
    if any(_all_in_one_arm(at[signs == k], people[signs == k], rounds) for k in (1, -1)):
        return True
    cell, entry = rounds.entries_of(people)
    columns = rounds.entries.columns[entry]
    usual = rounds.action_sums[columns] / rounds.count
    unusual = rounds.actions[at[cell], columns] - usual
    chance = rounds.action_squares[columns] / rounds.count - usual**2
    own = columns % rounds.size == people[cell]
    for kind in (own, ~own):
        terms = signs * np.bincount(cell, kind * unusual, len(at))
        if terms.sum() ** 2 > _EVIDENT**2 * max(terms @ terms, chance @ kind, 1e-9):
            return True
    return False


def _all_in_one_arm(at: Integers, people: Integers, rounds: Rounds) -> bool:
    """Against the odds. It takes few cases, as it must before a policy stops treating for good."""
    treated = rounds.actions[at, people] > 0
    if len(at) < 2 or treated.any() != treated.all():
        return False
    return bool(np.prod(np.mean((rounds.actions[:, people] > 0) == treated, axis=0)) < _ODDS)


def shared_noise(rounds: Rounds) -> float:
    outcomes = rounds.adjusted(rounds.outcomes, rounds.levels)
    # One round that nothing explains, since at first neither arm may vary but for rounding.
    variances = [_variance_within_people(outcomes, rounds.seen) / max(rounds.count, 1)]
    treated = rounds.actions[:, : rounds.size] > 0
    for arm in (rounds.seen & treated, rounds.seen & ~treated):
        variances.append(_variance_within_people(outcomes, arm))
    return max(variances)


def _variance_within_people(outcomes: Floats, cells: Flags) -> float:
    counts, values = cells.sum(axis=0), outcomes * cells
    between = values.sum(axis=0) ** 2 / np.maximum(counts, 1)
    freedom = np.maximum(counts - 1, 0).sum()
    return float((np.vdot(values, values) - between.sum()) / freedom) if freedom else 0.0
