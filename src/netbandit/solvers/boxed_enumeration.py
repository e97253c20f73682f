"""LinUCB's action with the box on theta, by trying every vertex: exact, for a handful of people."""

from itertools import product

import numpy as np

from netbandit.arrays import Floats
from netbandit.solvers.box import nearest_in_box

LARGEST_BOXED_SIZE = 12


def enumerate_in_box(inverse: Floats, estimate: Floats, radius: float, bound: float) -> Floats:
    """The box must meet the ellipsoid. Either alone caps a value, so most actions are skipped."""
    actions = np.array(list(product((1.0, -1.0), repeat=len(estimate))))
    unboxed = actions @ estimate + radius * np.sqrt(((actions @ inverse) * actions).sum(axis=1))
    best_action, best = actions[0], -np.inf
    for index in np.argsort(-unboxed, kind="stable"):
        if min(unboxed[index], bound * len(estimate)) <= best:
            break
        value = value_in_box(inverse, estimate, radius, bound, actions[index])
        if value > best:
            best_action, best = actions[index], value
    return best_action


def value_in_box(
    inverse: Floats, estimate: Floats, radius: float, bound: float, action: Floats
) -> float:
    """The largest theta'a over the ellipsoid and the box.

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
