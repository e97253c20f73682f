"""A regression of each outcome on its support, under a normal prior on each effect."""

from dataclasses import replace

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.compiling import kernel
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.solvers.cholesky import factor_in_place, solve_in_place


def ridge_by_row(
    layout: RowLayout, moments: RowMoments, penalty: float, intercept: bool
) -> tuple[Floats, Floats]:
    """Mean and variance of theta, under unit noise and a prior of N(0, 1 / penalty)."""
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
    mean, variance = (np.bincount(layout.columns, each, layout.size) for each in (means, variances))
    return mean.astype(float), variance.astype(float)


@kernel
def solve_rows(
    starts: Integers,
    block_starts: Integers,
    widest: int,
    moments: tuple[Floats, ...],
    noise: Floats,
    site_precision: Floats,
    site_shift: Floats,
    means: Floats,
    variances: Floats,
    residuals: Floats,
    lags: int,
    uncancelled: Floats,
) -> None:
    """`residuals` comes in as each outcome's centred sum of squares. With lags, `uncancelled`
    gets the variance of a link's total, over the sum of its parts' variances."""
    counts, outcome_sums, _, action_sums, cross, gram = moments
    factor, centred_cross = np.empty((widest, widest)), np.empty(widest)
    root, total = np.empty((widest, widest)), np.empty(widest)
    for row in range(len(counts)):
        first, last = starts[row], starts[row + 1]
        width, sums, mean = last - first, action_sums[first:last], means[first:last]
        block, weight = gram[block_starts[row] : block_starts[row + 1]], 1 / noise[row]
        for p in range(width):
            average = sums[p] / max(counts[row], 1.0)
            centred_cross[p] = cross[first + p] - average * outcome_sums[row]
            mean[p] = weight * centred_cross[p] + site_shift[first + p]
            for q in range(p + 1):
                factor[p, q] = weight * (block[p * width + q] - average * sums[q])
            factor[p, p] += site_precision[first + p]
        factor_in_place(factor, width, 0.0)
        solve_in_place(factor, width, mean)
        # The covariance is RR' for the upper triangle R = L'^-1, whose rows give the variances.
        for i in range(width):
            root[i, i] = 1 / factor[i, i]
            total[i] = root[i, i] * root[i, i]
            for p in range(i):
                value = 0.0
                for k in range(np.uint64(p), np.uint64(i)):
                    value -= factor[i, k] * root[p, k]
                root[p, i] = value * root[i, i]
                total[p] += root[p, i] * root[p, i]
        for p in range(width):
            # The normal equations give m'Gm without another product.
            pull = site_shift[first + p] - site_precision[first + p] * mean[p]
            residuals[row] -= mean[p] * (centred_cross[p] - noise[row] * pull)
            variances[first + p] = total[p]
        links = width // (lags + 1)
        for link in range(links if lags else 0):
            together = apart = 0.0
            for i in range(link, width):
                value = 0.0
                for p in range(link, i + 1, links):
                    value += root[p, i]
                together += value * value
            for p in range(link, width, links):
                apart += total[p]
            for p in range(link, width, links):
                uncancelled[first + p] = together / apart
