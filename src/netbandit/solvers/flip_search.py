"""Find LinUCB's action by local search: flip the best single person until no flip helps."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper, kernel
from netbandit.solvers.ellipsoid import dot, multiply_into

PENDING_UPDATES = 4  # of V^-1, that `climb` can allow for before they are applied
_LEAST_GAIN = 2e-9  # of the objective, so that rounding alone causes no flip
_LAST_BITS = 2**20 - 1  # room for a person's number, and under a billionth of a value
_MOST_FLIPS_EACH = 20  # never reached, unless a tiny ridge lets rounding send the search in circles
_INFINITY = 0x7FF0000000000000  # as bits; a NaN without a sign lies above it


@kernel
def search_action(inverse: Floats, estimate: Floats, radius: float, start: Floats) -> Floats:
    """Return a local optimum of LinUCB's objective, starting from the action `start`."""
    size = len(start)
    action = start.copy()
    direction = np.empty(size)
    diagonal = np.empty(size)
    for j in range(size):
        diagonal[j] = inverse[j, j]
    multiply_into(inverse, action, direction)
    climb(inverse, np.zeros((PENDING_UPDATES, size)), diagonal, estimate, radius, action, direction)
    return action


@helper
def climb(
    inverse: Floats,
    pending: Floats,
    diagonal: Floats,
    estimate: Floats,
    radius: float,
    action: Floats,
    direction: Floats,
) -> int:
    """Move `action` to a local optimum of h'a + r sqrt(a'V^-1 a), and count the flips.

    V^-1 is `inverse` less the outer products of the rows of `pending`, and `diagonal` is its own.
    `direction` is kept equal to V^-1 a. One pass over the people both brings it up to date with
    the last flip and finds the next, since the time goes to loading their numbers.
    """
    width = dot(action, direction)
    flips = 0
    last = 0
    step = 0.0
    while True:
        weights = (pending[0, last], pending[1, last], pending[2, last], pending[3, last])
        best = 0
        for j in range(len(action)):
            direction[j] += step * (inverse[last, j] - weighted_column(pending, weights, j))
            flipped_width = width + 4.0 * (diagonal[j] - action[j] * direction[j])
            value = radius * np.sqrt(max(flipped_width, 0.0)) - 2.0 * action[j] * estimate[j]
            best = max(best, _sort_key(value, j))
        largest = np.int64(best).view(np.float64)
        gain = largest - radius * np.sqrt(max(width, 0.0))
        if gain <= _LEAST_GAIN * (1.0 + largest) or flips == _MOST_FLIPS_EACH * len(action):
            return flips
        flips += 1
        last = _LAST_BITS - (best & _LAST_BITS)
        width += 4.0 * (diagonal[last] - action[last] * direction[last])
        action[last] = -action[last]
        step = 2.0 * action[last]


@helper
def weighted_column(pending: Floats, weights: tuple[float, ...], column: int) -> float:
    """Return a weighted sum down one column of the pending updates, unrolled to vectorise."""
    return (
        weights[0] * pending[0, column]
        + weights[1] * pending[1, column]
        + weights[2] * pending[2, column]
        + weights[3] * pending[3, column]
    )


@helper
def _sort_key(value: float, person: int) -> int:
    """Pack a value and its person into one integer that sorts as the value does.

    Only an integer maximum is vectorised, and positive floats sort as their bits do. The last bits
    make way for the person, so that the first of near-equal values wins. That keeps rounding out of
    the exact ties of early rounds. A NaN counts as negative, whatever its sign.
    """
    bits = int(np.float64(value).view(np.int64))
    return (bits | _LAST_BITS) - person if bits < _INFINITY else -1
