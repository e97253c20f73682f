"""LinUCB's action by local search: flip the best single person until no flip helps."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper, kernel
from netbandit.solvers.ellipsoid import dot, multiply_into

# Early rounds have exact ties. Treating near-equal values as equal keeps rounding out of them.
TIE = 1e-9
NOBODY = -1


@helper
def best_flip(
    diagonal: Floats, estimate: Floats, radius: float, action: Floats, direction: Floats,
    width: float, values: Floats,
) -> int:  # fmt: skip
    """Whose flip raises h'a + r sqrt(a'V^-1 a) most, or NOBODY.

    `diagonal` is that of V^-1, `direction` is V^-1 a, `width` is a'V^-1 a, `values` is scratch.
    """
    size = len(action)
    for j in range(size):
        flipped_width = width + 4.0 * (diagonal[j] - action[j] * direction[j])
        values[j] = radius * np.sqrt(flipped_width) - 2.0 * action[j] * estimate[j]
    current = radius * np.sqrt(width)
    best = current
    for j in range(size):  # a loop of its own, or neither is vectorised
        best = max(best, values[j])
    tie = TIE * (1.0 + abs(best))
    if best <= current + 2 * tie:
        return NOBODY
    chosen = size
    for j in range(size):
        chosen = min(chosen, j if values[j] >= best - tie else size)
    return chosen


@kernel
def search_action(inverse: Floats, estimate: Floats, radius: float, start: Floats) -> Floats:
    size = len(start)
    action, direction = start.copy(), np.empty(size)
    diagonal, values = np.empty(size), np.empty(size)
    for j in range(size):
        diagonal[j] = inverse[j, j]
    multiply_into(inverse, action, direction)
    while True:
        width = dot(action, direction)
        chosen = best_flip(diagonal, estimate, radius, action, direction, width, values)
        if chosen == NOBODY:
            return action
        action[chosen] = -action[chosen]
        for j in range(size):
            direction[j] += 2.0 * action[chosen] * inverse[chosen, j]
