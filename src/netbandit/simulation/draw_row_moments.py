"""Draw the moments on the support exactly, one small block a person, as `draw_moments` does."""

import numpy as np

from netbandit.arrays import Floats, Integers, Words
from netbandit.compiling import helper, kernel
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
    """Draw the RowMoments that these packed actions would give under normal noise.

    `effects` holds the true value of each entry of the layout, which must cover all of X.
    """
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
    """Fill `moments` from the standard draws in `normal`, and `ranks` with each design's rank."""
    counts, outcome_sums, outcome_squares, action_sums, cross, gram = moments
    factor = np.empty((widest, widest))
    for row in range(len(counts)):
        entries = slice(starts[row], starts[row + 1])
        block = gram[block_starts[row] : block_starts[row + 1]]
        add_action_block(treated, every_round, columns[entries], action_sums[entries], block)
        ranks[row] = 1 + _factor_centred(block, action_sums[entries], counts[row], factor)
        outcome_sums[row], outcome_squares[row] = _draw_row(
            block,
            action_sums[entries],
            counts[row],
            factor,
            effects[entries],
            normal[entries.start + row : entries.stop + row + 1],
            cross[entries],
        )


@helper
def _factor_centred(block: Floats, sums: Floats, count: float, factor: Floats) -> int:
    """Write the Cholesky factor of one row's centred A'A, and return its rank."""
    width = len(sums)
    for p in range(width):
        for q in range(p + 1):
            factor[p, q] = block[p * width + q] - sums[p] * sums[q] / count
    return factor_in_place(factor, width, 1e-7 * count)


@helper
def _draw_row(
    block: Floats,
    sums: Floats,
    count: float,
    factor: Floats,
    effects: Floats,
    draws: Floats,
    cross: Floats,
) -> tuple[float, float]:
    """Fill one person's `cross`, and return the sum of their outcomes and that of the squares.

    The squares leave out the noise that lies outside the span of the design.
    """
    width = len(sums)
    noise_sum = draws[width] * np.sqrt(count)
    total = noise_sum
    squares = draws[width] ** 2
    for p in range(width):
        noise = noise_sum * sums[p] / count
        signal = 0.0
        for q in range(p + 1):
            noise += factor[p, q] * draws[q]
        for q in range(width):
            signal += block[p * width + q] * effects[q]
        cross[p] = signal + noise
        total += effects[p] * sums[p]
        squares += effects[p] * (signal + 2 * noise) + (draws[p] ** 2 if factor[p, p] else 0.0)
    return total, squares
