"""Uniformly random play is the yardstick for having learned nothing."""

from typing import Any

import numpy as np

from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy


class Uniform(BatchedPolicy):
    knows = ("budget",)

    def plan(self) -> Batch:
        return Batch(FOREVER, np.full(self.size, 0.5), learns=False)

    def learn(self, moments: Any) -> None:
        """Do nothing. It is never called, since no batch learns."""

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return 1e-3 + 2e-10 * size * horizon

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return 100.0 * size * row_width
