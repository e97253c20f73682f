"""How much of a person's noise lasts into the next round: one correlation for everybody.

It is chosen by restricted marginal likelihood. The plain correlation of residuals would be too
low in a short history, where each person's base level takes up much of what lasts.
"""

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.rounds import Entries, evenly_spaced
from netbandit.solvers.roots import principal_axes

CORRELATIONS = np.array([0, 0.2, 0.35, 0.5, 0.62, 0.72, 0.8, 0.86, 0.91, 0.95, 0.98, 0.995])
MOST_ROUNDS = 400  # the last ones are enough
_FEWEST_PEOPLE, _MOST_PEOPLE, _MOST_IN_A_LEVEL = 20, 80, 500
_ENOUGH_OUTCOMES = 5000  # they fix a correlation to within about 0.015
_FEWEST_OUTCOMES = _FEWEST_IN_A_LEVEL = 4
_EFFECT_VARIANCES = np.logspace(-3, 3, 19)[:, None, None]  # in units of the person's noise
_EVIDENCE = 3.0  # in log likelihood, before noise counts as lasting at all
_WILD = 8.0  # times the distance from the median that three in four outcomes keep within


def persistence(actions: Integers, outcomes: Floats, entries: Entries, groups: Integers) -> float:
    """`actions` has a column for each of X's. NaN marks a missing outcome."""
    counts = (~np.isnan(outcomes)).sum(axis=0)
    if not len(enough := np.flatnonzero(counts >= _FEWEST_OUTCOMES)):
        return 0.0
    needed = _ENOUGH_OUTCOMES / counts[enough].mean()
    people = _sample(enough, int(np.clip(needed, _FEWEST_PEOPLE, _MOST_PEOPLE)))
    levels = {
        group: _level(outcomes[:, _sample(enough[groups[enough] == group], _MOST_IN_A_LEVEL)])
        for group in set(groups[people].tolist())
    }
    tables = []
    for person in people:
        at = np.flatnonzero(_believable(outcomes[:, person]))
        own = outcomes[at, person]
        if len(at) >= _FEWEST_OUTCOMES and np.ptp(own) > 0:
            columns = entries.columns[entries.firsts[person] :][: entries.widths[person]]
            scaled = (own - own.mean()) / own.std()
            level = levels[groups[person]][at]
            table = [np.ones(len(at)), level, scaled, actions[:, columns][at]]
            tables.append((at, np.column_stack(table)))
    if not tables:
        return 0.0

    def likelihoods(correlations: Floats) -> Floats:
        return np.sum([_likelihoods(*table, correlations) for table in tables], axis=0).max(axis=0)

    if np.argmax(likelihoods(CORRELATIONS[:2])) == 0:  # the usual case, and so kept cheap
        return 0.0
    found = likelihoods(CORRELATIONS)
    return float(CORRELATIONS[found.argmax()]) if found.max() > found[0] + _EVIDENCE else 0.0


def _sample(people: Integers, most: int) -> Integers:
    return people[evenly_spaced(len(people), most)]


def _believable(outcomes: Floats) -> Flags:
    seen = ~np.isnan(outcomes)
    distance = np.abs(outcomes - np.median(outcomes[seen]))
    return distance <= (_WILD * np.quantile(distance[seen], 0.75) or np.inf)


def _level(outcomes: Floats) -> Floats:
    """What a group's outcomes share in each round, up to a factor. Zero in a tiny group."""
    level = np.zeros(len(outcomes))
    if outcomes.shape[1] >= _FEWEST_IN_A_LEVEL:
        left = outcomes - np.nanmedian(outcomes, axis=0)
        spread = np.nanmean(np.abs(left), axis=0)
        seen = ~np.isnan(left).all(axis=1)
        level[seen] = np.nanmedian(left[seen] / np.where(spread > 0, spread, 1), axis=1)
    return level


def _likelihoods(rounds: Integers, table: Floats, correlations: Floats) -> Floats:
    """By variance of the effects and correlation, with the size of the person's noise fitted.

    The table's columns are a constant, the level, the outcome, and then the treatments.
    """
    lasting = correlations[:, None] ** np.diff(rounds, prepend=-np.inf)
    fresh = (1 - lasting**2) / (1 - correlations[:, None] ** 2)
    before = table[np.arange(-1, len(table) - 1)]
    white = (table - lasting[..., None] * before) / np.sqrt(fresh)[..., None]
    penalty, freedom = np.log(fresh).sum(axis=1), len(rounds)
    for column in range(2 if np.ptp(table[:, 1]) > 0 else 1):  # under flat priors
        direction = white[..., [column]]
        length = np.sum(direction**2, axis=1, keepdims=True)
        white = white - direction * (direction.transpose(0, 2, 1) @ white) / length
        penalty, freedom = penalty + np.log(length.ravel()), freedom - 1
    outcome, treatments = white[..., 2], white[..., 3:]
    axes, strengths = principal_axes(treatments)
    along = (outcome[:, None] @ axes)[:, 0] ** 2
    gain, squares = _EFFECT_VARIANCES * strengths, np.sum(outcome**2, axis=1)
    left = np.maximum(squares - np.sum(along * _EFFECT_VARIANCES / (1 + gain), axis=2), 1e-12)
    return -0.5 * (freedom * np.log(left) + np.log1p(gain).sum(axis=2) + penalty)
