"""Solve the Lasso of every row at once by ADMM. All rows share a design, so a step is a product."""

import warnings
from collections.abc import Iterator
from functools import reduce

import numpy as np
from scipy.linalg import lapack

from netbandit.arrays import Flags, Floats
from netbandit.compiling import kernel
from netbandit.solvers.roots import thin_root

_RELAXATION = 1.8
_STEPS_BETWEEN_CHECKS = 2
_UNSETTLED_SHARE = 0.015  # of the columns, whose sums may still be within one move of zero
_MOST_STEPS = 20_000
_ROWS_AT_ONCE = 128  # so that the iterates stay in the processor's cache
_SINGLE_PRECISION_TOLERANCE = 1e-4
_TOLERANCE_FOR_SIGNS = 3e-4  # in a sparse solution, one tiny entry can decide a sum's sign


def lasso_admm(gram: Floats, cross: Floats, penalty: float, tolerance: float = 1e-3) -> Floats:
    """Minimise x'Gx / 2 - c'x + penalty * |x|_1 for each row c of `cross`.

    It stops when the optimality conditions hold within `tolerance` times the penalty, as a
    root mean square over each row's entries.
    """
    *_, (solution, unit) = _iterates(gram, cross, penalty, tolerance)
    return unit * solution.astype(float)


def column_sum_signs(gram: Floats, cross: Floats, penalty: float) -> Flags:
    """Tell for each column of the Lasso solution whether it sums to zero or more.

    It stops once those signs are settled. Among hundreds of columns a few always sum to about
    zero. The data has next to nothing to say about those, so it does not wait for them.
    """
    sums = np.zeros(len(gram))
    for solution, _ in _iterates(gram, cross, penalty, _TOLERANCE_FOR_SIGNS):
        before = sums
        sums = solution.sum(axis=0, dtype=float)
        typical_move = np.sqrt(np.mean((sums - before) ** 2))
        if typical_move and np.mean(np.abs(sums) < typical_move) < _UNSETTLED_SHARE:
            break
    return sums >= 0


def _iterates(
    gram: Floats, cross: Floats, penalty: float, tolerance: float
) -> Iterator[tuple[Floats, float]]:
    """Yield ever better solutions, each with the factor that scales it. They share one array."""
    root = thin_root(gram)
    if not root.size:
        yield np.zeros_like(cross), 1.0
        return
    step = _step_size(gram, cross, penalty, rank=len(root))
    # Scaled to a threshold of one, so that single precision suits any unit of outcome.
    offset = cross / penalty
    exact_enough = tolerance >= _SINGLE_PRECISION_TOLERANCE and np.abs(offset).max() < 1e3
    offset = offset.astype(np.float32 if exact_enough else np.float64)
    factors = _woodbury_factors(root, step, offset.dtype)
    offset -= reduce(np.matmul, factors, offset)

    state, projected, solution = np.zeros((3, *offset.shape), dtype=offset.dtype)
    waiting = [slice(first, first + _ROWS_AT_ONCE) for first in range(0, len(cross), _ROWS_AT_ONCE)]
    for _ in range(_MOST_STEPS // _STEPS_BETWEEN_CHECKS):
        for rows in waiting.copy():
            if _take_steps(state[rows], projected[rows], offset[rows], factors) <= tolerance**2:
                waiting.remove(rows)
            np.subtract(state[rows], np.clip(state[rows], -1, 1), out=solution[rows])
        yield solution, penalty / step
        if not waiting:
            return
    warnings.warn("the Lasso stopped short of its tolerance", RuntimeWarning, stacklevel=3)


def _woodbury_factors(root: Floats, step: float, dtype: np.dtype) -> list[Floats]:
    """Return one or two matrices whose product is B'B, where step (G + step I)^-1 = I - B'B.

    B is no taller than the rank of G, so two thin factors are quicker where that rank is low.
    """
    rank, size = root.shape
    inner = np.linalg.cholesky(root @ root.T + step * np.eye(rank))
    basis = lapack.dtrtri(inner, lower=True)[0] @ root
    factors = [basis.T, basis] if 2 * rank < size else [basis.T @ basis]
    return [np.ascontiguousarray(factor, dtype=dtype) for factor in factors]


def _step_size(gram: Floats, cross: Floats, penalty: float, rank: int) -> float:
    """Choose ADMM's step size for speed. Any positive value converges.

    With more people than rounds, a dense solution wants a small one. A sparse solution wants a
    large one, or its smallest entries stay zero for long.
    """
    scale = float(gram.diagonal().mean())
    if rank == len(gram):
        return 0.8 * scale
    typical = float(np.sqrt(np.mean(np.square(cross[:_ROWS_AT_ONCE])))) or penalty
    return scale * min(len(gram) / rank, 1.5 * penalty / typical)


def _take_steps(state: Floats, projected: Floats, offset: Floats, factors: list[Floats]) -> float:
    """Take a few ADMM steps, and return the worst row's mean squared error in its optimality."""
    reflected = np.empty_like(offset)
    residuals = np.empty(len(offset))
    for _ in range(_STEPS_BETWEEN_CHECKS):
        _advance(state, reflected, projected, offset, residuals)
        np.matmul(reduce(np.matmul, factors[:-1], reflected), factors[-1], out=projected)
    return float(residuals.max())


@kernel
def _advance(
    state: Floats, reflected: Floats, projected: Floats, offset: Floats, residuals: Floats
) -> None:
    """Take one relaxed ADMM step in place.

    `state` is the sparse iterate plus the dual, which clipping separates.
    """
    real = state.dtype.type
    one = real(1)
    two = real(2)
    relaxation = real(_RELAXATION)
    for i in range(state.shape[0]):
        total = real(0)
        for j in range(state.shape[1]):
            gap = offset[i, j] - projected[i, j] - min(max(state[i, j], -one), one)
            moved = state[i, j] + relaxation * gap
            state[i, j] = moved
            reflected[i, j] = moved - two * min(max(moved, -one), one)
            total += gap * gap
        residuals[i] = total / state.shape[1]
