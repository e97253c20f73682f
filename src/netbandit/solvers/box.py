"""Does LinUCB's ellipsoid (x - h)'V(x - h) <= r^2 meet the box |x_j| <= bound?"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from netbandit.arrays import Floats

_MOST_EXCHANGES = 60
_ROUNDING = 1e-10


class Nearest(NamedTuple):
    """The box's nearest point to h, in the metric of V."""

    point: Floats  # x
    normal: Floats  # w = V(h - x), zero wherever x is inside its bounds
    squared_distance: float


def nearest_in_box(inverse: Floats, estimate: Floats, bound: float, guess: Floats) -> Nearest:
    """Bounded least squares from V^-1 alone. `guess` is an earlier normal, or zeros.

    Guess which coordinates lie on which face, solve for the rest, and exchange the wrong guesses.
    """
    faces = np.sign(guess)
    for _ in range(_MOST_EXCHANGES):
        held = np.flatnonzero(faces)
        normal, point = np.zeros(len(estimate)), estimate
        if len(held):
            rows, excess = inverse[held], estimate[held] - bound * faces[held]
            normal[held] = lapack.dposv(rows[:, held], excess)[1]
            point = estimate - normal[held] @ rows
        released = normal * faces < 0
        beyond = np.where(faces == 0, np.abs(point) - bound, 0)
        outside = beyond > bound * _ROUNDING
        if not (released.any() or outside.any()):
            return Nearest(point, normal, float(normal @ (estimate - point)))
        # Holding all that are outside at once overshoots, and often goes in circles.
        furthest = outside & (beyond >= beyond.max() / 2)
        faces = np.where(furthest, np.sign(point), faces * ~released)
    return _by_least_distance(inverse, estimate, bound)


def _by_least_distance(inverse: Floats, estimate: Floats, bound: float) -> Nearest:
    """Lawson and Hanson's reduction to non-negative least squares: slower, but it cannot cycle."""
    from scipy.optimize import nnls

    size, root = len(estimate), np.linalg.cholesky(inverse)
    # With x = h + root z, minimise |z|. Scaling z to about unit length keeps the residual large.
    scale = max(1.0, float(np.max((np.abs(estimate) - bound) / np.sqrt(inverse.diagonal()))))
    limits = np.concatenate([estimate - bound, -estimate - bound]) / scale
    system = np.vstack([np.hstack([-root.T, root.T]), limits])
    weights = nnls(system, np.eye(1, size + 1, size)[0], maxiter=100 * size)[0]
    normal = scale * (weights[:size] - weights[size:]) / (1 - limits @ weights)
    shift = inverse @ normal
    return Nearest(estimate - shift, normal, float(normal @ shift))
