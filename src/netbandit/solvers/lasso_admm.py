"""The Lasso of every row at once, by ADMM: all rows share one design, so a step is a product."""

import warnings

import numpy as np
from scipy.linalg import lapack

from netbandit.arrays import Floats
from netbandit.compiling import kernel
from netbandit.solvers.roots import thin_root

_RELAXATION = 1.8
_STEPS_BETWEEN_CHECKS = 5
_MOST_STEPS = 20_000
_ROWS_AT_ONCE = 128  # so that the iterates stay in the processor's cache
_SINGLE_PRECISION_TOLERANCE = 1e-4


def lasso_admm(gram: Floats, cross: Floats, penalty: float, tolerance: float = 1e-3) -> Floats:
    """For each row c of `cross`, minimise x'Gx / 2 - c'x + penalty * |x|_1.

    Stops when the optimality conditions hold within `tolerance` times the penalty, as a
    root mean square over each row's entries.
    """
    size = len(gram)
    root = thin_root(gram)
    if not root.size:
        return np.zeros_like(cross)
    step = _step_size(gram, cross, penalty, rank=len(root))
    # Woodbury: step * (G + step I)^-1 = I - B'B, with B no taller than the rank of G.
    inner = np.linalg.cholesky(root @ root.T + step * np.eye(len(root)))
    basis = lapack.dtrtri(inner, lower=True)[0] @ root
    # Scaled to a threshold of one, so that single precision suits any unit of outcome.
    unit = penalty / step
    offset = (cross - cross @ basis.T @ basis) / penalty
    exact_enough = tolerance >= _SINGLE_PRECISION_TOLERANCE and np.abs(offset).max() < 1e3
    dtype = np.float32 if exact_enough else np.float64
    thin = 2 * len(root) < size
    factors = [basis.T, basis] if thin else [basis.T @ basis]
    factors = [np.ascontiguousarray(factor, dtype=dtype) for factor in factors]
    solution = np.empty_like(cross)
    for first in range(0, len(cross), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        solution[rows] = _iterate(offset[rows].astype(dtype), factors, tolerance)
    return solution * unit


def _step_size(gram: Floats, cross: Floats, penalty: float, rank: int) -> float:
    """Any positive value converges. With more people than rounds a smaller one is faster."""
    scale = float(gram.diagonal().mean())
    if rank == len(gram):
        return 0.8 * scale
    typical = float(np.sqrt(np.mean(np.square(cross[:_ROWS_AT_ONCE])))) or penalty
    return scale * min(1.0, 1.5 * penalty / typical)


def _iterate(offset: Floats, factors: list[Floats], tolerance: float) -> Floats:
    state, reflected = np.zeros_like(offset), np.zeros_like(offset)
    projected, residuals = np.zeros_like(offset), np.zeros(len(offset))
    for count in range(1, _MOST_STEPS + 1):
        _advance(state, reflected, projected, offset, residuals)
        if count % _STEPS_BETWEEN_CHECKS == 0 and residuals.max() <= tolerance**2:
            break
        inner = reflected @ factors[0] if len(factors) == 2 else reflected
        np.matmul(inner, factors[-1], out=projected)
    else:
        warnings.warn("the Lasso stopped short of its tolerance", RuntimeWarning, stacklevel=3)
    return state - np.clip(state, -1, 1)


@kernel
def _advance(
    state: Floats, reflected: Floats, projected: Floats, offset: Floats, residuals: Floats
) -> None:
    """One relaxed step. `state` is the sparse iterate plus the dual, which clipping separates."""
    real = state.dtype.type
    one, two, relaxation = real(1), real(2), real(_RELAXATION)
    for i in range(state.shape[0]):
        total = real(0)
        for j in range(state.shape[1]):
            gap = offset[i, j] - projected[i, j] - min(max(state[i, j], -one), one)
            moved = state[i, j] + relaxation * gap
            state[i, j] = moved
            reflected[i, j] = moved - two * min(max(moved, -one), one)
            total += gap * gap
        residuals[i] = total / state.shape[1]
