"""Draw a batch's moments from their exact distribution, without forming the outcomes.

With D = [A, 1], a person's noise e enters only through D'e, which is normal with covariance
D'D, and e'e, which is the part in the span of D plus an independent chi-square.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers, Words
from netbandit.compiling import kernel
from netbandit.estimation.bits import count_ones, unpack
from netbandit.estimation.condensed import CondensedRounds
from netbandit.estimation.moments import Moments
from netbandit.solvers.roots import thin_root


class _Design(NamedTuple):
    """D has a column for each person whose treatment varies, and last a column of ones."""

    varied: Words
    gram: Floats  # D'D
    design_column: Integers  # each person's column in D: a committed one's is that of ones,
    signs: Floats  # times this


def _design(treated: Words, rounds: int) -> _Design:
    """Build D'D from the packed actions, with one column for all people whose action is fixed."""
    ones = np.bitwise_count(treated).sum(axis=1, dtype=np.int64)
    varied = np.flatnonzero((ones > 0) & (ones < rounds))
    gram = np.empty((len(varied) + 1,) * 2)
    design_column = np.full(len(treated), len(varied))
    _fill_gram(np.ascontiguousarray(treated[varied].T), rounds, gram)
    gram[-1] = gram[:, -1] = np.append(2 * ones[varied] - rounds, rounds)
    design_column[varied] = np.arange(len(varied))
    return _Design(treated[varied], gram, design_column, np.where(ones, 1.0, -1.0))


def draw_moments(
    effects: csr_array, treated: Words, rounds: int, rng: np.random.Generator, noise_sd: float
) -> Moments:
    """Draw the Moments that these packed actions would give under the effects and normal noise."""
    size = len(treated)
    design = _design(treated, rounds)
    if rounds < len(design.gram):
        products, squares = _project_noise(design.varied, rounds, size, rng)
        pivot_index: Integers = np.arange(len(design.gram))
    else:
        products, squares, pivot_index = _draw_projection(design.gram, rounds, size, rng)
    if noise_sd != 1:  # in double precision, whose range holds any size
        products = noise_sd * products.astype(float)
        squares = noise_sd**2 * squares
    sums = design.signs * design.gram[-1, design.design_column]
    (gram, cross) = np.empty((2, size, size))
    moments = Moments(rounds, sums, np.empty(size), gram, cross, squares)
    _add_signal(
        effects.indptr.astype(np.int64),
        effects.indices.astype(np.int64),
        effects.data,
        *design[1:],
        products,
        pivot_index,
        gram,
        cross,
        moments.outcome_sums,
        squares,
    )
    return moments


def draw_condensed(
    effects: csr_array, treated: Words, rounds: int, rng: np.random.Generator, noise_sd: float
) -> CondensedRounds:
    """Draw a batch as a few condensed rows.

    Rotating the rounds leaves normal noise as it was, so any root of D'D serves as the rows.
    """
    size = len(treated)
    design = _design(treated, rounds)
    root = thin_root(design.gram)
    actions = root[:, design.design_column] * design.signs
    outcomes = (effects @ actions.T).T + noise_sd * rng.standard_normal((len(root), size))
    leftover = 2 * noise_sd**2 * rng.standard_gamma(max(rounds - len(root), 0) / 2, size)
    return CondensedRounds(rounds, actions, root[:, -1], outcomes, leftover)


def _project_noise(
    treated: Words, rounds: int, size: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Draw the noise E itself, and return E'D and each e'e. That is quicker with few rounds."""
    design = np.ones((len(treated) + 1, rounds), dtype=np.float32)
    design[:-1] = 2 * unpack(treated, rounds).view(np.int8) - 1
    noise = rng.standard_normal((size, rounds), dtype=np.float32)
    return noise @ design.T, np.einsum("it,it->i", noise, noise).astype(float)


def _draw_projection(
    gram: Floats, rounds: int, size: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Integers]:
    """Draw E'D with pivoted columns and each e'e, and return each column's pivoted index too."""
    factor, order, rank, _ = lapack.dpstrf(gram.T, tol=1e-9 * rounds, lower=True)
    # Single precision errs by about 1e-7 of the noise, far below anything a run can resolve.
    normal = rng.standard_normal((size, len(gram)), dtype=np.float32)
    normal[:, rank:] = 0
    squares = np.einsum("ik,ik->i", normal, normal).astype(float)
    squares += 2 * rng.standard_gamma(max(rounds - rank, 0) / 2, size)
    products = blas.strmm(1.0, factor.astype(np.float32), normal.T, lower=True, overwrite_b=True)
    return products.T, squares, np.argsort(order)


@kernel
def _fill_gram(by_word: Words, rounds: int, gram: Floats) -> None:
    """Write A'A into the top left of `gram`, from actions that are packed as words by people."""
    words, size = by_word.shape
    mismatches = np.empty(size, dtype=np.int64)
    for j in range(size):
        mismatches[:] = 0
        for word in range(words):
            bits = by_word[word, j]
            for k in range(j + 1):
                mismatches[k] += count_ones(bits ^ by_word[word, k])
        for k in range(j + 1):
            gram[j, k] = gram[k, j] = rounds - 2 * mismatches[k]


@kernel
def _add_signal(
    starts: Integers,
    columns: Integers,
    effects: Floats,
    design_gram: Floats,
    design_column: Integers,
    signs: Floats,
    products: Floats,
    pivot_index: Integers,
    gram: Floats,
    cross: Floats,
    outcome_sums: Floats,
    outcome_squares: Floats,
) -> None:
    """Fill the moments from Y'D = X A'D + E'D and y'y = x'A'y + x'A'e + e'e.

    `products` is E'D, and `outcome_squares` comes in as e'e.
    """
    row = np.empty(len(pivot_index))  # of Y'D
    for i in range(len(design_column)):
        for k in range(len(row)):
            row[k] = products[i, np.uint64(pivot_index[k])]
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            outcome_squares[i] += effects[entry] * signs[j] * row[design_column[j]]
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            effect = effects[entry] * signs[j]
            source = design_gram[design_column[j]]
            for k in range(len(row)):
                row[k] += effect * source[k]
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            outcome_squares[i] += effects[entry] * signs[j] * row[design_column[j]]
        outcome_sums[i] = row[-1]
        source = design_gram[design_column[i]]
        for j in range(len(design_column)):
            column = np.uint64(design_column[j])
            sign = signs[j]
            cross[i, j] = sign * row[column]
            gram[i, j] = signs[i] * sign * source[column]
