"""Draw the effects X as in the paper's Section 5.1. X[i, j] is the effect of treating j on i."""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers


def random_support(size: int, sparsity: float, rng: np.random.Generator) -> csr_array:
    """Draw a support with the diagonal, and each other entry with probability sparsity / size."""
    cells = size * size
    chosen = rng.choice(cells, rng.binomial(cells, sparsity / size), replace=False, shuffle=False)
    return support_at(np.concatenate([chosen, np.arange(size) * (size + 1)]), size)


def support_at(cells: Integers, size: int) -> csr_array:
    """Return the support whose entries lie at `row * size + column`. Repeats are allowed."""
    cells = np.sort(cells)
    cells = cells[np.diff(cells, prepend=-1) > 0]
    starts = np.searchsorted(cells, np.arange(size + 1) * size)
    return csr_array((np.ones(len(cells), dtype=bool), cells % size, starts), shape=(size, size))


def draw_effects(
    support: csr_array, signal: float, weak_factor: float, rng: np.random.Generator
) -> csr_array:
    """Draw signal * Uniform(-1, 1) for each entry, times `weak_factor` with probability 1/2."""
    values = signal * rng.uniform(-1, 1, support.nnz)
    values[rng.random(support.nnz) < 0.5] *= weak_factor
    return on_support(support, values)


def on_support(support: csr_array, values: Floats) -> csr_array:
    """Return a matrix that has these values at the support's entries, in their stored order."""
    return csr_array((values, support.indices, support.indptr), shape=support.shape)


def misreport_links(
    support: csr_array, missing: float, false: float, rng: np.random.Generator
) -> csr_array:
    """Hide each link with probability `missing`; invent `false` times as many as there are."""
    size = support.shape[0]
    rows = np.repeat(np.arange(size), np.diff(support.indptr))
    cells = rows * size + support.indices
    is_link = rows != support.indices
    kept = cells[~is_link | (rng.random(len(cells)) >= missing)]
    absent = size * size - len(cells)
    ranks = rng.choice(absent, min(absent, round(false * is_link.sum())), replace=False)
    # The k-th absent cell lies after as many present cells as have at most k absent before them.
    invented = ranks + np.searchsorted(cells - np.arange(len(cells)), ranks, side="right")
    return support_at(np.concatenate([kept, invented]), size)
