"""`thompson-plain` is textbook linear Thompson sampling, with unit noise and N(0, 1) priors."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr

from netbandit.arrays import Floats
from netbandit.basics.options import Options
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.estimation.row_regression import ridge_by_row
from netbandit.policies.base import Knowledge, Positive
from netbandit.policies.batched import Batch, BatchedPolicy, growing_batch


@dataclass(frozen=True)
class PlainThompsonOptions(Options):
    batch_share: Positive = 0.06  # of the rounds so far, between updates in a simulation


class PlainThompson(BatchedPolicy):
    knows = ("support", "budget")
    Options = PlainThompsonOptions
    layout: RowLayout
    learns_at_once = True

    def __init__(
        self, knowledge: Knowledge, options: PlainThompsonOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.horizon = knowledge.horizon
        self.layout = RowLayout.of(knowledge.need("support"))
        self.moments = RowMoments.zeros(self.layout)

    def plan(self) -> Batch:
        """Treat each person with the posterior probability that their theta is positive."""
        mean, variance = ridge_by_row(self.layout, self.moments, penalty=1.0, intercept=False)
        rounds = growing_batch(self.played, self.horizon, self.options.batch_share)
        spread = np.sqrt(np.maximum(variance, 1e-300))
        return Batch(rounds, ndtr(mean / spread), gains=partial(_draw_gains, mean, spread))

    def learn(self, moments: RowMoments) -> None:
        self.moments += moments

    def theta_estimate(self) -> Floats | None:
        """Return the posterior mean."""
        mean, _ = ridge_by_row(self.layout, self.moments, penalty=1.0, intercept=False)
        return mean if self.played else None

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        """Learn from real rounds at once, without waiting for a batch to fill."""
        self.learn(RowMoments.of(self.layout, actions, outcomes))
        self.played += len(actions)
        self.end_batch()

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return size * (1e-4 + 2e-6 * row_width**2) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return 32.0 * size * (row_width + 3) ** 2


def _draw_gains(mean: Floats, spread: Floats, rounds: int, rng: np.random.Generator) -> Floats:
    return rng.normal(mean, spread, (rounds, len(mean)))
