"""LinUCB's action by local search: flip the best single person until no flip helps."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper, kernel
from netbandit.solvers.ellipsoid import dot, multiply_into

HELD = 4  # updates of V^-1 that `climb` can allow for before they are applied
_LEAST_GAIN = 2e-9  # of the objective, so that rounding alone causes no flip
_LAST_BITS = 2**20 - 1  # room for a person's number, and under a billionth of a value
_MOST_FLIPS_EACH = 20  # never reached, unless a tiny ridge lets rounding send the search in circles
_INFINITY = 0x7FF0000000000000  # as bits; a NaN without a sign lies above it


@kernel
def search_action(inverse: Floats, estimate: Floats, radius: float, start: Floats) -> Floats:
    size = len(start)
    action, direction, diagonal = start.copy(), np.empty(size), np.empty(size)
    for j in range(size):
        diagonal[j] = inverse[j, j]
    multiply_into(inverse, action, direction)
    climb(inverse, np.zeros((HELD, size)), diagonal, estimate, radius, action, direction)
    return action


@helper
def climb(
    inverse: Floats,
    held: Floats,
    diagonal: Floats,
    estimate: Floats,
    radius: float,
    action: Floats,
    direction: Floats,
) -> int:
    """Move `action` to a local optimum of h'a + r sqrt(a'V^-1 a), and count the flips.

    V^-1 is `inverse` less the outer products of the rows of `held`, and `diagonal` is its own.
    `direction` is kept equal to V^-1 a. One pass over the people both brings it up to date with
    the last flip and finds the next, since the time goes to loading their numbers.
    """
    width, flips, last, step = dot(action, direction), 0, 0, 0.0
    while True:
        a, b, c, d = held[0, last], held[1, last], held[2, last], held[3, last]
        best = 0
        for j in range(len(action)):
            pending = a * held[0, j] + b * held[1, j] + c * held[2, j] + d * held[3, j]
            direction[j] += step * (inverse[last, j] - pending)
            flipped_width = width + 4.0 * (diagonal[j] - action[j] * direction[j])
            value = radius * np.sqrt(max(flipped_width, 0.0)) - 2.0 * action[j] * estimate[j]
            best = max(best, _ranked(value, j))
        largest = np.int64(best).view(np.float64)
        gain = largest - radius * np.sqrt(max(width, 0.0))
        if gain <= _LEAST_GAIN * (1.0 + largest) or flips == _MOST_FLIPS_EACH * len(action):
            return flips
        flips, last = flips + 1, _LAST_BITS - (best & _LAST_BITS)
        width += 4.0 * (diagonal[last] - action[last] * direction[last])
        action[last] = -action[last]
        step = 2.0 * action[last]


@helper
def _ranked(value: float, person: int) -> int:
    """Only an integer maximum is vectorised, and positive floats sort as their bits do.

    The last bits make way for the person, so that the first of near-equal values wins. That keeps
    rounding out of the exact ties of early rounds. A NaN counts as negative, whatever its sign.
    """
    bits = int(np.float64(value).view(np.int64))
    return (bits | _LAST_BITS) - person if bits < _INFINITY else -1
