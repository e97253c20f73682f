"""Draws a batch's moments from their exact distribution, without forming the outcomes.

With D = [A, 1], a person's noise e enters only through D'e, which is normal with covariance
D'D, and e'e, which is the part in the span of D plus an independent chi-square.
"""

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers, Words
from netbandit.compiling import kernel
from netbandit.estimation.bits import count_ones, unpack
from netbandit.estimation.moments import Moments


def draw_moments(
    effects: csr_array, treated: Words, rounds: int, rng: np.random.Generator
) -> Moments:
    size = len(treated)
    gram, sums = np.empty((size, size)), np.empty(size)
    _fill_gram(np.ascontiguousarray(treated.T), rounds, gram, sums)
    # A committed person's column is plus or minus the column of ones, which comes last in D.
    varied = np.flatnonzero(np.abs(sums) < rounds)
    slots, signs = np.full(size + 1, len(varied)), np.ones(size + 1, dtype=np.float32)
    slots[varied] = np.arange(len(varied))
    signs[:size][sums == -rounds] = -1
    if rounds <= len(varied):
        products, squares = _project_noise(treated[varied], rounds, size, rng)
    else:
        products, squares, position = _draw_projection(gram, sums, varied, rounds, rng)
        slots = position[slots]
    moments = Moments(rounds, sums, np.empty(size), gram, np.empty((size, size)), squares)
    _add_signal(
        effects.indptr.astype(np.int64), effects.indices.astype(np.int64), effects.data, gram, sums,
        products, slots, signs, moments.cross, moments.outcome_sums, moments.outcome_squares,
    )  # fmt: skip
    return moments


def _project_noise(
    treated: Words, rounds: int, size: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """With fewer rounds than columns, the noise itself is the smaller thing to draw."""
    design = np.ones((len(treated) + 1, rounds), dtype=np.float32)
    design[:-1] = 2 * unpack(treated, rounds).view(np.int8) - 1
    noise = rng.standard_normal((size, rounds), dtype=np.float32)
    return noise @ design.T, np.einsum("it,it->i", noise, noise).astype(float)


def _draw_projection(
    gram: Floats, sums: Floats, varied: Integers, rounds: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Integers]:
    """E'D with its columns in pivoted order, each e'e, and each column's place in that order."""
    size, width = len(gram), len(varied) + 1
    covariance = np.empty((width, width))
    covariance[:-1, :-1] = gram if len(varied) == size else gram[varied][:, varied]
    covariance[-1, :-1] = covariance[:-1, -1] = sums[varied]
    covariance[-1, -1] = rounds
    factor, order, rank, _ = lapack.dpstrf(
        covariance.T, tol=1e-9 * rounds, lower=True, overwrite_a=True
    )
    # Single precision errs by about 1e-7 of the noise, far below anything a run can resolve.
    normal = rng.standard_normal((size, width), dtype=np.float32)
    normal[:, rank:] = 0
    squares = np.einsum("ik,ik->i", normal, normal).astype(float)
    squares += 2 * rng.standard_gamma(max(rounds - rank, 0) / 2, size)
    products = blas.strmm(1.0, factor.astype(np.float32), normal.T, lower=True, overwrite_b=True)
    return products.T, squares, np.argsort(order)


@kernel
def _fill_gram(by_word: Words, rounds: int, gram: Floats, sums: Floats) -> None:
    words, size = by_word.shape
    unequal = np.empty(size, dtype=np.int64)
    for j in range(size):
        unequal[:] = 0
        ones = 0
        for word in range(words):
            mine = by_word[word, j]
            ones += count_ones(mine)
            for k in range(size):
                unequal[k] += count_ones(mine ^ by_word[word, k])
        sums[j] = 2 * ones - rounds
        for k in range(size):
            gram[j, k] = rounds - 2 * unequal[k]


@kernel
def _add_signal(
    starts: Integers, columns: Integers, effects: Floats, gram: Floats, sums: Floats,
    products: Floats, slots: Integers, signs: Floats,
    cross: Floats, outcome_sums: Floats, outcome_squares: Floats,
) -> None:  # fmt: skip
    """Y'A = X A'A + E'A, and y'y = x'A'y + x'A'e + e'e, given e'e in `outcome_squares`."""
    size = len(sums)
    for i in range(size):
        row = cross[i]
        for j in range(size):
            row[j] = signs[j] * products[i, np.uint64(slots[j])]
        outcome_sums[i] = products[i, slots[size]]
        for entry in range(starts[i], starts[i + 1]):
            outcome_sums[i] += effects[entry] * sums[columns[entry]]
            outcome_squares[i] += effects[entry] * row[columns[entry]]
        for entry in range(starts[i], starts[i + 1]):
            effect, source = effects[entry], gram[columns[entry]]
            for j in range(size):
                row[j] += effect * source[j]
        for entry in range(starts[i], starts[i + 1]):
            outcome_squares[i] += effects[entry] * row[columns[entry]]
