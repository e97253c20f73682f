"""LinUCB's action by local search: flip the best single person until no flip helps."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper, kernel
from netbandit.solvers.ellipsoid import multiply_into

# Early rounds have exact ties. Treating near-equal values as equal keeps rounding out of them.
TIE = 1e-9


@helper
def climb(
    inverse: Floats, estimate: Floats, radius: float, action: Floats, direction: Floats
) -> None:
    """Raise h'a + r sqrt(a'V^-1 a) in place. `direction` is V^-1 a, before and after."""
    size = len(action)
    values, diagonal = np.empty(size), np.empty(size)
    for j in range(size):
        diagonal[j] = inverse[j, j]
    while True:
        width = 0.0
        for j in range(size):
            width += action[j] * direction[j]
        for j in range(size):
            flipped_width = width + 4.0 * (diagonal[j] - action[j] * direction[j])
            values[j] = radius * np.sqrt(flipped_width) - 2.0 * action[j] * estimate[j]
        current = radius * np.sqrt(width)
        best = current
        for j in range(size):
            best = max(best, values[j])
        tie = TIE * (1.0 + abs(best))
        if best <= current + 2 * tie:
            return
        chosen = 0
        while values[chosen] < best - tie:
            chosen += 1
        step = -2.0 * action[chosen]
        action[chosen] += step
        for j in range(size):
            direction[j] += step * inverse[chosen, j]


@kernel
def search_action(inverse: Floats, estimate: Floats, radius: float, start: Floats) -> Floats:
    action, direction = start.copy(), np.empty(len(start))
    multiply_into(inverse, action, direction)
    climb(inverse, estimate, radius, action, direction)
    return action
