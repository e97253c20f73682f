"""NSE and NSE-FS play doubling batches, and treat a person at random until they are decided."""

from typing import Any

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.policies.base import Knowledge
from netbandit.policies.batched import Batch, BatchedPolicy


class SuccessiveElimination(BatchedPolicy):
    """The paper's Algorithms 1 and 2 share this loop. A subclass estimates theta."""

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
        """Return 2^m, the length of batch m, since the earlier ones hold 2^m - 2 rounds.

        This follows from T_m in line 3 of Algorithms 1 and 2.
        """
        return self.played + 2

    @property
    def log2_horizon(self) -> float:
        return max(1.0, float(np.log2(self.horizon)))

    def explore_undecided(self, rounds: int, learns: bool) -> Batch:
        """Plan a coin for each undecided person, and the sign of their estimate for all others.

        These are lines 4 to 13 of Algorithms 1 and 2, and lines 21 to 30 of Algorithm 1.
        """
        return Batch(rounds, np.where(self.undecided, 0.5, self.theta >= 0), learns)

    def decide(self, theta: Floats, threshold: Floats) -> None:
        """Commit the undecided people whose estimate passes their threshold.

        This is the update of U in lines 17 and 34 of Algorithm 1, and line 20 of Algorithm 2.
        """
        self.theta[self.undecided] = theta[self.undecided]
        self.has_estimate = True
        self.undecided &= np.abs(theta) <= threshold
