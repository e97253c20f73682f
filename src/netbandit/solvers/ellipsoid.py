"""Keep LinUCB's confidence ellipsoid up to date by rank-one updates."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper

# Positions in the vector of radius constants.
NORM_TERM, NOISE_SCALE, CONFIDENCE_TERM, USES_DETERMINANT, OVERALL_SCALE = range(5)


@helper
def radius_at(round_number: int, size: int, log_determinant: float, constants: Floats) -> float:
    """Return the confidence radius r_t. `log_determinant` is that of V over its starting value."""
    if constants[USES_DETERMINANT]:
        squared = log_determinant + constants[CONFIDENCE_TERM]
    else:
        squared = 2 * np.log(round_number + 1) + size * np.log((size + round_number + 1) / size)
    return constants[OVERALL_SCALE] * (
        constants[NORM_TERM] + constants[NOISE_SCALE] * np.sqrt(squared)
    )


@helper
def multiply_into(inverse: Floats, action: Floats, direction: Floats) -> None:
    """Write V^-1 a into `direction`.

    `inverse` is symmetric, so this adds up its rows, and an action's zeros cost nothing.
    """
    direction[:] = 0.0
    for i in range(len(inverse)):
        weight = action[i]
        if weight != 0.0:
            for j in range(len(action)):
                direction[j] += weight * inverse[i, j]


@helper
def dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for j in range(len(first)):
        total += first[j] * second[j]
    return total


@helper
def absorb(
    estimate: Floats, action: Floats, direction: Floats, outcome: float, update: Floats
) -> float:
    """Add one round to the ridge estimate, and return the rise of log det V.

    The caller must subtract the outer product of `update` from V^-1. `direction` must equal
    V^-1 a, and then still does.
    """
    width = max(dot(action, direction), 0.0)  # under a tiny ridge, rounding can turn it negative
    error = outcome - dot(action, estimate)
    shrink = 1.0 / (1.0 + width)
    root = np.sqrt(shrink)
    for j in range(len(action)):
        update[j] = root * direction[j]
    for j in range(len(action)):
        direction[j] *= shrink
        estimate[j] += direction[j] * error
    return np.log1p(width)


@helper
def subtract_outer(inverse: Floats, update: Floats) -> None:
    for i in range(len(update)):
        weight = update[i]
        for j in range(len(update)):
            inverse[i, j] -= weight * update[j]
