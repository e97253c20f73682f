"""LinUCB's action by local search: flip the best single person until no flip helps."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper, kernel
from netbandit.solvers.ellipsoid import dot, multiply_into

# Early rounds have exact ties. Treating near-equal values as equal keeps rounding out of them.
TIE = 1e-9
NOBODY = -1
_MOST_FLIPS_EACH = 20  # never reached, unless a tiny ridge lets rounding send the search in circles
_INFINITY = 0x7FF0000000000000  # as bits; a NaN without a sign lies above it


@kernel
def search_action(inverse: Floats, estimate: Floats, radius: float, start: Floats) -> Floats:
    size = len(start)
    action, direction, diagonal = start.copy(), np.empty(size), np.empty(size)
    for j in range(size):
        diagonal[j] = inverse[j, j]
    multiply_into(inverse, action, direction)
    climb(inverse, inverse, 0, diagonal, estimate, radius, action, direction, np.empty(size))
    return action


@helper
def climb(
    inverse: Floats,
    held: Floats,
    count: int,
    diagonal: Floats,
    estimate: Floats,
    radius: float,
    action: Floats,
    direction: Floats,
    values: Floats,
) -> int:
    """Move `action` to a local optimum, keeping `direction` equal to V^-1 a; count the flips.

    V^-1 is `inverse` less the outer products of the first `count` rows of `held`.
    """
    width, flips = dot(action, direction), 0
    while flips < _MOST_FLIPS_EACH * len(action):
        chosen = _best_flip(diagonal, estimate, radius, action, direction, width, values)
        if chosen == NOBODY:
            return flips
        flips += 1
        width += 4.0 * (diagonal[chosen] - action[chosen] * direction[chosen])
        action[chosen] = -action[chosen]
        _add_row(inverse, held, count, chosen, 2.0 * action[chosen], direction)
    return flips


@helper
def _best_flip(
    diagonal: Floats,
    estimate: Floats,
    radius: float,
    action: Floats,
    direction: Floats,
    width: float,
    values: Floats,
) -> int:
    """Whose flip raises h'a + r sqrt(a'V^-1 a) most, or NOBODY.

    `diagonal` is that of V^-1, `direction` is V^-1 a, `width` is a'V^-1 a, `values` is scratch.
    """
    size = len(action)
    for j in range(size):
        flipped_width = width + 4.0 * (diagonal[j] - action[j] * direction[j])
        values[j] = radius * np.sqrt(max(flipped_width, 0.0)) - 2.0 * action[j] * estimate[j]
    current = radius * np.sqrt(max(width, 0.0))
    best = _largest(values)
    tie = TIE * (1.0 + best)
    if best <= current + 2 * tie:
        return NOBODY
    chosen, enough = size, _bits(best - tie)
    for j in range(size):
        chosen = min(chosen, j if _bits(values[j]) >= enough else size)
    return chosen if chosen < size else NOBODY


@helper
def _bits(value: float) -> int:
    """Positive floats sort as their bits do. A NaN counts as negative, whatever its sign."""
    bits = int(np.float64(value).view(np.int64))
    return bits if bits < _INFINITY else -1


@helper
def _largest(values: Floats) -> float:
    """Or zero. Only an integer maximum is vectorised."""
    bits = 0
    for j in range(len(values)):
        bits = max(bits, _bits(values[j]))
    return float(np.int64(bits).view(np.float64))


@helper
def _add_row(
    inverse: Floats, held: Floats, count: int, row: int, weight: float, direction: Floats
) -> None:
    for j in range(len(direction)):
        direction[j] += weight * inverse[row, j]
    for k in range(0, count, 4):  # rows past `count` are zero
        a, b = weight * held[k, row], weight * held[k + 1, row]
        c, d = weight * held[k + 2, row], weight * held[k + 3, row]
        for j in range(len(direction)):
            direction[j] -= (
                a * held[k, j] + b * held[k + 1, j] + c * held[k + 2, j] + d * held[k + 3, j]
            )
