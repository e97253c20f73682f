"""Compute thin square roots of Gram matrices."""

import numpy as np
from scipy.linalg import lapack

from netbandit.arrays import Floats


def thin_root(gram: Floats) -> Floats:
    """Return R with R'R = G, and with as many rows as G has rank."""
    factor, order, rank, _ = lapack.dpstrf(gram, tol=1e-10 * gram.diagonal().max())
    root = np.empty((rank, len(gram)))
    root[:, order - 1] = np.triu(factor[:rank])
    return root


def principal_axes(matrix: Floats) -> tuple[Floats, Floats]:
    """Return orthogonal columns P with PP' = MM', and their squared lengths.

    M may be a stack of matrices. This is several times quicker than a singular value decomposition.
    """
    rows, columns = matrix.shape[-2:]
    if rows < columns:
        squares, vectors = np.linalg.eigh(matrix @ matrix.mT)
        squares = np.maximum(squares, 0)
        return vectors * np.sqrt(squares[..., None, :]), squares
    squares, vectors = np.linalg.eigh(matrix.mT @ matrix)
    return matrix @ vectors, np.maximum(squares, 0)
