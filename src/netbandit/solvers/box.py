"""Decide whether LinUCB's ellipsoid (x - h)'V(x - h) <= r^2 meets the box |x_j| <= bound."""

from typing import NamedTuple

import numpy as np

from netbandit.arrays import Floats
from netbandit.compiling import helper, kernel
from netbandit.solvers.cholesky import factor_in_place, solve_in_place

_MOST_EXCHANGES = 60
_ROUNDING = 1e-10


class Nearest(NamedTuple):
    """Nearest is the box's nearest point to h, in the metric of V."""

    point: Floats  # x
    normal: Floats  # w = V(h - x), zero wherever x is inside its bounds
    squared_distance: float


def nearest_in_box(inverse: Floats, estimate: Floats, bound: float, guess: Floats) -> Nearest:
    """Find the box's nearest point to the estimate h, by bounded least squares from V^-1 alone.

    It guesses which coordinates lie on which face, solves for the rest, and exchanges the wrong
    guesses. `guess` is an earlier normal, or zeros.
    """
    point = np.empty(len(estimate))
    normal = np.empty(len(estimate))
    if _exchange(inverse, estimate, float(bound), np.sign(guess), point, normal, _MOST_EXCHANGES):
        return Nearest(point, normal, float(normal @ (estimate - point)))
    return _by_least_distance(inverse, estimate, bound)


@kernel
def _exchange(
    inverse: Floats,
    estimate: Floats,
    bound: float,
    faces: Floats,
    point: Floats,
    normal: Floats,
    most_exchanges: int,
) -> bool:
    """Find the box's nearest point by exchanging guessed faces, and tell whether they settled.

    `faces` has +1 or -1 for a coordinate on that face, and 0 for one inside. The result goes into
    `point` and `normal`.
    """
    for _ in range(most_exchanges):
        _solve_on_faces(inverse, estimate, bound, faces, point, normal)
        furthest = 0.0
        for j in range(len(faces)):
            if faces[j] == 0:
                furthest = max(furthest, abs(point[j]) - bound)
        is_settled = True
        for j in range(len(faces)):
            beyond = abs(point[j]) - bound
            if normal[j] * faces[j] < 0:
                faces[j] = 0.0
                is_settled = False
            # Holding all that are outside at once overshoots, and often goes in circles.
            elif faces[j] == 0 and beyond > bound * _ROUNDING and beyond >= furthest / 2:
                faces[j] = np.sign(point[j])
                is_settled = False
        if is_settled:
            return True
    return False


@helper
def _solve_on_faces(
    inverse: Floats, estimate: Floats, bound: float, faces: Floats, point: Floats, normal: Floats
) -> None:
    """Fill in the nearest point that lies on these faces, and its normal."""
    active = np.flatnonzero(faces)
    block = np.empty((len(active), len(active)))
    excess = np.empty(len(active))
    for p in range(len(active)):
        excess[p] = estimate[active[p]] - bound * faces[active[p]]
        for q in range(p + 1):
            block[p, q] = inverse[np.uint64(active[p]), np.uint64(active[q])]
    factor_in_place(block, len(active), 0.0)
    solve_in_place(block, len(active), excess)
    for j in range(len(point)):
        point[j] = estimate[j]
        normal[j] = 0.0
    for p in range(len(active)):
        row = inverse[active[p]]
        weight = excess[p]
        normal[active[p]] = weight
        for j in range(len(point)):
            point[j] -= weight * row[j]


def _by_least_distance(inverse: Floats, estimate: Floats, bound: float) -> Nearest:
    """Find the nearest point by Lawson and Hanson's reduction to non-negative least squares.

    That is slower than exchanging faces, but it cannot cycle.
    """
    from scipy.optimize import nnls

    size = len(estimate)
    root = np.linalg.cholesky(inverse)
    # With x = h + root z, minimise |z|. Scaling z to about unit length keeps the residual large.
    scale = max(1.0, float(np.max((np.abs(estimate) - bound) / np.sqrt(inverse.diagonal()))))
    limits = np.concatenate([estimate - bound, -estimate - bound]) / scale
    system = np.vstack([np.hstack([-root.T, root.T]), limits])
    weights = nnls(system, np.eye(1, size + 1, size)[0], maxiter=100 * size)[0]
    normal = scale * (weights[:size] - weights[size:]) / (1 - limits @ weights)
    shift = inverse @ normal
    return Nearest(estimate - shift, normal, float(normal @ shift))
