"""What NSE and NSE-FS share: doubling batches, and random play until a person is decided."""

from typing import Any

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.policies.base import Knowledge
from netbandit.policies.batched import Batch, BatchedPolicy


class SuccessiveElimination(BatchedPolicy):
    def __init__(self, knowledge: Knowledge, options: Any, rng: np.random.Generator) -> None:
        super().__init__(knowledge, options, rng)
        self.horizon: int = knowledge.need("horizon")
        self.undecided: Flags = np.ones(self.size, dtype=bool)  # U
        self.theta: Floats = np.zeros(self.size)
        self.has_estimate = False

    def theta_estimate(self) -> Floats | None:
        """Return each person's estimate from the batch that decided them, or else from the last."""
        return self.theta.copy() if self.has_estimate else None

    @property
    def next_batch_rounds(self) -> int:
        """2^m, since the batches before it hold 2^m - 2 rounds."""
        return self.played + 2

    @property
    def log2_horizon(self) -> float:
        return max(1.0, float(np.log2(self.horizon)))

    def explore_undecided(self, rounds: int, learns: bool) -> Batch:
        return Batch(rounds, np.where(self.undecided, 0.5, self.theta >= 0), learns)

    def decide(self, theta: Floats, threshold: Floats) -> None:
        """Commit the undecided whose estimate passes their threshold."""
        self.theta[self.undecided] = theta[self.undecided]
        self.has_estimate = True
        self.undecided &= np.abs(theta) <= threshold
