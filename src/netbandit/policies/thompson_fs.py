"""Thompson sampling that knows the support. It has no regret proof."""

from typing import Any

import numpy as np

from netbandit.estimation.row_moments import RowMoments
from netbandit.estimation.support_posterior import HUB_LINKS, SupportPosterior
from netbandit.policies.base import Knowledge
from netbandit.policies.posterior_sampling import PosteriorSampling, ThompsonOptions


class ThompsonFS(PosteriorSampling):
    knows = ("support",)
    posterior: SupportPosterior

    def __init__(
        self, knowledge: Knowledge, options: ThompsonOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.posterior = SupportPosterior(knowledge.need("support"))
        self.layout = self.posterior.layout
        self.needs_outcomes = bool(self.posterior.hubs)

    def learn(self, moments: RowMoments) -> None:
        self.posterior.add(moments)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return size * (2e-4 + 2e-6 * row_width**2) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return size * row_width * (24.0 * min(row_width, HUB_LINKS) + 200)
