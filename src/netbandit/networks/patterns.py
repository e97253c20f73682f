"""Numbers the patterns of treatment around each person, in a network that is small enough."""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers

MOST_ENUMERATED = 16  # people, for whom every action can be tried


def every_action(size: int) -> Floats:
    return 2.0 * ((np.arange(2**size)[:, None] >> np.arange(size)) & 1) - 1


def patterns(support: csr_array, actions: Floats) -> Integers:
    """Rounds by people. Bit k says whether the k-th of those who affect the person is treated."""
    rows = np.repeat(np.arange(support.shape[0]), np.diff(support.indptr))
    bits = np.zeros(support.shape)
    bits[support.indices, rows] = 2.0 ** (np.arange(len(rows)) - support.indptr[rows])
    return ((actions > 0) @ bits).astype(np.int64)
