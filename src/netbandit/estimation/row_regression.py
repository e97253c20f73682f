"""Regress each outcome on its support, under a normal prior on each effect."""

from dataclasses import replace

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.compiling import helper, kernel
from netbandit.estimation.row_moments import RowLayout, RowMoments, fill_normal_equations
from netbandit.solvers.cholesky import factor_in_place, solve_in_place


def ridge_by_row(
    layout: RowLayout, moments: RowMoments, penalty: float, intercept: bool
) -> tuple[Floats, Floats]:
    """Return theta's posterior mean and variance, for unit noise and a prior N(0, 1 / penalty)."""
    if not intercept:
        moments = replace(moments, action_sums=0 * moments.action_sums)
    shifts, means, variances = np.zeros((3, len(layout.columns)))
    solve_rows(
        layout.starts,
        layout.block_starts,
        layout.widest,
        moments.arrays(),
        np.ones(layout.size),
        shifts + penalty,
        shifts,
        means,
        variances,
        np.zeros(layout.size),
        0,
        np.empty(0),
    )
    mean, variance = (
        np.bincount(layout.columns, by_entry, layout.size) for by_entry in (means, variances)
    )
    return mean.astype(float), variance.astype(float)


@kernel
def solve_rows(
    starts: Integers,
    block_starts: Integers,
    widest: int,
    moments: tuple[Floats, ...],
    noise: Floats,
    prior_precision: Floats,
    prior_shift: Floats,
    means: Floats,
    variances: Floats,
    residuals: Floats,
    lags: int,
    uncancelled: Floats,
) -> None:
    """Fill in the posterior `means` and `variances` of every row's coefficients.

    Each coefficient's prior is given by its precision, and by its shift, which is its precision
    times its mean. `noise` has each row's variance. `residuals` comes in as each outcome's centred
    sum of squares, and leaves as that of its residuals. With lags, `uncancelled` gets the variance
    of a link's total over the sum of its parts' variances.
    """
    factor = np.empty((widest, widest))
    root = np.empty((widest, widest))
    centred_cross = np.empty(widest)
    row_variances = np.empty(widest)
    all_entries = np.arange(widest)
    for row in range(len(noise)):
        entries = slice(starts[row], starts[row + 1])
        mean = means[entries]
        weight = 1 / noise[row]
        fill_normal_equations(
            starts,
            block_starts,
            moments,
            row,
            all_entries[: len(mean)],
            weight,
            factor,
            centred_cross,
        )
        _solve_row(
            factor, centred_cross, weight, prior_precision[entries], prior_shift[entries], mean
        )
        _invert_factor(factor, root, row_variances[: len(mean)])
        for p, entry in enumerate(range(starts[row], starts[row + 1])):
            # The normal equations give m'Gm without another product.
            pull = prior_shift[entry] - prior_precision[entry] * mean[p]
            residuals[row] -= mean[p] * (centred_cross[p] - noise[row] * pull)
            variances[entry] = row_variances[p]
        if lags:
            _fill_uncancelled(root, variances[entries], lags, uncancelled[entries])


@helper
def _solve_row(
    matrix: Floats, cross: Floats, weight: float, precision: Floats, shift: Floats, mean: Floats
) -> None:
    """Add the prior to one row's equations and solve for `mean`. `matrix` becomes their factor."""
    for p in range(len(mean)):
        mean[p] = weight * cross[p] + shift[p]
        matrix[p, p] += precision[p]
    factor_in_place(matrix, len(mean), 0.0)
    solve_in_place(matrix, len(mean), mean)


@helper
def _invert_factor(factor: Floats, root: Floats, variances: Floats) -> None:
    """Write the upper triangle R = L'^-1 into `root`, and the diagonal of the covariance RR'."""
    for i in range(len(variances)):
        root[i, i] = 1 / factor[i, i]
        variances[i] = root[i, i] * root[i, i]
        for p in range(i):
            value = 0.0
            for k in range(np.uint64(p), np.uint64(i)):
                value -= factor[i, k] * root[p, k]
            root[p, i] = value * root[i, i]
            variances[p] += root[p, i] * root[p, i]


@helper
def _fill_uncancelled(root: Floats, variances: Floats, lags: int, uncancelled: Floats) -> None:
    """Write, for each link, the variance of its sum over lags divided by its lags' variances."""
    width = len(variances)
    links = width // (lags + 1)
    for link in range(links):
        together = apart = 0.0
        for i in range(link, width):
            value = 0.0
            for p in range(link, i + 1, links):
                value += root[p, i]
            together += value * value
        for p in range(link, width, links):
            apart += variances[p]
        for p in range(link, width, links):
            uncancelled[p] = together / apart
