"""Centred least squares of each outcome on the chosen part of its support."""

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.compiling import kernel
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.solvers.cholesky import factor_in_place, solve_in_place


def fit_rows(layout: RowLayout, moments: RowMoments, included: Flags) -> Floats:
    """A coefficient per entry of the support; zero where the column is not `included`.

    A row with too few rounds to identify its coefficients gets those of least norm.
    """
    coefficients, singular = np.zeros(len(layout.columns)), np.zeros(layout.size, dtype=bool)
    _fit_regular_rows(
        layout.starts,
        layout.columns,
        layout.block_starts,
        layout.widest,
        moments.arrays(),
        included,
        coefficients,
        singular,
    )
    for row in np.flatnonzero(singular):
        entries = np.arange(layout.starts[row], layout.starts[row + 1])
        kept = included[layout.columns[entries]]
        block = moments.gram[layout.block_starts[row] : layout.block_starts[row + 1]]
        sums, count = moments.action_sums[entries[kept]], moments.counts[row]
        gram = block.reshape(len(entries), -1)[np.ix_(kept, kept)] - np.outer(sums, sums) / count
        cross = moments.cross[entries[kept]] - sums * moments.outcome_sums[row] / count
        coefficients[entries[kept]] = np.linalg.pinv(gram, rtol=1e-11, hermitian=True) @ cross
    return coefficients


@kernel
def _fit_regular_rows(
    starts: Integers,
    columns: Integers,
    block_starts: Integers,
    widest: int,
    moments: tuple[Floats, ...],
    included: Flags,
    coefficients: Floats,
    singular: Flags,
) -> None:
    counts, outcome_sums, _, action_sums, cross, gram = moments
    size = len(starts) - 1
    matrix, vector = np.empty((widest, widest)), np.empty(widest)
    kept = np.empty(widest, dtype=np.int64)
    for row in range(size):
        first, full_width, width = starts[row], starts[row + 1] - starts[row], 0
        for p in range(full_width):
            if included[columns[first + p]]:
                kept[width] = p
                width += 1
        if counts[row] == 0:
            continue
        for p in range(width):
            mean = action_sums[first + kept[p]] / counts[row]
            vector[p] = cross[first + kept[p]] - mean * outcome_sums[row]
            for q in range(p + 1):
                product = gram[block_starts[row] + kept[p] * full_width + kept[q]]
                matrix[p, q] = product - mean * action_sums[first + kept[q]]
        if width >= counts[row] or factor_in_place(matrix, width, 1e-7 * counts[row]) < width:
            singular[row] = True
            continue
        solve_in_place(matrix, width, vector)
        for p in range(width):
            coefficients[first + kept[p]] = vector[p]
