"""NSE-FS is the paper's Algorithm 1. The authors' April code had a ridge rule in its place."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.special import ndtri

from netbandit.arrays import Floats
from netbandit.basics.options import Options
from netbandit.estimation.condensed import CondensedRounds
from netbandit.estimation.moments import Moments
from netbandit.estimation.ridge import ridge_column_sums, ridge_from_few_rows
from netbandit.estimation.row_least_squares import fit_rows
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.policies.base import Count, Knowledge, Positive, Probability
from netbandit.policies.batched import Batch
from netbandit.policies.elimination import SuccessiveElimination

CONDENSED_FROM = 250  # people: with more, the ridge rule commits most of them within few rounds


@dataclass(frozen=True)
class NSEFSOptions(Options):
    rule: Literal["support", "ridge"] = "support"
    threshold_constant: Positive = 8.0  # support rule
    delta: Probability = 0.05  # in the threshold, or the level of the ridge rule's test
    smallest_batch: Count = 64  # shorter batches commit nobody
    first_regression_batch: Count | Literal["theory"] = 1  # m_0; earlier batches are the warm-up
    ridge: Positive = 1.0  # ridge rule


class NSEFS(SuccessiveElimination):
    knows = ("support",)
    Options = NSEFSOptions

    def __init__(
        self, knowledge: Knowledge, options: NSEFSOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.support = knowledge.need("support")
        self.column_sizes = np.bincount(self.support.indices, minlength=self.size)
        self.layout = RowLayout.of(self.support) if options.rule == "support" else None
        self.history: Any = None
        self.takes_condensed = options.rule == "ridge" and self.size >= CONDENSED_FROM

    def plan(self) -> Batch:
        """Plan the next doubling batch, which is learned from only if it can commit somebody."""
        rounds = self.next_batch_rounds
        if self.options.rule == "ridge":
            # The fit pools all rounds, so batches that cannot commit merge with the next.
            while (self.played + rounds + 2) // 2 < self.options.smallest_batch:
                rounds = 2 * (self.played + rounds) + 2 - self.played
        learns = rounds >= self.options.smallest_batch and bool(self.undecided.any())
        return self.explore_undecided(rounds, learns)

    def learn(self, moments: Any) -> None:
        if self.layout is None:
            self.learn_by_ridge(moments)
        else:
            self.learn_on_support(self.layout, moments)

    def learn_on_support(self, layout: RowLayout, moments: RowMoments) -> None:
        """Estimate theta from one batch and decide, as Algorithm 1 does.

        Batches before m_0 are its warm-up (lines 14 to 17), and later ones use least squares (lines
        31 to 34).
        """
        rounds = (self.played + 2) // 2
        tau = self.tau(rounds)
        entries: Floats
        if np.log2(rounds) < self.first_regression_batch():
            entries = moments.cross / rounds
            threshold = self.column_sizes * tau
        else:
            entries = fit_rows(layout, moments, self.undecided)
            threshold = np.sqrt(self.column_sizes) * tau
        self.decide(np.bincount(layout.columns, entries, self.size).astype(float), threshold)

    def tau(self, batch_rounds: int) -> float:
        """Return the threshold tau_m, which has the form of Theorem 3."""
        log_term = np.log(16 * self.size**2 * self.log2_horizon / self.options.delta)
        return self.options.threshold_constant * np.sqrt(log_term / batch_rounds)

    def learn_by_ridge(self, moments: Moments | CondensedRounds) -> None:
        """Fit all rounds so far, and commit those whose interval excludes zero, as in April."""
        if self.history is None:
            self.history = moments
        else:
            self.history += moments
        if isinstance(self.history, CondensedRounds) and len(self.history.ones) > self.size:
            self.history = self.history.moments()
        self.takes_condensed = isinstance(self.history, CondensedRounds)
        fit = ridge_from_few_rows if self.takes_condensed else ridge_column_sums
        theta, standard_error = fit(self.history, self.options.ridge)
        self.decide(theta, ndtri(1 - self.options.delta / 2) * standard_error)

    def first_regression_batch(self) -> int:
        """Return m_0, the first batch after the warm-up. Under "theory" it is that of Theorem 3."""
        if self.options.first_regression_batch != "theory":
            return self.options.first_regression_batch
        sparsity = max(1, int(np.diff(self.support.indptr).max()))
        log_term = math.log(8 * self.log2_horizon * self.size * sparsity / self.options.delta)
        batches = math.ceil(math.log2(self.horizon / 2 + 1))
        return min(math.ceil(math.log2(128 * sparsity * log_term)), batches)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        if options.rule == "ridge":
            slowdown = 5 if size < CONDENSED_FROM else 1
            return slowdown * super().seconds_per_run(options, size, row_width, horizon)
        return 2e-7 * size * row_width**2 * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        if options.rule == "ridge":
            return super().bytes_per_run(options, size, row_width)
        return 32.0 * size * (row_width + 3) ** 2
