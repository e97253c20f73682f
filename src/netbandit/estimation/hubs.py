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
        self.actions = np.concatenate(
            [self.actions, actions[:, self.columns][seen].astype(np.int8)]
        )
        self.outcomes = np.concatenate([self.outcomes, outcomes[seen, self.row]])

    def solve(
        self, noise: float, site_precision: Floats, site_shift: Floats
    ) -> tuple[Floats, Floats, float]:
        """Means, variances and the residual sum of squares, by the smaller of two systems."""
        prior_mean, prior_variance = site_shift / site_precision, 1 / site_precision
        rounds, links = self.actions.shape
        if not rounds:
            return prior_mean, prior_variance, 0.0
        design = self.actions - self.actions.mean(axis=0)
        target = self.outcomes - self.outcomes.mean()
        if rounds < links:
            weighted = design * prior_variance
            factor = cholesky(weighted @ design.T + noise * np.eye(rounds), lower=True)
            gain = solve_triangular(factor, weighted, lower=True)
            surprise = solve_triangular(factor, target - design @ prior_mean, lower=True)
            mean = prior_mean + surprise @ gain
            variance = prior_variance - np.einsum("tj,tj->j", gain, gain)
        else:
            factor = cholesky(design.T @ design / noise + np.diag(site_precision), lower=True)
            root = solve_triangular(factor, np.eye(links), lower=True)
            mean = root.T @ (root @ (target @ design / noise + site_shift))
            variance = np.einsum("kj,kj->j", root, root)
        return mean, variance, float(np.sum((target - design @ mean) ** 2))
