"""Regress every outcome on all actions with a ridge, and return column sums with their errors."""

import numpy as np
from scipy.linalg import blas, lapack

from netbandit.arrays import Floats
from netbandit.estimation.condensed import CondensedRounds
from netbandit.estimation.moments import Moments


def ridge_column_sums(moments: Moments, ridge: float) -> tuple[Floats, Floats]:
    """Return estimates of theta from a ridge fit with intercept, and their standard errors.

    The variance is the diagonal of (G+kI)^-1 G (G+kI)^-1, with G the uncentred A'A and k the
    ridge, times the residual sum of squares of all outcomes over max(n - d, 1).
    """
    size = len(moments.gram)
    gram, cross, squares = moments.centred()
    gram.flat[:: size + 1] += ridge
    # Transposes are views in the column order that LAPACK works on without copying.
    factor = lapack.dpotrf(gram.T, lower=True, overwrite_a=True)[0]
    lower = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    inverse = lower + lower.T
    inverse.flat[:: size + 1] /= 2
    coefficients = blas.dgemm(1.0, inverse, cross.T).T
    residual = (
        squares.sum() - np.vdot(coefficients, cross) - ridge * np.vdot(coefficients, coefficients)
    )
    # Centring is a change of rank one, so the uncentred inverse follows by Sherman-Morrison.
    direction = inverse @ moments.action_sums
    direction /= np.sqrt(moments.count + direction @ moments.action_sums)
    inverse = blas.dger(-1.0, direction, direction, a=inverse.T, overwrite_a=True)
    sandwich = inverse.diagonal() - ridge * np.einsum("ij,ij->j", inverse, inverse)
    variance = np.maximum(sandwich * residual, 0) / max(moments.count - size, 1)
    return coefficients.sum(axis=0), np.sqrt(variance)


def ridge_from_few_rows(rounds: CondensedRounds, ridge: float) -> tuple[Floats, Floats]:
    """Return what `ridge_column_sums` does, more cheaply if there are fewer rows than people."""
    actions = rounds.actions
    unit = rounds.ones / np.sqrt(rounds.count)
    products = actions @ actions.T
    products.flat[:: len(unit) + 1] += ridge
    root = lapack.dtrtri(lapack.dpotrf(products, lower=True)[0], lower=True)[0]
    inverse = root.T @ root
    sandwich = np.square(inverse @ actions).sum(axis=0)
    direction = inverse @ unit  # an intercept is one more column, without a penalty
    inverse -= np.outer(direction, direction / (unit @ direction))
    weights = inverse @ rounds.outcomes
    residual = ridge**2 * np.vdot(weights, weights) + rounds.leftover.sum()
    variance = sandwich * residual / max(rounds.count - actions.shape[1], 1)
    return weights.sum(axis=1) @ actions, np.sqrt(variance)
