"""LinUCB's action by trying every vertex: exact, for a handful of people."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import kernel
from netbandit.solvers.ellipsoid import multiply_into

LARGEST_SIZE = 24


@kernel
def enumerate_action(inverse: Floats, estimate: Floats, radius: float, start: Floats) -> Floats:
    """Walk a Gray code over half the cube: a and -a have the same width."""
    size = len(start)
    action, direction = start.copy(), np.empty(size)
    multiply_into(inverse, action, direction)
    mean, width = (action * estimate).sum(), (action * direction).sum()
    best_action, best = action.copy(), -np.inf
    for visited in range(1, (1 << (size - 1)) + 1):
        value = abs(mean) + radius * np.sqrt(width)
        if value > best:
            best = value
            for j in range(size):
                best_action[j] = action[j] if mean >= 0 else -action[j]
        flip = 0
        while not (visited >> flip) & 1:
            flip += 1
        step = -2.0 * action[flip]
        mean += step * estimate[flip]
        width += 2.0 * step * direction[flip] + 4.0 * inverse[flip, flip]
        action[flip] += step
        for j in range(size):
            direction[j] += step * inverse[flip, j]
    return best_action
