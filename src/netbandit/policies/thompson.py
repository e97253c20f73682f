"""Thompson sampling that knows nothing of the network. It has no regret proof."""

from typing import Any

import numpy as np

from netbandit.estimation.dense_posterior import DensePosterior
from netbandit.estimation.moments import Moments
from netbandit.policies.base import Knowledge
from netbandit.policies.posterior_sampling import PosteriorSampling, ThompsonOptions


class Thompson(PosteriorSampling):
    posterior: DensePosterior

    def __init__(
        self, knowledge: Knowledge, options: ThompsonOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.posterior = DensePosterior(self.size)

    def learn(self, moments: Moments) -> None:
        self.posterior.add(moments)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return (3e-5 * size**2 + 2e-8 * size**3) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return 300.0 * size**2
