"""One test over all people, of whether further regressors would explain what a fit leaves.

It asks whether the further effects have a mean over all links, or a spread, as effects of both
signs do. It is a score test under the fit's own prior. With a looser one, a policy that goes on
treating those who were lucky at first would make their effects seem to fade.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, ndtri

from netbandit.arrays import Floats, Integers
from netbandit.solvers.roots import principal_axes

_SMALLEST_SPREAD = 0.25  # over what chance gives; less may come from noise that lasts a little
_PLACEBO_SHIFTS = np.array([0.3, 0.5, 0.7])  # of the rounds


class Regression(NamedTuple):
    """One person's. A regressor has a column for each link, the person's own first."""

    rounds: Integers
    outcomes: Floats  # less what the prior expects, in units of the noise
    fitted: Floats  # the fit's columns, scaled so that each effect's prior is standard normal
    regressors: Floats  # rounds by regressors by links: those that the fit has, then further ones
    usual_spread: float  # the prior's standard deviation of the level without any treatment


def pooled_scores(people: list[Regression], fitted: int, with_spread: bool) -> Floats:
    """For each regressor after the `fitted`, a score that is about standard normal by chance."""
    outcomes, by_link = zip(*map(_whitened, people), strict=True)
    rounds = np.unique(np.concatenate([each.rounds for each in people]), return_inverse=True)[1]
    persons = np.repeat(np.arange(len(people)), [len(each) for each in outcomes])
    own = np.concatenate([each[..., 0] for each in by_link])
    others = np.concatenate([each[..., 1:].sum(axis=2) for each in by_link])
    pooled = np.stack([own, others], axis=2).reshape(len(own), -1)
    table = np.c_[pooled, np.concatenate(outcomes)]
    known, rest = np.hsplit(table, [2 * fitted])
    rest = rest - known @ np.linalg.lstsq(known, rest, rcond=1e-8)[0]
    left, further = rest[:, -1], rest[:, :-1].reshape(len(rest), -1, 2).transpose(1, 0, 2)
    scores = np.array([_score_of_mean(left, each, rounds, persons) for each in further])
    if not with_spread:
        return scores
    links = [each[:, fitted:] for each in by_link]
    return np.maximum(scores, _scores_of_spread(left, links, rounds, persons))


def _whitened(person: Regression) -> tuple[Floats, Floats]:
    """So that the usual level, the fitted effects and the noise together are like fresh noise."""
    values = np.c_[person.outcomes, person.regressors.reshape(len(person.rounds), -1)]
    share = 1 - 1 / np.sqrt(1 + len(values) * person.usual_spread**2)
    values -= share * values.mean(axis=0)
    centred = person.fitted - share * person.fitted.mean(axis=0)
    axes, strengths = principal_axes(centred)
    spreads = np.sqrt(1 + strengths)
    values -= axes / (spreads * (1 + spreads)) @ (axes.T @ values)  # divides each by its spread
    return values[:, 0], values[:, 1:].reshape(person.regressors.shape)


def _score_of_mean(left: Floats, added: Floats, rounds: Integers, persons: Integers) -> float:
    """Errors may be shared within a round, or within a person. The most doubtful case counts."""
    directions, strengths, _ = np.linalg.svd(added, full_matrices=False)
    directions = directions[:, strengths > 1e-3]
    rank, count = directions.shape[1], rounds.max() + 1
    if not 0 < rank < count:
        return 0.0
    slopes = left @ directions
    terms, distance = directions * (left - directions @ slopes)[:, None], np.inf
    for sums in (_sums(terms, rounds), _sums(terms, persons), terms):
        variance = sums.T @ sums + 1e-9 * np.eye(rank)
        distance = min(distance, slopes @ np.linalg.solve(variance, slopes))
    chance = fdtrc(rank, count - rank, distance / rank * (count - rank) / count)
    return float(-ndtri(max(chance, 1e-300)))


def _scores_of_spread(
    left: Floats, links: list[Floats], rounds: Integers, persons: Integers
) -> Floats:
    """By how far each link's evidence agrees from round to round.

    Where outcomes take a smooth course of their own, it also agrees for outcomes that are moved in
    time. That much is allowed for.
    """
    evidence, (placebo, by_chance) = [], np.zeros((2, links[0].shape[1]))
    for person, regressors in enumerate(links):
        own = persons == person
        evidence.append(np.zeros((len(placebo), rounds.max() + 1, regressors.shape[2])))
        evidence[-1][:, rounds[own]] = regressors.transpose(1, 0, 2) * left[own, None]
        shifts = (_PLACEBO_SHIFTS * len(regressors)).astype(int)
        moved = left[own][np.arange(len(regressors)) - shifts[:, None]]
        placebo += np.sum(np.tensordot(moved, regressors, 1) ** 2, axis=(0, 2))
        by_chance += np.sum(moved**2, axis=0) @ np.einsum("tkj,tkj->tk", regressors, regressors)
    smoothness = np.maximum(placebo / np.maximum(by_chance, 1e-12), 1)
    terms = np.concatenate(evidence, axis=2)
    alone = np.einsum("ktj,ktj->kt", terms, terms)
    excess = np.sum(terms.sum(axis=1) ** 2, axis=1) / smoothness - alone.sum(axis=1)
    agreement = [np.linalg.norm(each @ each.T) ** 2 for each in terms]
    variance = 2 * (agreement - np.sum(alone**2, axis=1))
    is_real = (excess > _SMALLEST_SPREAD * alone.sum(axis=1)) & (variance > 1e-9)
    return np.where(is_real, excess / np.sqrt(np.maximum(variance, 1e-9)), 0.0)


def _sums(values: Floats, clusters: Integers) -> Floats:
    return np.column_stack([np.bincount(clusters, column) for column in values.T])
