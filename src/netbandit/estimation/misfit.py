"""Tests of a history for what the model leaves out: a lag, a change in time, shared shocks.

Each gives a standard normal score if nothing is left out.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtr, ndtri

from netbandit.arrays import Floats
from netbandit.estimation.levelled_fit import LevelledFit
from netbandit.estimation.rounds import Rounds, evenly_spaced

# A sample is enough, and keeps a vast history from showing flaws too small to matter.
_MOST_PEOPLE, _MOST_ROUNDS = 300, 1000
_FEWEST_ROUNDS = 20
EVIDENT = 3.5  # standard errors
_HEAVIEST_TAILS = 5.0  # as kurtosis, which is 3 for normal noise
_SMALLEST_CORRELATION = 0.02


class Misfit(NamedTuple):
    lag: bool
    change: bool
    shared_shocks: bool


def misfit(fit: LevelledFit) -> Misfit:
    rounds = fit.rounds
    rounds.gather()
    if rounds.count < _FEWEST_ROUNDS or not fit.posterior.priors:
        return Misfit(False, False, False)
    scores = np.array(
        [_added_terms(rounds, each) for each in evenly_spaced(rounds.size, _MOST_PEOPLE)]
    )
    tested = np.maximum(np.isfinite(scores).sum(axis=0), 1)
    lag, change = np.nansum(scores, axis=0) / np.sqrt(tested)
    shared = _shared_shocks(fit)
    # The flaws feign each other: shared shocks tie people's scores together, and a lag shows as a
    # change, since treatments vary less and less.
    doubt = 2 if shared > EVIDENT else 1
    return Misfit(lag > doubt * EVIDENT, change > max(doubt * EVIDENT, lag), shared > EVIDENT)


def _added_terms(rounds: Rounds, person: int) -> list[float]:
    """F-tests of adding to a person's regression one more lag, or the treatments times time."""
    entries, at = rounds.entries, np.flatnonzero(rounds.used[:, person])
    columns = entries.columns[entries.firsts[person] :][: entries.widths[person]]
    oldest, present = columns[columns >= rounds.width - rounds.size], columns[columns < rounds.size]
    kept = np.array(evenly_spaced(len(at), _MOST_ROUNDS), dtype=int)[1:]  # the first has no lag
    if len(kept) < len(columns) + len(present) + 5:
        return [np.nan, np.nan]
    at, outcomes = at[kept], rounds.of_person(person)[kept]
    # To feel a level in reverse is to have changed, so the level must not explain that away.
    outcomes += min(rounds.loadings[person], 0) * rounds.levels[at, rounds.groups[person]]
    design = np.c_[np.ones(len(at)), rounds.actions[np.ix_(at, columns)]]
    earlier = rounds.actions[np.ix_(at - 1, oldest)]
    in_time = rounds.actions[np.ix_(at, present)] * (at / rounds.count - 0.5)[:, None]
    centred = outcomes - outcomes.mean()
    if np.mean(centred**4) > _HEAVIEST_TAILS * np.mean(centred**2) ** 2:
        return [np.nan, np.nan]  # a few rare events would decide the test
    left, rank = _least_squares(design, outcomes)
    scores = []
    for added in (earlier, in_time):
        still_left, wider = _least_squares(np.c_[design, added], outcomes)
        if wider == rank or still_left <= 1e-12 * (outcomes @ outcomes):
            scores.append(np.nan)
            continue
        ratio = max(left - still_left, 0) / (wider - rank) / (still_left / (len(at) - wider))
        scores.append(float(np.clip(ndtri(fdtr(wider - rank, len(at) - wider, ratio)), -3, 5)))
    return scores


def _least_squares(design: Floats, outcomes: Floats) -> tuple[float, int]:
    coefficients, _, rank, _ = np.linalg.lstsq(design, outcomes, rcond=1e-8)
    return float(np.sum((outcomes - design @ coefficients) ** 2)), int(rank)


def _shared_shocks(fit: LevelledFit) -> float:
    """Student's t, over the rounds, of the mean product of linked people's residuals."""
    rounds = fit.rounds
    rows, columns = rounds.entries[:2]
    links = np.flatnonzero((columns < rounds.size) & (rows != columns))
    if not len(links):
        return 0.0
    links = links[evenly_spaced(len(links), 20 * _MOST_PEOPLE)]
    at = evenly_spaced(rounds.count, _MOST_ROUNDS)
    scores = (fit.residuals() * rounds.used)[at] / np.sqrt(fit.posterior.noise)
    products = (scores[:, rows[links]] * scores[:, columns[links]]).mean(axis=1)
    if products.mean() < _SMALLEST_CORRELATION or not products.std():
        return 0.0
    return float(products.mean() / products.std(ddof=1) * np.sqrt(len(products)))
