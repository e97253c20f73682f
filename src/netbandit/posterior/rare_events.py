"""Recognise outcomes that seldom move, such as take-up or windfalls.

A person's own history then says little of their noise: one to whom nothing has happened yet looks
certain. So all get the noise of everybody's treated or untreated rounds, whichever is larger.
"""

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.sample import Sample

_MOST_PEOPLE = 2000
_MOSTLY = 0.7  # of the outcomes
_UNLIKELY = 0.005
_EVIDENT = 3.2  # standard errors


def are_rare_events(outcomes: Floats) -> bool:
    """Tell whether there are two values, as with yes or no, or mostly one."""
    sampled = outcomes[:, :: 1 + outcomes.shape[1] // _MOST_PEOPLE]
    _, counts = np.unique(sampled[~np.isnan(sampled)], return_counts=True)
    return len(counts) == 2 or (len(counts) > 2 and bool(counts.max() > _MOSTLY * counts.sum()))


def are_windfalls(outliers: Flags, residuals: Floats, sample: Sample) -> bool:
    """Tell whether the outliers of all people depend on own or on neighbours' treatments."""
    design = sample.design
    rounds, people = np.nonzero(outliers)
    signs = np.sign(residuals[rounds, people])
    for sign in (1, -1):
        if _all_in_one_arm(rounds[signs == sign], people[signs == sign], design.treatments):
            return True
    cell, entry = sample.layout.entries_on_all(people)
    columns = sample.layout.columns[entry]
    usual = design.treatment_sums[columns] / design.count
    unusual = design.treatments[rounds[cell], columns] - usual
    variances = design.treatment_squares[columns] / design.count - usual**2
    is_own = columns % sample.size == people[cell]
    for of_kind in (is_own, ~is_own):
        terms = signs * np.bincount(cell, of_kind * unusual, len(rounds))
        if terms.sum() ** 2 > _EVIDENT**2 * max(terms @ terms, variances @ of_kind, 1e-9):
            return True
    return False


def _all_in_one_arm(rounds: Integers, people: Integers, treatments: Floats) -> bool:
    """Tell whether these cases were all treated or all untreated, against the odds.

    That takes few cases, as it must before a policy stops treating for good.
    """
    treated = treatments[rounds, people] > 0
    if len(rounds) < 2 or treated.any() != treated.all():
        return False
    return bool(np.prod(np.mean((treatments[:, people] > 0) == treated, axis=0)) < _UNLIKELY)


def shared_noise(net_outcomes: Floats, sample: Sample) -> float:
    """Return the variance within people of the treated or the untreated rounds, the larger one."""
    design = sample.design
    # One round that nothing explains, since at first neither arm may vary but for rounding.
    variances = [_variance_within_people(net_outcomes, design.seen) / max(design.count, 1)]
    treated = design.treatments[:, : sample.size] > 0
    for arm in (design.seen & treated, design.seen & ~treated):
        variances.append(_variance_within_people(net_outcomes, arm))
    return max(variances)


def _variance_within_people(outcomes: Floats, cells: Flags) -> float:
    """Return the pooled variance of the flagged outcomes about each person's own mean."""
    counts = cells.sum(axis=0)
    values = np.where(cells, outcomes, 0.0)
    between = values.sum(axis=0) ** 2 / np.maximum(counts, 1)
    freedom = np.maximum(counts - 1, 0).sum()
    return float((np.vdot(values, values) - between.sum()) / freedom) if freedom else 0.0
