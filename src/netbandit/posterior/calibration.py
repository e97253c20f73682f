"""How much wider the intervals must be, where noise is shared in ways that the fit leaves out.

The residuals show it. Made-up treatments should find no more in them than chance gives, and the
residuals of those whom one person affects should add up as independent ones do.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.posterior.levelled_fit import LevelledFit
from netbandit.posterior.rounds import Rounds, evenly_spaced

_MOST_PEOPLE, _MOST_ROUNDS, _PLACEBOS = 200, 1000, 20
_FEWEST_SPARE_ROUNDS = 8  # beyond a person's regressors
_BY_CHANCE = 1.15  # a smaller factor on the variance is taken for none


class Widening(NamedTuple):
    """Factors on the variance. Each is 1 where the model holds."""

    over_time: float = 1.0
    among_neighbours: float = 1.0

    @property
    def factor(self) -> float:
        """On an interval's width."""
        return float(np.sqrt(self.over_time * self.among_neighbours))


def widening(fit: LevelledFit) -> Widening:
    if not fit.posterior.priors or fit.rounds.count < _FEWEST_SPARE_ROUNDS:
        return Widening()
    residuals = fit.residuals()
    residuals *= fit.rounds.used / np.sqrt(fit.posterior.noise)
    shared = _among_neighbours(residuals, fit.rounds)
    # What the prior decides is not touched by any noise.
    shared = 1 + (shared - 1) * float(fit.posterior.reliance.mean()) if shared > _BY_CHANCE else 1.0
    return Widening(_over_time(residuals, fit.rounds), shared)


def _over_time(residuals: Floats, rounds: Rounds) -> float:
    """Other people's treatments are the placebos, since they stay put as long as the real ones.

    What the real ones leave of them changes faster, though. So their excess is taken to come from
    a random walk, and scaled to the slowness of the weights that estimate the real effects.
    """
    entries, placebos = rounds.entries, np.array(evenly_spaced(rounds.size, _PLACEBOS))
    found = expected = 0.0
    # Where people feel the level unequally, it is one of each person's regressors.
    level_scale = 1 / rounds.levels.std() if np.ptp(rounds.loadings) and rounds.levels.any() else 0
    of_placebos, of_real = np.zeros((2, 2))
    for person in evenly_spaced(rounds.size, _MOST_PEOPLE):
        at = np.flatnonzero(rounds.used[:, person])[-_MOST_ROUNDS:]
        columns = entries.columns[entries.firsts[person] :][: entries.widths[person]]
        if len(at) - len(columns) <= _FEWEST_SPARE_ROUNDS:
            continue
        level = rounds.levels[at, rounds.groups[person]] * level_scale
        design = np.c_[level, rounds.actions[np.ix_(at, columns)]]
        left = np.c_[residuals[at, person], rounds.actions[np.ix_(at, placebos)]]
        design, left = design - design.mean(axis=0), left - left.mean(axis=0)
        weights = np.linalg.pinv(design, rcond=1e-5)
        spare = len(at) - 1 - np.einsum("kt,tk->", weights, design)
        left = left - design @ (weights @ left)
        found += np.sum((left[:, 0] @ left[:, 1:]) ** 2)
        expected += np.sum(left[:, 1:] ** 2) * np.sum(left[:, 0] ** 2) / spare
        of_placebos += _slowness(left[:, 1:])
        of_real += _slowness(weights[1:].T / np.maximum(np.sum(weights[1:] ** 2, axis=1), 1e-12))
    if expected < 1e-6 or found < _BY_CHANCE * expected or not of_real.all():
        return 1.0
    return 1 + (found / expected - 1) * max(np.divide(*of_real) / np.divide(*of_placebos), 1)


def _slowness(weights: Floats) -> Floats:
    """The variance of the weighted sums under a random walk, and under fresh noise."""
    return np.array([np.sum(weights.cumsum(axis=0) ** 2), np.sum(weights**2)])


def _among_neighbours(residuals: Floats, rounds: Rounds) -> float:
    rows, columns = rounds.entries[:2]
    now = columns < rounds.size
    affected = csr_array((np.ones(now.sum()), (columns[now], rows[now])), (rounds.size,) * 2)
    affected = affected[evenly_spaced(rounds.size, _MOST_PEOPLE)]
    recent = residuals[-_MOST_ROUNDS:].T
    apart = np.sum(affected @ np.einsum("it,it->i", recent, recent))
    return float(np.sum((affected @ recent) ** 2) / apart) if apart else 1.0
