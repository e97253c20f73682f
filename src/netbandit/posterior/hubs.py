"""Fit a person with very many links, whose rounds take less room than their A'A."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from netbandit.arrays import Floats, Integers

HUB_LINKS = 150  # a row with more is a hub


class HubSolution(NamedTuple):
    mean: Floats
    variance: Floats
    residual_squares: float
    total_variance: Floats  # of each link's total over its lags


@dataclass(frozen=True, eq=False)
class Hub:
    row: int
    columns: Integers
    entries: slice
    treatments: Any  # of those columns, in the rounds with an outcome
    outcomes: Floats

    @classmethod
    def empty(cls, row: int, columns: Integers, first_entry: int) -> "Hub":
        entries = slice(first_entry, first_entry + len(columns))
        return cls(row, columns, entries, np.empty((0, len(columns)), dtype=np.int8), np.empty(0))

    def with_rounds(self, treatments: Floats, outcomes: Floats) -> "Hub":
        seen = ~np.isnan(outcomes[:, self.row])
        new = treatments[:, self.columns][seen]
        compact = new.astype(np.int8 if (np.abs(new) == 1).all() else np.float32)
        return replace(
            self,
            treatments=np.concatenate([self.treatments, compact]),
            outcomes=np.concatenate([self.outcomes, outcomes[seen, self.row]]),
        )

    def solve(
        self, noise: float, site_precision: Floats, site_shift: Floats, lags: int
    ) -> HubSolution:
        """Solve a system of rounds or one of links, whichever is the smaller."""

        def by_link(values: Floats) -> Floats:
            return values.reshape(*values.shape[:-1], lags + 1, -1).sum(axis=-2)

        prior_mean = site_shift / site_precision
        prior_variance = 1 / site_precision
        rounds, links = self.treatments.shape
        if not rounds:
            return HubSolution(prior_mean, prior_variance, 0.0, by_link(prior_variance))
        design = self.treatments - self.treatments.mean(axis=0)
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
        return HubSolution(mean, variance, float(np.sum((target - design @ mean) ** 2)), totals)


def _squares(columns: Floats) -> Floats:
    return np.einsum("kj,kj->j", columns, columns)
