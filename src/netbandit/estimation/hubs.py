"""A person with very many links, whose rounds take less room than their block of A'A."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from netbandit.arrays import Floats, Integers


class Hub:
    def __init__(self, row: int, columns: Integers, first_entry: int) -> None:
        self.row, self.columns = row, columns
        self.entries = slice(first_entry, first_entry + len(columns))
        self.actions = np.empty((0, len(columns)), dtype=np.int8)
        self.outcomes: Floats = np.empty(0)

    def add(self, actions: Floats, outcomes: Floats) -> None:
        seen = ~np.isnan(outcomes[:, self.row])
        new = actions[:, self.columns][seen]
        small = new.astype(np.int8 if (np.abs(new) == 1).all() else np.float32)
        self.actions = np.concatenate([self.actions, small])
        self.outcomes = np.concatenate([self.outcomes, outcomes[seen, self.row]])

    def solve(
        self, noise: float, site_precision: Floats, site_shift: Floats, lags: int = 0
    ) -> tuple[Floats, Floats, float, Floats]:
        """Means, variances, the residual sum of squares, and the variance of each link's total
        over its lags. By the smaller of two systems."""

        def by_link(values: Floats) -> Floats:
            return values.reshape(*values.shape[:-1], lags + 1, -1).sum(axis=-2)

        prior_mean, prior_variance = site_shift / site_precision, 1 / site_precision
        rounds, links = self.actions.shape
        if not rounds:
            return prior_mean, prior_variance, 0.0, by_link(prior_variance)
        design = self.actions - self.actions.mean(axis=0)
        target = self.outcomes - self.outcomes.mean()
        mean: Floats
        variance: Floats
        totals: Floats
        if rounds < links:
            weighted = design * prior_variance
            factor = cholesky(weighted @ design.T + noise * np.eye(rounds), lower=True)
            gain = solve_triangular(factor, weighted, lower=True)
            surprise = solve_triangular(factor, target - design @ prior_mean, lower=True)
            mean = prior_mean + surprise @ gain
            variance = prior_variance - _squares(gain)
            totals = by_link(prior_variance) - _squares(by_link(gain)) if lags else variance
        else:
            factor = cholesky(design.T @ design / noise + np.diag(site_precision), lower=True)
            root = solve_triangular(factor, np.eye(links), lower=True)
            mean = root.T @ (root @ (target @ design / noise + site_shift))
            variance = _squares(root)
            totals = _squares(by_link(root)) if lags else variance
        return mean, variance, float(np.sum((target - design @ mean) ** 2)), totals


def _squares(columns: Floats) -> Floats:
    return np.einsum("kj,kj->j", columns, columns)
