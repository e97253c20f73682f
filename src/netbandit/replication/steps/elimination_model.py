"""Compute the expected regret of NSE and NSE-FS on one column, if estimates are exactly normal.

Rare wrong commitments decide which constants are best, so a search by simulation would need very
many runs. Here their chances are computed. Sizes are in standard errors of one entry's estimate.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from netbandit.arrays import Floats

_PER_OCTAVE = 8
_THRESHOLDS = 2 ** np.arange(-4, 6, 1 / 16)
_CUTOFFS = np.arange(0.5, 5.1, 0.5)
# A column's sum has its distribution on this grid.
_STEP = 0.05
_CELLS = 2**13

# To commit rightly and wrongly in one batch, by the column's sum and the threshold.
Chances = tuple[Floats, Floats]


class Best(NamedTuple):
    regret: float  # of one column, at the worst gap
    threshold: float  # tau
    cutoff: float
    gap: float


def best_for_nse(size: int, column_size: int, horizon: int, with_cutoff: bool = True) -> Best:
    """Return the threshold and the cut-off with which NSE's worst regret is least."""
    sums = _sums(horizon)
    plain = _normal_chances(sums, column_size * _THRESHOLDS, np.sqrt(size))
    candidates = [_minimax(plain, horizon, 0.0)]
    if not with_cutoff:
        return candidates[0]
    for cutoff in _CUTOFFS:
        chances = _cut_chances(sums, size, column_size, cutoff)
        candidates.append(_minimax(chances, horizon, cutoff))
    return min(candidates)


def best_for_nse_fs(column_size: int, horizon: int, smallest_batch: int) -> Best:
    """Return the threshold with which NSE-FS's worst regret is least."""
    root = np.sqrt(column_size)
    chances = _normal_chances(_sums(horizon), root * _THRESHOLDS, root)
    return _minimax(chances, horizon, 0.0, smallest_batch)


def _gaps(horizon: int) -> Floats:
    """Return a grid of gaps, from those too small to matter up to the 1 of Assumption 1."""
    return 2 ** (np.arange(-_PER_OCTAVE * round(np.log2(horizon) / 2), 1) / _PER_OCTAVE)


def _sums(horizon: int) -> Floats:
    """Return every gap times the root of every batch's length. All lie on the gaps' own grid."""
    gaps = _gaps(horizon)
    steps = len(gaps) + _PER_OCTAVE // 2 * horizon.bit_length()
    return gaps[0] * 2 ** (np.arange(steps) / _PER_OCTAVE)


def _normal_chances(sums: Floats, thresholds: Floats, spread: float) -> Chances:
    """Return the chances that a normal estimate passes each threshold rightly, and wrongly."""
    return ndtr((sums[:, None] - thresholds) / spread), ndtr((-sums[:, None] - thresholds) / spread)


def _cut_chances(sums: Floats, size: int, column_size: int, cutoff: float) -> Chances:
    """Return the same chances for the sum of a column's entries above the cut-off.

    That sum's distribution is found by convolving those of its entries.
    """
    middle = _CELLS // 2
    values = (np.arange(_CELLS) - middle) * _STEP

    def transform(means: Floats) -> NDArray[np.complexfloating]:
        mass = np.diff(ndtr(np.append(values, np.inf) - _STEP / 2 - means[:, None]), axis=1)
        dropped = np.abs(values) <= cutoff
        mass[:, middle] = mass[:, dropped].sum(axis=1)
        mass[:, dropped & (values != 0)] = 0
        return np.fft.rfft(np.fft.ifftshift(mass, axes=1))

    near = sums < values[-1] / 2  # larger ones are past every useful threshold
    product = transform(sums[near] / column_size) ** column_size
    product *= transform(np.zeros(1)) ** (size - column_size)
    below = np.fft.fftshift(np.fft.irfft(product), axes=1).clip(0).cumsum(axis=1)
    cells = np.minimum(column_size * _THRESHOLDS / _STEP, middle - 2).astype(int)
    right, wrong = _normal_chances(sums, column_size * _THRESHOLDS, np.sqrt(column_size))
    right[near] = 1 - below[:, middle + cells]
    wrong[near] = below[:, middle - cells - 1]
    return right, wrong


def _minimax(chances: Chances, horizon: int, cutoff: float, smallest_batch: int = 1) -> Best:
    """Return the threshold whose worst regret over the gaps is least.

    Its gap is that of the first peak. Any later one is made of events too rare to measure.
    """
    gaps = _gaps(horizon)
    undecided = np.ones((len(gaps), len(_THRESHOLDS)))
    rounds_lost = np.zeros_like(undecided)
    played = 0
    batch = 0
    while played < horizon:
        batch += 1
        rounds = min(2**batch, horizon - played)
        played += rounds
        right, wrong = (table[batch * _PER_OCTAVE // 2 :][: len(gaps)] for table in chances)
        if 2**batch < smallest_batch:
            right = wrong = np.zeros_like(right)
        rounds_lost += undecided * (rounds + 2 * wrong * (horizon - played))
        undecided *= 1 - right - wrong
    regret = gaps[:, None] * rounds_lost
    best = regret.max(axis=0).argmin()
    peak = np.argmax(np.diff(regret[:, best], append=0) < 0)
    return Best(regret[:, best].max(), _THRESHOLDS[best], cutoff, gaps[peak])
