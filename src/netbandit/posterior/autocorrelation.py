"""Estimate the rho of equation (2): how much of a person's noise lasts into the next round.

It is chosen by restricted marginal likelihood. The plain correlation of residuals would be too
low in a short history, where each person's intercept takes up much of what lasts.
"""

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.design import Rows
from netbandit.posterior.layout import Layout
from netbandit.posterior.panel import evenly_spaced
from netbandit.solvers.roots import principal_axes

CORRELATIONS = np.array([0, 0.2, 0.35, 0.5, 0.62, 0.72, 0.8, 0.86, 0.91, 0.95, 0.98, 0.995])
MOST_ROUNDS = 400  # the last ones are enough
_FEWEST_PEOPLE = 20
_MOST_PEOPLE = 80
_FEWEST_IN_A_GROUP = 4
_MOST_IN_A_GROUP = 500
_ENOUGH_OUTCOMES = 5000  # they fix a correlation to within about 0.015
_FEWEST_OUTCOMES = 4
_FEWEST_IN_PAIRS = 0.25  # of the outcomes must follow another, or too little would be left
_EFFECT_VARIANCES = np.logspace(-3, 3, 19)[:, None, None]  # in units of the person's noise
_EVIDENCE = 3.0  # in log likelihood, before noise counts as lasting at all
_FAR = 8.0  # times the distance from the median that three in four outcomes keep within


def estimate_autocorrelation(rows: Rows, layout: Layout, groups: Integers) -> float:
    """Choose one rho for everybody, from rows that are not differenced."""
    recent = Rows(rows.treatments[-MOST_ROUNDS:], rows.outcomes[-MOST_ROUNDS:])
    tables = _person_tables(recent, layout, groups)
    if not tables:
        return 0.0

    def profile(correlations: Floats) -> Floats:
        by_person = [_log_likelihoods(rounds, table, correlations) for rounds, table in tables]
        return np.sum(by_person, axis=0).max(axis=0)

    if np.argmax(profile(CORRELATIONS[:2])) == 0:  # the usual case, and so kept cheap
        return 0.0
    likelihoods = profile(CORRELATIONS)
    is_evident = likelihoods.max() > likelihoods[0] + _EVIDENCE
    return float(CORRELATIONS[likelihoods.argmax()]) if is_evident else 0.0


def has_enough_pairs(outcomes: Floats) -> bool:
    """Tell whether enough outcomes follow one of the same person for differencing to pay."""
    seen = ~np.isnan(outcomes)
    seen = seen[seen.any(axis=1)]
    return bool(np.count_nonzero(seen[1:] & seen[:-1]) >= _FEWEST_IN_PAIRS * np.count_nonzero(seen))


def _person_tables(rows: Rows, layout: Layout, groups: Integers) -> list[tuple[Integers, Floats]]:
    """Return the rounds and the table that `_log_likelihoods` takes, for a sample of people."""
    treatments, outcomes = rows
    counts = (~np.isnan(outcomes)).sum(axis=0)
    informative = np.flatnonzero(counts >= _FEWEST_OUTCOMES)
    if not len(informative):
        return []
    needed = _ENOUGH_OUTCOMES / counts[informative].mean()
    people = _some_of(informative, int(np.clip(needed, _FEWEST_PEOPLE, _MOST_PEOPLE)))
    round_effects = {}
    for group in set(groups[people].tolist()):
        members = _some_of(informative[groups[informative] == group], _MOST_IN_A_GROUP)
        round_effects[group] = _rough_round_effects(outcomes[:, members])
    tables: list[tuple[Integers, Floats]] = []
    for person, is_believable in zip(people, _believable(outcomes[:, people]).T, strict=True):
        rounds = np.flatnonzero(is_believable)
        values = outcomes[rounds, person]
        if len(rounds) >= _FEWEST_OUTCOMES and np.ptp(values) > 0:
            columns = [
                np.ones(len(rounds)),
                round_effects[groups[person]][rounds],
                (values - values.mean()) / values.std(),
                treatments[:, layout.columns_of(person)][rounds],
            ]
            tables.append((rounds, np.column_stack(columns)))
    return tables


def _some_of(people: Integers, most: int) -> Integers:
    return people[evenly_spaced(len(people), most)]


def _believable(outcomes: Floats) -> Flags:
    """Mark the outcomes that are neither missing nor far from their person's median."""
    distances = np.abs(outcomes - _column_quantiles(outcomes, 0.5))
    usual = _column_quantiles(distances, 0.75)
    return distances <= np.where(usual > 0, _FAR * usual, np.inf)


def _column_quantiles(values: Floats, share: float) -> Floats:
    """Return each column's quantile, by the slow `np.nanquantile` only where that is needed."""
    if np.isnan(values).any():
        return np.nanquantile(values, share, axis=0)
    return np.quantile(values, share, axis=0)


def _rough_round_effects(outcomes: Floats) -> Floats:
    """Return what a group's outcomes share in each round, up to a factor; zero in a tiny group."""
    shared = np.zeros(len(outcomes))
    if outcomes.shape[1] >= _FEWEST_IN_A_GROUP:
        deviations = outcomes - _column_quantiles(outcomes, 0.5)
        spread = np.nanmean(np.abs(deviations), axis=0)
        seen = ~np.isnan(deviations).all(axis=1)
        shared[seen] = _column_quantiles(
            (deviations[seen] / np.where(spread > 0, spread, 1)).T, 0.5
        )
    return shared


def _log_likelihoods(rounds: Integers, table: Floats, correlations: Floats) -> Floats:
    """Return one person's restricted log likelihood for each variance of the effects and each rho.

    The size of their noise is profiled out. The table's columns are a constant, the round effect,
    the outcome, and then the treatments.
    """
    lasting = correlations[:, None] ** np.diff(rounds, prepend=-np.inf)
    fresh = (1 - lasting**2) / (1 - correlations[:, None] ** 2)
    before = table[np.arange(-1, len(table) - 1)]
    white = (table - lasting[..., None] * before) / np.sqrt(fresh)[..., None]
    penalty = np.log(fresh).sum(axis=1)
    flat_priors = 2 if np.ptp(table[:, 1]) > 0 else 1
    for column in range(flat_priors):
        direction = white[..., [column]]
        length = np.sum(direction**2, axis=1, keepdims=True)
        white = white - direction * (direction.transpose(0, 2, 1) @ white) / length
        penalty = penalty + np.log(length.ravel())
    outcome = white[..., 2]
    axes, strengths = principal_axes(white[..., 3:])
    along_axes = (outcome[:, None] @ axes)[:, 0] ** 2
    gain = _EFFECT_VARIANCES * strengths
    explained = np.sum(along_axes * _EFFECT_VARIANCES / (1 + gain), axis=2)
    residual_squares = np.maximum(np.sum(outcome**2, axis=1) - explained, 1e-12)
    freedom = len(rounds) - flat_priors
    return -0.5 * (freedom * np.log(residual_squares) + np.log1p(gain).sum(axis=2) + penalty)
