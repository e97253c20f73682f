"""`etc-ridge` is a rival that explores and commits, adapted from Agarwal and others (2024)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.basics.options import Options
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.estimation.row_regression import ridge_by_row
from netbandit.policies.base import Count, Knowledge, Positive
from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy


def usual_exploration(horizon: int) -> int:
    """Return floor(T^(2/3)). The small term keeps rounding from turning 1000^(2/3) into 99."""
    return int(horizon ** (2 / 3) + 1e-7)


@dataclass(frozen=True)
class ETCRidgeOptions(Options):
    exploration_rounds: Count | None = None  # floor(T^(2/3)) if unset
    ridge: Positive = 1.0


class ETCRidge(BatchedPolicy):
    knows = ("support", "budget")
    Options = ETCRidgeOptions
    layout: RowLayout

    def __init__(
        self, knowledge: Knowledge, options: ETCRidgeOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.layout = RowLayout.of(knowledge.need("support"))
        self.rounds = options.exploration_rounds or usual_exploration(knowledge.need("horizon"))
        self.theta: Floats | None = None

    def plan(self) -> Batch:
        """Explore at random, and then keep to the signs of the estimate."""
        if self.theta is None:
            return Batch(self.rounds, np.full(self.size, 0.5))
        theta = self.theta
        return Batch(
            FOREVER,
            (theta >= 0).astype(float),
            learns=False,
            gains=lambda rounds, _: np.tile(theta, (rounds, 1)),
        )

    def learn(self, moments: RowMoments) -> None:
        self.theta, _ = ridge_by_row(self.layout, moments, self.options.ridge, intercept=True)

    def theta_estimate(self) -> Floats | None:
        return None if self.theta is None else self.theta.copy()

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return 3e-8 * size * row_width**2 + 1e-10 * size * horizon

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return 32.0 * size * (row_width + 3) ** 2
