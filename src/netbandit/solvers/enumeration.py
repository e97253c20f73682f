"""Find LinUCB's exact action by trying every vertex, which suits only a handful of people."""

from itertools import product

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import kernel
from netbandit.solvers.box import nearest_in_box
from netbandit.solvers.ellipsoid import multiply_into

LARGEST_SIZE = 24
LARGEST_BOXED_SIZE = 12


@kernel
def enumerate_action(inverse: Floats, estimate: Floats, radius: float, start: Floats) -> Floats:
    """Return the best action, by a Gray code over half the cube: a and -a have the same width."""
    size = len(start)
    action = start.copy()
    direction = np.empty(size)
    multiply_into(inverse, action, direction)
    mean = (action * estimate).sum()
    width = (action * direction).sum()
    best_action = action.copy()
    best = -np.inf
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


def enumerate_in_box(inverse: Floats, estimate: Floats, radius: float, bound: float) -> Floats:
    """Return the best action when theta must also lie in the box, which must meet the ellipsoid.

    Either set alone caps an action's value, so most actions are skipped.
    """
    actions = np.array(list(product((1.0, -1.0), repeat=len(estimate))))
    unboxed = actions @ estimate + radius * np.sqrt(((actions @ inverse) * actions).sum(axis=1))
    best_action = actions[0]
    best = -np.inf
    for index in np.argsort(-unboxed, kind="stable"):
        if min(unboxed[index], bound * len(estimate)) <= best:
            break
        value = value_in_box(inverse, estimate, radius, bound, actions[index])
        if value > best:
            best_action = actions[index]
            best = value
    return best_action


def value_in_box(
    inverse: Floats, estimate: Floats, radius: float, bound: float, action: Floats
) -> float:
    """Return the largest theta'a over the ellipsoid and the box.

    By Lagrange, theta is the box's nearest point to h + s V^-1 a, for the step s that puts it on
    the ellipsoid's surface.
    """
    from scipy.optimize import brentq

    direction = inverse @ action
    step = radius / float(np.sqrt(action @ direction))
    if np.abs(estimate + step * direction).max() <= bound:
        return float(action @ (estimate + step * direction))
    design = np.linalg.inv(inverse)

    def theta(step: float) -> Floats:
        return nearest_in_box(inverse, estimate + step * direction, bound, 0 * action).point

    def excess(point: Floats) -> float:
        return float((point - estimate) @ design @ (point - estimate) - radius**2)

    if excess(bound * action) <= 0:
        return bound * len(action)
    if excess(theta(0)) >= 0:  # they only touch
        return float(action @ theta(0))
    while excess(theta(step)) < 0:
        step *= 2
    return float(action @ theta(brentq(lambda step: excess(theta(step)), 0, step, rtol=1e-9)))
