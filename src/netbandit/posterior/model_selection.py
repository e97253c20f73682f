"""Choose how long a treatment's effects last, and since when they have been what they are now.

Starting from effects that come at once and never change, the flaw that the score test finds most
evident in the fit is mended, until none is left.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError
from netbandit.posterior import fitting
from netbandit.posterior.model import Model
from netbandit.posterior.panel import Panel
from netbandit.posterior.person_regressions import FEWEST_ROUNDS, Span, person_regressions
from netbandit.posterior.result import Fit
from netbandit.posterior.score_test import pooled_scores
from netbandit.posterior.support_regression import working_bytes

LAGS = (0, 1, 2, 5, 11, 20)  # the choices for the longest one
_EVIDENT = 3.1  # standard errors
# Less is asked for more of a flaw that was already found.
_STILL_LASTING = 1.5
_STILL_CHANGING = 1.0
_KEPT = 0.7  # of the rounds, each time that they still show a change
_MOST_BYTES_UNASKED = 8e9


def select_model(
    panel: Panel,
    simplest: Model,
    start: Fit | None = None,
    *,
    choose_lags: bool = True,
    evident_lag: float = _EVIDENT,
) -> Fit:
    """Return the fit of the simplest model in which the test finds no flaw.

    A lag counts from `evident_lag` standard errors on. Without `choose_lags`, those of the
    `simplest` model stay. `start` is as in `fitting.fit`.
    """
    fit = fitting.fit(panel, simplest, start)
    while panel.count - fit.model.first_round > FEWEST_ROUNDS:
        spans = _untried_spans(fit.model.carry_over, panel.count) if choose_lags else []
        mended = _mended(fit, simplest, spans, evident_lag)
        if mended is None:
            return fitting.counted_as_revisited(fit)
        if mended.carry_over > simplest.carry_over:
            _require_memory(fit, mended.carry_over)
        del fit  # the next one needs the room
        fit = fitting.fit(panel, mended)
    return fit


def spans_up_to(lags: int) -> list[Span]:
    """Divide the lags from zero to `lags` into the spans whose effects are tested together."""
    return list(pairwise([-1, *(lag for lag in LAGS if lag < lags), lags]))


def _untried_spans(lags: int, count: int) -> list[Span]:
    """List the spans beyond `lags`: all the rounds up to each choice, and only its last ones."""
    reach = min(count // 2, LAGS[-1] if lags > 2 else LAGS[-2])  # the longest only if effects last
    longer = [lag for lag in LAGS if lags < lag <= reach]
    return sorted({(lags, lag) for lag in longer} | set(pairwise([lags, *longer])))


def _mended(fit: Fit, simplest: Model, spans: list[Span], evident_lag: float) -> Model | None:
    """Return the model without the fit's most evident flaw, or None if it shows none."""
    model = fit.model
    count = fit.panel.count
    *span_scores, change_score = _scores(fit, spans)
    evident_spans = [
        (score, span)
        for score, span in zip(span_scores, spans, strict=True)
        if score > (_STILL_LASTING if model.carry_over and span == spans[0] else evident_lag)
    ]
    kept = int(_KEPT * (count - model.first_round))
    change_bar = _STILL_CHANGING if model.first_round else _EVIDENT
    has_changed = change_score > change_bar and kept >= FEWEST_ROUNDS
    if has_changed and all(change_score > score for score, _ in evident_spans):
        return replace(simplest, first_round=count - kept)  # a change can feign a lag
    if evident_spans:
        _, (_, longest_lag) = max(evident_spans)
        return replace(model, carry_over=longest_lag)
    return None


def _scores(fit: Fit, spans: list[Span]) -> Floats:
    """Test each of these spans of lags, and last a change of the effects over time."""
    fitted = spans_up_to(fit.model.carry_over)
    people = person_regressions(fit, fitted + spans)
    if not people:
        return np.zeros(len(spans) + 1)
    # In a rollout, what one link does later cannot be told from that person's own course.
    switches = fit.switches()
    return pooled_scores(people, len(fitted), switches.sum() > 2 * np.count_nonzero(switches))


def _require_memory(fit: Fit, lags: int) -> None:
    """Refuse to go on unasked with lags that could take too much memory."""
    layout = fit.sample.layout
    needed = working_bytes(layout.size, layout.links_per_person, lags)
    if needed > _MOST_BYTES_UNASKED:
        raise InputError(
            f"effects last up to {lags} more rounds, and fitting those could take "
            f"{needed / 1e9:,.0f} GB of memory; to go ahead, give --carry-over {lags} (in "
            f"Python, carry_over={lags})"
        )
