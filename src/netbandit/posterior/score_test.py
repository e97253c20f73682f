"""Test over all people at once whether further regressors would explain what a fit leaves.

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


class PersonRegression(NamedTuple):
    """A PersonRegression is one person's data, with a column for each link, their own first."""

    rounds: Integers
    outcomes: Floats  # less what the prior expects, in units of the noise
    fitted: Floats  # the fit's columns, scaled so that each effect's prior is standard normal
    regressors: Floats  # rounds by regressors by links: those that the fit has, then further ones
    intercept_sd: float  # of the prior on the outcome without any treatment


def pooled_scores(people: list[PersonRegression], fitted: int, with_spread: bool) -> Floats:
    """Give each regressor after the `fitted` ones a score that is standard normal by chance."""
    outcomes, by_link = zip(*map(_whitened, people), strict=True)
    # All people's observations are stacked, and these two say whose and when each is.
    rounds = np.unique(np.concatenate([person.rounds for person in people]), return_inverse=True)[1]
    owners = np.repeat(np.arange(len(people)), list(map(len, outcomes)))
    residuals, further = _partialled_out(np.concatenate(outcomes), by_link, fitted)
    scores = np.array([_score_of_mean(residuals, added, rounds, owners) for added in further])
    if not with_spread:
        return scores
    further_by_link = [regressors[:, fitted:] for regressors in by_link]
    return np.maximum(scores, _scores_of_spread(residuals, further_by_link, rounds, owners))


def _whitened(person: PersonRegression) -> tuple[Floats, Floats]:
    """Transform outcomes and regressors so that intercept, effects and noise together are white."""
    values = np.c_[person.outcomes, person.regressors.reshape(len(person.rounds), -1)]
    share = 1 - 1 / np.sqrt(1 + len(values) * person.intercept_sd**2)
    values -= share * values.mean(axis=0)
    centred = person.fitted - share * person.fitted.mean(axis=0)
    axes, strengths = principal_axes(centred)
    spreads = np.sqrt(1 + strengths)
    values -= axes / (spreads * (1 + spreads)) @ (axes.T @ values)  # divides each by its spread
    return values[:, 0], values[:, 1:].reshape(person.regressors.shape)


def _partialled_out(
    outcomes: Floats, by_link: tuple[Floats, ...], fitted: int
) -> tuple[Floats, Floats]:
    """Take the mean effects of the fitted regressors out of the outcomes and the further ones.

    Each regressor becomes two columns: the person's own, and the sum over their neighbours.
    """
    of_self = np.concatenate([regressors[..., 0] for regressors in by_link])
    of_neighbours = np.concatenate([regressors[..., 1:].sum(axis=2) for regressors in by_link])
    pooled = np.stack([of_self, of_neighbours], axis=2).reshape(len(of_self), -1)
    known, rest = np.hsplit(np.c_[pooled, outcomes], [2 * fitted])
    rest = rest - known @ np.linalg.lstsq(known, rest, rcond=1e-8)[0]
    return rest[:, -1], rest[:, :-1].reshape(len(rest), -1, 2).transpose(1, 0, 2)


def _score_of_mean(residuals: Floats, added: Floats, rounds: Integers, owners: Integers) -> float:
    """Make a Wald test with errors clustered by round, by person or not at all, the weakest one."""
    directions, strengths, _ = np.linalg.svd(added, full_matrices=False)
    directions = directions[:, strengths > 1e-3]
    rank = directions.shape[1]
    count = rounds.max() + 1
    if not 0 < rank < count:
        return 0.0
    slopes = residuals @ directions
    terms = directions * (residuals - directions @ slopes)[:, None]
    wald = np.inf
    for sums in (_cluster_sums(terms, rounds), _cluster_sums(terms, owners), terms):
        variance = sums.T @ sums + 1e-9 * np.eye(rank)
        wald = min(wald, slopes @ np.linalg.solve(variance, slopes))
    p_value = fdtrc(rank, count - rank, wald / rank * (count - rank) / count)
    return float(-ndtri(max(p_value, 1e-300)))


def _scores_of_spread(
    residuals: Floats, by_link: list[Floats], rounds: Integers, owners: Integers
) -> Floats:
    """Test by how far each link's evidence agrees from round to round.

    Where outcomes take a smooth course of their own, it also agrees for outcomes that are moved in
    time. That much is allowed for.
    """
    evidence = []
    placebo, by_chance = np.zeros((2, by_link[0].shape[1]))
    ends = np.cumsum(np.bincount(owners))[:-1]
    people = zip(by_link, np.split(residuals, ends), np.split(rounds, ends), strict=True)
    shape = len(placebo), rounds.max() + 1
    for regressors, their_residuals, their_rounds in people:
        evidence.append(np.zeros((*shape, regressors.shape[2])))
        evidence[-1][:, their_rounds] = regressors.transpose(1, 0, 2) * their_residuals[:, None]
        shifts = (_PLACEBO_SHIFTS * len(regressors)).astype(int)
        moved = their_residuals[np.arange(len(regressors)) - shifts[:, None]]
        placebo += np.sum(np.tensordot(moved, regressors, 1) ** 2, axis=(0, 2))
        by_chance += np.sum(moved**2, axis=0) @ np.einsum("tkj,tkj->tk", regressors, regressors)
    smoothness = np.maximum(placebo / np.maximum(by_chance, 1e-12), 1)
    terms = np.concatenate(evidence, axis=2)
    return np.array(list(map(_score_of_agreement, terms, smoothness)))


def _score_of_agreement(terms: Floats, smoothness: float) -> float:
    """Standardise the U-statistic that sums each link's products of two rounds' terms."""
    squares = np.einsum("tj,tj->t", terms, terms)
    excess = np.sum(terms.sum(axis=0) ** 2) / smoothness - squares.sum()
    if excess <= _SMALLEST_SPREAD * squares.sum():  # the usual case, which spares the product below
        return 0.0
    variance = 2 * (np.linalg.norm(terms @ terms.T) ** 2 - np.sum(squares**2))
    return float(excess / np.sqrt(variance)) if variance > 1e-9 else 0.0


def _cluster_sums(values: Floats, clusters: Integers) -> Floats:
    return np.column_stack([np.bincount(clusters, column) for column in values.T])
