"""Build the effects for the tests of the paper's lower and upper bounds."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from netbandit.networks.effects import on_support, support_at


def circulant_support(size: int, sparsity: int) -> csr_array:
    """Return the support that has entry (i, j) where (j - i) mod d < s."""
    rows = np.arange(size)[:, None]
    return support_at((rows * size + (rows + np.arange(sparsity)) % size).ravel(), size)


def hard_effects(
    support: csr_array,
    horizon: int,
    feedback: Literal["summed", "individual"],
    rng: np.random.Generator,
) -> csr_array:
    """Draw the instance in the proof of Theorem 1 ("summed") or Theorem 2 ("individual").

    Column j is a random sign times Delta_j, which is just too small to learn in time.
    """
    size = support.shape[0]
    column_sizes = np.maximum(np.bincount(support.indices, minlength=size), 1)
    if feedback == "summed":
        gaps = np.sqrt(size / horizon) / (2 * column_sizes)
    else:
        gaps = 1 / (2 * np.sqrt(column_sizes * horizon))
    gaps = np.minimum(gaps, 1 / np.diff(support.indptr).max())
    return on_support(support, (gaps * rng.choice([-1.0, 1.0], size))[support.indices])


def equal_gap_effects(
    size: int, sparsity: int, gap: float, rng: np.random.Generator, columns: int | None = None
) -> csr_array:
    """Draw effects whose columns each have one random sign, and sum to `gap` in size.

    Every row has s entries. They lie within the first `columns`, which must divide the size. With
    all columns, the support is a ring.
    """
    columns = columns or size
    rows = np.arange(size)[:, None]
    support = support_at((rows * size + (rows + np.arange(sparsity)) % columns).ravel(), size)
    entry = gap / (sparsity * size // columns)
    return on_support(support, entry * rng.choice([-1.0, 1.0], size)[support.indices])
