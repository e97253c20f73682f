"""Lay out a fit as one small regression for each person, with the regressors to be tested.

A sample of people and rounds is enough, and keeps a vast history from showing flaws that are too
small to matter.
"""

from typing import NamedTuple

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.posterior.panel import evenly_spaced
from netbandit.posterior.result import Fit, OutcomeType
from netbandit.posterior.score_test import PersonRegression

FEWEST_ROUNDS = 6
_FEWEST_PEOPLE = 20
_MOST_PEOPLE = 200
_MOST_ROUNDS = 300
_MOST_CELLS = 150_000  # rounds times links
_MOST_IN_REVERSE = 0.15  # of the people

Span = tuple[int, int]  # the lags after the first, up to the second


class _SharedInputs(NamedTuple):
    """The regressions of all people need these."""

    residuals: Floats
    untreated_deviations: Floats  # each person's outcome without treatments, less the typical one
    intercept_sd: float  # of the prior on those
    loading_sd: float
    measured_rounds: Integers


def person_regressions(fit: Fit, spans: list[Span]) -> list[PersonRegression]:
    """Give each person a regressor for each span of lags, and last one of treatments times time."""
    if not fit.posterior.is_fitted:
        return []
    sample = fit.sample
    design = fit.sample.design
    # The same rounds for everybody, since the test compares every two of them.
    used_rounds = np.flatnonzero(sample.used.any(axis=1))
    tested = used_rounds[evenly_spaced(len(used_rounds), _MOST_ROUNDS)]
    informative_people = np.flatnonzero(sample.used[tested].sum(axis=0) >= FEWEST_ROUNDS)
    if not len(informative_people):
        return []
    affordable = _MOST_CELLS / (sample.layout.links_per_person * min(design.count, _MOST_ROUNDS))
    most = int(np.clip(affordable, _FEWEST_PEOPLE, _MOST_PEOPLE))
    people = informative_people[evenly_spaced(len(informative_people), most)]
    shared = _shared_inputs(fit, informative_people)
    return [
        _regression_of(fit, shared, person, tested[sample.used[tested, person]], spans)
        for person in people
    ]


def _shared_inputs(fit: Fit, informative_people: Integers) -> _SharedInputs:
    """Work out once what every person's regression needs of the fit."""
    sample = fit.sample
    design = fit.sample.design
    untreated = sample.origins + fit.intercepts()
    total_effects = np.bincount(sample.layout.rows, fit.posterior.effects, sample.size)
    untreated += _untreated_value(fit) * total_effects
    # Were a rare success taken for a high intercept, the treatments it won would seem a lag.
    are_rare = fit.outcome_type is OutcomeType.RARE_EVENTS
    return _SharedInputs(
        fit.residuals(),
        untreated - untreated[informative_people].mean(),
        untreated[informative_people].std() if are_rare else np.inf,
        _loading_sd(fit),
        np.flatnonzero(design.seen.any(axis=1) | (np.arange(design.count) == 0)),
    )


def _untreated_value(fit: Fit) -> float:
    """Return the value of a treatment's column while that person stays untreated."""
    return fit.autocorrelation - 1


def _loading_sd(fit: Fit) -> float:
    """Return the standard deviation that the test allows the loadings.

    The fit is slow to find such differences, and meanwhile they look like a change. So it is taken
    for larger than the fit has it, and for all but unknown where people's noise differs widely.
    But a round effect that many feel in reverse is itself a change, and must not explain it away.
    """
    loadings = fit.round_effects.loadings
    is_shared = np.mean(loadings < 0) < _MOST_IN_REVERSE
    fitted_sd = np.sqrt(np.mean((loadings - 1) ** 2)) if is_shared else 0.0
    return float(max(2 * fitted_sd, 10 * np.var(fit.posterior.noise.log_ratios)))


def _regression_of(
    fit: Fit, shared: _SharedInputs, person: int, rounds: Integers, spans: list[Span]
) -> PersonRegression:
    """Return one person's regression on these rounds, with the regressors that are to be tested."""
    sample = fit.sample
    posterior = fit.posterior
    entries = sample.layout.entries_on(person)
    noise_sd = np.sqrt(posterior.noise.variances[person])
    treatments = sample.design.treatments[np.ix_(rounds, sample.layout.columns[entries])]
    treatments = treatments - _untreated_value(fit)
    precision = posterior.sites.precision[entries]
    unexpected_effects = posterior.effects[entries] - posterior.sites.shift[entries] / precision
    # This person's loading is fitted too, and can pass for an effect.
    round_effects = fit.round_effects.values[rounds, sample.groups.labels[person]]
    unexpected = treatments @ unexpected_effects
    unexpected += (fit.round_effects.loadings[person] - 1) * round_effects
    outcomes = shared.residuals[rounds, person] + unexpected + shared.untreated_deviations[person]
    # The prior must weigh as little against a sample as against all rounds in the fit. Else
    # what the policy learned from the other rounds would look like a change.
    prior_inflation = np.sqrt(np.count_nonzero(sample.used[:, person]) / len(rounds))
    fitted = np.c_[treatments / np.sqrt(precision), shared.loading_sd * round_effects]
    return PersonRegression(
        rounds,
        outcomes / noise_sd,
        fitted * prior_inflation / noise_sd,
        _differenced_regressors(fit, person, rounds, shared.measured_rounds, spans),
        shared.intercept_sd * prior_inflation / noise_sd,
    )


def _differenced_regressors(
    fit: Fit, person: int, rounds: Integers, measured_rounds: Integers, spans: list[Span]
) -> Floats:
    """Return `_regressors` less rho times those of the round before, as in the fit's design."""
    columns = fit.sample.layout.columns_of(person)
    senders = np.r_[person, columns[(columns < fit.panel.size) & (columns != person)]]
    regressors = _regressors(fit, senders, rounds, spans)
    if fit.autocorrelation:
        before = measured_rounds[np.searchsorted(measured_rounds, rounds) - 1]
        regressors -= fit.autocorrelation * _regressors(fit, senders, before, spans)
    return regressors


def _regressors(fit: Fit, senders: Integers, rounds: Integers, spans: list[Span]) -> Floats:
    """Count these people's treatments within each span of lags, and add treatment times time.

    The result is rounds by regressors by people.
    """
    panel = fit.panel
    first = fit.model.first_round
    longest_lag = max(end for _, end in spans)
    wanted = panel.times[first + rounds] - np.arange(longest_lag + 1)[:, None]
    rows = np.searchsorted(panel.times, wanted)
    exists = panel.times[rows] == wanted
    treated = (panel.actions.take(senders, axis=1).take(rows, axis=0) > 0) & exists[..., None]
    regressors = np.empty((len(rounds), len(spans) + 1, len(senders)))
    for index, (start, end) in enumerate(spans):
        regressors[:, index] = treated[start + 1 : end + 1].sum(axis=0, dtype=np.int8)
    centred_time = rounds / (panel.count - first) - 0.5
    regressors[:, -1] = treated[0] * centred_time[:, None]
    return regressors
