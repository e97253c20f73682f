"""These are the paper's regret bounds, for the support S, the horizon T and the sparsity s.

The lower bounds have explicit constants. The upper bounds are those on expected regret with
their open constant set to one, so they give a rate and not a guarantee.
"""

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Integers
from netbandit.networks.hard_instances import circulant_support


def column_sizes(support: csr_array) -> Integers:
    """Return rho, the number of people whom each person affects."""
    return np.bincount(support.indices, minlength=support.shape[1])


def row_sparsity(support: csr_array) -> int:
    """Return the least s that the support satisfies."""
    return int(np.diff(support.indptr).max())


def summed_lower_bound(support: csr_array, horizon: int, sparsity: float) -> float:
    """Return Theorem 1's bound, for any policy that sees only the sum of the outcomes."""
    rho = column_sizes(support)
    terms = np.minimum(np.sqrt(len(rho)) * (rho > 0), 2 * np.sqrt(horizon) * rho / sparsity)
    return float(np.sqrt(horizon) * terms.sum() / 16)


def individual_lower_bound(support: csr_array, horizon: int, sparsity: float) -> float:
    """Return Theorem 2's bound, for any policy at all, even one that knows the support."""
    rho = column_sizes(support)
    return float(np.minimum(np.sqrt(horizon * rho), 2 * horizon * rho / sparsity).sum() / 16)


def hard_instance_bound(instance: str, size: int, sparsity: float, horizon: int) -> float:
    """Return the lower bound that applies on the "summed" or the "individual" instance."""
    bound = summed_lower_bound if instance == "summed" else individual_lower_bound
    return bound(circulant_support(int(size), int(sparsity)), int(horizon), sparsity)


def worst_support_lower_bound(support: csr_array, horizon: int, sparsity: float) -> float:
    """Return Theorem 2's bound on the worst support of this size and sparsity."""
    return support.shape[0] * min(float(np.sqrt(sparsity * horizon)), 2 * horizon) / 16


def nse_fs_upper_bound(support: csr_array, horizon: int, sparsity: float) -> float:
    """Return the bound on NSE-FS's expected regret that follows from Theorem 3."""
    rho = column_sizes(support)
    log_term = np.log(16.0 * len(rho) ** 3 * horizon * sparsity * np.log2(max(horizon, 2)))
    return float(log_term * np.sqrt(horizon) * np.sqrt(rho).sum())


def nse_upper_bound(support: csr_array, horizon: int, sparsity: float) -> float:
    """Return the bound on NSE's expected regret that follows from Theorem 4."""
    rho = column_sizes(support)
    log_term = np.log(4.0 * len(rho) ** 2 * horizon * np.log2(max(horizon, 2)))
    return float(np.sqrt(horizon * log_term) * rho.sum())


def netc_upper_bound(support: csr_array, horizon: int, sparsity: float) -> float:
    """Return the bound on NETC's expected regret that follows from Theorem 5."""
    size = support.shape[0]
    return float(
        size * (sparsity * horizon) ** (2 / 3) * np.sqrt(2 * np.log(2.0 * size**2 * horizon))
    )


def theorem_bound(
    policy: str, size: int, sparsity: int, horizon: int, delta: float = 0.05
) -> float:
    """Return the expression of Theorem 3, 4 or 5, less its constant, for s entries a column.

    These hold with probability 1 - delta, and belong to the constants of the setting `theory`.
    """
    batches = np.log2(horizon)
    per_person = {
        "nse-fs": np.log(16 * size**2 * sparsity * batches / delta) * np.sqrt(horizon * sparsity),
        "nse": np.sqrt(horizon * np.log(4 * size**2 * batches**2 / delta)) * sparsity,
        "netc": (sparsity * horizon) ** (2 / 3) * np.sqrt(2 * np.log(2 * size**2 / delta)),
    }
    return float(size * per_person[policy])


def profile_bound(policy: str, size: int, sparsity: int, horizon: int, columns: int) -> float:
    """Return Theorem 3's or 4's expression when all entries lie within so many equal columns."""
    column_size = sparsity * size / columns
    ring = theorem_bound(policy, size, sparsity, horizon)
    return ring * columns / size * (column_size / sparsity) ** (0.5 if policy == "nse-fs" else 1)


def nse_bound_with_sparse_logarithm(size: int, sparsity: int, horizon: int, columns: int) -> float:
    """Return Theorem 4's expression, with ln(1 + d / rho^2) for its logarithm.

    That is the logarithm in the minimax error of a sparse vector's sum (Collier, Comminges and
    Tsybakov, 2017). It never exceeds the theorem's, but it grows with the number of columns, so a
    test of the slope against it is easier to pass.
    """
    column_size = sparsity * size / columns
    return float(size * sparsity * np.sqrt(horizon * np.log1p(size / column_size**2)))
