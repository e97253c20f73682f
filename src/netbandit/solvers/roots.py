"""A thin square root of a Gram matrix."""

import numpy as np
from scipy.linalg import lapack

from netbandit.arrays import Floats


def thin_root(gram: Floats) -> Floats:
    """R with R'R = G and as many rows as G has rank."""
    factor, order, rank, _ = lapack.dpstrf(gram, tol=1e-10 * gram.diagonal().max())
    root = np.empty((rank, len(gram)))
    root[:, order - 1] = np.triu(factor[:rank])
    return root
