"""How long a treatment's effects last, and since when they have been what they are now.

Starting from effects that come at once and never change, the flaw that the pooled test finds most
evident in the fit is mended, until none is left.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior.persistent_fit import PersistentFit
from netbandit.posterior.pooled_test import Regression, pooled_scores
from netbandit.posterior.rounds import evenly_spaced
from netbandit.posterior.timeline import Timeline

LAGS = (0, 1, 2, 5, 11, 20)  # the choices for the longest one
_EVIDENT = 3.1  # standard errors
_STILL_LASTING, _STILL_CHANGING = 1.5, 1.0  # less is asked for more of a flaw that was found
_KEPT = 0.7  # of the rounds, each time that they still show a change
_FEWEST_ROUNDS = 6
_MOST_IN_REVERSE = 0.15  # of the people
# A sample is enough, and keeps a vast history from showing flaws too small to matter.
_FEWEST_PEOPLE, _MOST_PEOPLE, _MOST_ROUNDS = 20, 200, 300
_MOST_CELLS = 150_000  # rounds times links

Span = tuple[int, int]  # the lags after the first, up to the second


class Diagnosis(NamedTuple):
    carry_over: int = 0
    first_round: int = 0  # of those that count, from zero


def diagnose(
    timeline: Timeline,
    fitted: Callable[[Diagnosis], PersistentFit],
    carry_over: int | None,
    evident: float = _EVIDENT,
) -> Diagnosis:
    """A given `carry_over` is kept. Else a lag counts from `evident` standard errors on."""
    count, found = timeline.count, Diagnosis(carry_over or 0)
    while count - found.first_round > _FEWEST_ROUNDS:
        lags, first = found
        spans = _untried(lags, count) if carry_over is None else []
        *of_spans, of_change = _scores(fitted(found), timeline, found, spans)
        bars = [_STILL_LASTING if lags and span == spans[0] else evident for span in spans]
        lasting = [(z, span) for z, span, bar in zip(of_spans, spans, bars, strict=True) if z > bar]
        rest = int(_KEPT * (count - first))
        has_changed = (
            of_change > (_STILL_CHANGING if first else _EVIDENT) and rest >= _FEWEST_ROUNDS
        )
        if has_changed and all(of_change > z for z, _ in lasting):
            found = Diagnosis(carry_over or 0, count - rest)  # a change can feign a lag
        elif lasting:
            found = Diagnosis(max(lasting)[1][1], first)
        else:
            break
    return found


def spans_up_to(lags: int) -> list[Span]:
    """From the round itself on."""
    return list(pairwise([-1, *(lag for lag in LAGS if lag < lags), lags]))


def _untried(lags: int, count: int) -> list[Span]:
    """An effect may last through all the rounds up to a lag, or come only in the last of them."""
    reach = min(count // 2, LAGS[-1] if lags > 2 else LAGS[-2])  # the longest only if effects last
    longer = [lag for lag in LAGS if lags < lag <= reach]
    return sorted({(lags, lag) for lag in longer} | set(pairwise([lags, *longer])))


def _scores(fit: PersistentFit, timeline: Timeline, model: Diagnosis, spans: list[Span]) -> Floats:
    """Of each span of lags, and last of a change in time."""
    fitted = spans_up_to(model.carry_over)
    people = list(_people(fit, timeline, model.first_round, fitted + spans))
    if not people:
        return np.zeros(len(spans) + 1)
    # In a rollout, what one link does later cannot be told from that person's own course.
    switches = fit.switches
    return pooled_scores(people, len(fitted), switches.sum() > 2 * np.count_nonzero(switches))


def _people(
    fit: PersistentFit, timeline: Timeline, first: int, spans: list[Span]
) -> Iterator[Regression]:
    if not fit.posterior.priors:
        return
    posterior, rounds, residuals = fit.posterior, fit.rounds, fit.residuals()
    actions, _, places = timeline.whole()
    # The same rounds for everybody, since the test compares every two of them.
    any_used = np.flatnonzero(rounds.used.any(axis=1))
    tested = any_used[evenly_spaced(len(any_used), _MOST_ROUNDS)]
    telling = np.flatnonzero(rounds.used[tested].sum(axis=0) >= _FEWEST_ROUNDS)
    if not len(telling):
        return
    links_each = rounds.entries.widths.mean() / (posterior.lags + 1)
    most = _MOST_CELLS / (links_each * min(rounds.count, _MOST_ROUNDS))
    sample = evenly_spaced(len(telling), int(np.clip(most, _FEWEST_PEOPLE, _MOST_PEOPLE)))
    measured = np.flatnonzero(rounds.seen.any(axis=1) | (np.arange(rounds.count) == 0))
    unequal, untreated = _doubt_about_loadings(fit), rounds.persistence - 1
    usual = rounds.origins + posterior.bases()
    usual += untreated * np.bincount(rounds.entries.rows, posterior.effects, rounds.size)
    # Were a rare success taken for a high usual level, the treatments it won would seem a lag.
    typical, spread = usual[telling].mean(), usual[telling].std() if fit.is_coarse else np.inf
    for person in telling[sample]:
        at = tested[rounds.used[tested, person]]
        # The prior must weigh as little against a sample as against all rounds in the fit. Else
        # what the policy learned from the other rounds would look like a change.
        looser = np.sqrt(np.count_nonzero(rounds.used[:, person]) / len(at))
        own = rounds.entries_of(np.array([person]))[1]
        columns, noise = rounds.entries.columns[own], np.sqrt(posterior.noise[person])
        design = rounds.actions[np.ix_(at, columns)] - untreated
        precision = posterior.site_precision[own]
        unexpected = posterior.effects[own] - posterior.site_shift[own] / precision
        others = columns[(columns < rounds.size) & (columns != person)]
        treated = actions[:, [person, *others]] > 0
        # As in the fit, what lasts from the round before is taken off.
        before = measured[np.searchsorted(measured, at) - 1]
        regressors = _regressors(treated, places, first, first + np.r_[at, before], spans)
        # How much of the level this person feels is fitted too, and can pass for an effect.
        level = rounds.levels[at, rounds.groups[person]]
        explained = design @ unexpected + (rounds.loadings[person] - 1) * level
        yield Regression(
            at,
            (residuals[at, person] + explained + usual[person] - typical) / noise,
            np.c_[design / np.sqrt(precision), unequal * level] * looser / noise,
            regressors[: len(at)] - rounds.persistence * regressors[len(at) :],
            spread * looser / noise,
        )


def _doubt_about_loadings(fit: PersistentFit) -> float:
    """The standard deviation of how much people feel a level.

    The fit is slow to find such differences, and meanwhile they look like a change. So it is taken
    for larger than the fit has it, and for all but unknown where people's noise differs widely.
    But a level that many feel in reverse is itself a change, which it must not explain away.
    """
    loadings = fit.rounds.loadings
    is_level = np.mean(loadings < 0) < _MOST_IN_REVERSE
    found = np.sqrt(np.mean((loadings - 1) ** 2)) if is_level else 0.0
    return float(max(2 * found, 10 * np.var(fit.posterior.loudness)))


def _regressors(
    treated: Flags, places: Integers, first: int, at: Integers, spans: list[Span]
) -> Floats:
    """At these rounds: the treatments within each span, then those of the round times time."""
    places = places + LAGS[-1] + 1
    so_far = np.zeros((places[-1] + 1, treated.shape[1]), dtype=np.int32)
    so_far[places] = treated
    so_far = so_far.cumsum(axis=0, dtype=np.int32)
    lags = {lag for span in spans for lag in span}
    until = {lag: so_far.take(places[at] - lag - 1, axis=0) for lag in lags}
    within = [until[start] - until[end] for start, end in spans]
    time = (at - first) / (len(places) - first) - 0.5
    return np.stack([*within, treated[at] * time[:, None]], axis=1)
