"""Number the patterns of treatment around each person, in a small network."""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers

MOST_ENUMERATED = 16  # people, for whom every action can be tried


def every_action(size: int) -> Floats:
    """Return all 2^size actions, one a row."""
    return 2.0 * ((np.arange(2**size)[:, None] >> np.arange(size)) & 1) - 1


def patterns(support: csr_array, actions: Floats) -> Integers:
    """Return the number of each person's pattern of treatments, as rounds by people.

    Bit k of that number says whether the k-th of those who affect the person is treated.
    """
    rows = np.repeat(np.arange(support.shape[0]), np.diff(support.indptr))
    bits = np.zeros(support.shape)
    bits[support.indices, rows] = 2.0 ** (np.arange(len(rows)) - support.indptr[rows])
    return ((actions > 0) @ bits).astype(np.int64)
