"""Fit each outcome by centred least squares on a chosen part of its support."""

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.compiling import kernel
from netbandit.estimation.row_moments import RowLayout, RowMoments, fill_normal_equations
from netbandit.solvers.cholesky import factor_in_place, solve_in_place


def fit_rows(layout: RowLayout, moments: RowMoments, included: Flags) -> Floats:
    """Return a coefficient for each entry of the support, or zero if its column is not included.

    A row with too few rounds to identify its coefficients gets those of least norm.
    """
    coefficients = np.zeros(len(layout.columns))
    singular = np.zeros(layout.size, dtype=bool)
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
        sums = moments.action_sums[entries[kept]]
        count = moments.counts[row]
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
    """Fill `coefficients` for each row of full rank, and flag the other rows in `singular`."""
    counts = moments[0]
    matrix = np.empty((widest, widest))
    vector = np.empty(widest)
    kept = np.empty(widest, dtype=np.int64)  # the indices within the row of its included entries
    for row in range(len(counts)):
        first = starts[row]
        width = 0
        for p in range(starts[row + 1] - first):
            if included[columns[first + p]]:
                kept[width] = p
                width += 1
        if counts[row] == 0:
            continue
        fill_normal_equations(starts, block_starts, moments, row, kept[:width], 1.0, matrix, vector)
        if width >= counts[row] or factor_in_place(matrix, width, 1e-7 * counts[row]) < width:
            singular[row] = True
            continue
        solve_in_place(matrix, width, vector)
        for p in range(width):
            coefficients[first + kept[p]] = vector[p]
