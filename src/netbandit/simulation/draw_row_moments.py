"""Draws the moments on the support exactly, one small block a person, as draw_moments does."""

import numpy as np

from netbandit.arrays import Floats, Integers, Words
from netbandit.compiling import kernel
from netbandit.estimation.bits import pack
from netbandit.estimation.row_moments import RowLayout, RowMoments, add_action_block
from netbandit.solvers.cholesky import factor_in_place


def draw_row_moments(
    layout: RowLayout,
    effects: Floats,
    treated: Words,
    rounds: int,
    rng: np.random.Generator,
    noise_sd: float,
) -> RowMoments:
    """`effects` holds the true value of each entry of the layout, which must cover all of X."""
    moments = RowMoments.zeros(layout)
    moments.counts[:] = rounds
    normal = noise_sd * rng.standard_normal(len(effects) + layout.size)
    every_round = pack(np.ones((1, rounds), dtype=bool))[0]
    ranks = np.empty(layout.size, dtype=np.int64)
    _draw_rows(
        layout.starts,
        layout.columns,
        layout.block_starts,
        effects,
        treated,
        every_round,
        normal,
        moments.arrays(),
        layout.widest,
        ranks,
    )
    chi_squares = 2 * rng.standard_gamma(np.maximum(rounds - ranks, 0) / 2)
    moments.outcome_squares += noise_sd**2 * chi_squares
    return moments


@kernel
def _draw_rows(
    starts: Integers,
    columns: Integers,
    block_starts: Integers,
    effects: Floats,
    treated: Words,
    every_round: Words,
    normal: Floats,
    moments: tuple[Floats, ...],
    widest: int,
    ranks: Integers,
) -> None:
    counts, outcome_sums, outcome_squares, action_sums, cross, gram = moments
    factor = np.empty((widest, widest))
    for row in range(len(counts)):
        first, last, count = starts[row], starts[row + 1], counts[row]
        width, sums, truth = last - first, action_sums[first:last], effects[first:last]
        block = gram[block_starts[row] : block_starts[row + 1]]
        add_action_block(treated, every_round, columns[first:last], sums, block)
        for p in range(width):
            for q in range(p + 1):
                factor[p, q] = block[p * width + q] - sums[p] * sums[q] / count
        ranks[row] = 1 + factor_in_place(factor, width, 1e-7 * count)
        draws = normal[first + row : last + row + 1]
        noise_sum = draws[width] * np.sqrt(count)
        total, squares = noise_sum, draws[width] ** 2
        for p in range(width):
            noise, signal = noise_sum * sums[p] / count, 0.0
            for q in range(p + 1):
                noise += factor[p, q] * draws[q]
            for q in range(width):
                signal += block[p * width + q] * truth[q]
            cross[first + p] = signal + noise
            total += truth[p] * sums[p]
            squares += truth[p] * (signal + 2 * noise) + (draws[p] ** 2 if factor[p, p] else 0.0)
        outcome_sums[row], outcome_squares[row] = total, squares
