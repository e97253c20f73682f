"""Draws a batch's moments from their exact distribution, without forming the outcomes.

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
    slots: Integers  # each person's column in D: a committed one's is that of ones,
    signs: Floats  # times this


def _design(treated: Words, rounds: int) -> _Design:
    ones = np.bitwise_count(treated).sum(axis=1, dtype=np.int64)
    varied = np.flatnonzero((ones > 0) & (ones < rounds))
    gram, slots = np.empty((len(varied) + 1,) * 2), np.full(len(treated), len(varied))
    _fill_gram(np.ascontiguousarray(treated[varied].T), rounds, gram)
    gram[-1] = gram[:, -1] = np.append(2 * ones[varied] - rounds, rounds)
    slots[varied] = np.arange(len(varied))
    return _Design(treated[varied], gram, slots, np.where(ones, 1.0, -1.0))


def draw_moments(
    effects: csr_array, treated: Words, rounds: int, rng: np.random.Generator, noise_sd: float
) -> Moments:
    size, design = len(treated), _design(treated, rounds)
    if rounds < len(design.gram):
        products, squares = _project_noise(design.varied, rounds, size, rng)
        places: Integers = np.arange(len(design.gram))
    else:
        products, squares, places = _draw_projection(design.gram, rounds, size, rng)
    if noise_sd != 1:  # in double precision, whose range holds any size
        products, squares = noise_sd * products.astype(float), noise_sd**2 * squares
    sums, (gram, cross) = design.signs * design.gram[-1, design.slots], np.empty((2, size, size))
    moments = Moments(rounds, sums, np.empty(size), gram, cross, squares)
    _add_signal(
        effects.indptr.astype(np.int64),
        effects.indices.astype(np.int64),
        effects.data,
        *design[1:],
        products,
        places,
        gram,
        cross,
        moments.outcome_sums,
        squares,
    )
    return moments


def draw_condensed(
    effects: csr_array, treated: Words, rounds: int, rng: np.random.Generator, noise_sd: float
) -> CondensedRounds:
    """Rotating the rounds leaves normal noise as it was, so any root of D'D serves as the rows."""
    size, design = len(treated), _design(treated, rounds)
    root = thin_root(design.gram)
    actions = root[:, design.slots] * design.signs
    outcomes = (effects @ actions.T).T + noise_sd * rng.standard_normal((len(root), size))
    leftover = 2 * noise_sd**2 * rng.standard_gamma(max(rounds - len(root), 0) / 2, size)
    return CondensedRounds(rounds, actions, root[:, -1], outcomes, leftover)


def _project_noise(
    treated: Words, rounds: int, size: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """With fewer rounds than columns, the noise itself is the smaller thing to draw."""
    design = np.ones((len(treated) + 1, rounds), dtype=np.float32)
    design[:-1] = 2 * unpack(treated, rounds).view(np.int8) - 1
    noise = rng.standard_normal((size, rounds), dtype=np.float32)
    return noise @ design.T, np.einsum("it,it->i", noise, noise).astype(float)


def _draw_projection(
    gram: Floats, rounds: int, size: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Integers]:
    """E'D with its columns in pivoted order, each e'e, and each column's place in that order."""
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
    words, size = by_word.shape
    unequal = np.empty(size, dtype=np.int64)
    for j in range(size):
        unequal[:] = 0
        for word in range(words):
            mine = by_word[word, j]
            for k in range(j + 1):
                unequal[k] += count_ones(mine ^ by_word[word, k])
        for k in range(j + 1):
            gram[j, k] = gram[k, j] = rounds - 2 * unequal[k]


@kernel
def _add_signal(
    starts: Integers,
    columns: Integers,
    effects: Floats,
    design_gram: Floats,
    slots: Integers,
    signs: Floats,
    products: Floats,
    places: Integers,
    gram: Floats,
    cross: Floats,
    outcome_sums: Floats,
    outcome_squares: Floats,
) -> None:
    """Y'D = X A'D + E'D, and y'y = x'A'y + x'A'e + e'e, given e'e in `outcome_squares`."""
    width = len(places)
    row = np.empty(width)
    for i in range(len(slots)):
        for k in range(width):
            row[k] = products[i, np.uint64(places[k])]
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            outcome_squares[i] += effects[entry] * signs[j] * row[slots[j]]
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            effect, source = effects[entry] * signs[j], design_gram[slots[j]]
            for k in range(width):
                row[k] += effect * source[k]
        for entry in range(starts[i], starts[i + 1]):
            j = columns[entry]
            outcome_squares[i] += effects[entry] * signs[j] * row[slots[j]]
        outcome_sums[i], source = row[width - 1], design_gram[slots[i]]
        for j in range(len(slots)):
            slot = np.uint64(slots[j])
            cross[i, j], gram[i, j] = signs[j] * row[slot], signs[i] * signs[j] * source[slot]
