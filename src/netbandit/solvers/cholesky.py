"""Factor and solve small blocks, for which a LAPACK call would cost more than the work."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper


@helper
def factor_in_place(matrix: Floats, width: int, negligible: float) -> int:
    """Overwrite the leading lower triangle with L, where LL' is the matrix; return the rank.

    A column that depends on earlier ones, its pivot at most `negligible`, becomes zero.
    """
    rank = 0
    for j in range(width):
        pivot = matrix[j, j]
        for k in range(j):
            pivot -= matrix[j, k] * matrix[j, k]
        scale = 0.0
        if pivot > negligible:
            rank += 1
            scale = 1.0 / np.sqrt(pivot)
        matrix[j, j] = pivot * scale
        for i in range(j + 1, width):
            value = matrix[i, j]
            for k in range(j):
                value -= matrix[i, k] * matrix[j, k]
            matrix[i, j] = value * scale
    return rank


@helper
def solve_in_place(factor: Floats, width: int, vector: Floats) -> None:
    """Overwrite b with the x that solves LL'x = b, for a factor of full rank."""
    for i in range(width):
        value = vector[i]
        for k in range(i):
            value -= factor[i, k] * vector[k]
        vector[i] = value / factor[i, i]
    for i in range(width - 1, -1, -1):
        value = vector[i] / factor[i, i]
        vector[i] = value
        for k in range(i):
            vector[k] -= factor[i, k] * value
