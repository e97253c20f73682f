"""Thompson sampling that knows nothing of the network. It has no regret proof."""

from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError
from netbandit.estimation.moments import Moments
from netbandit.policies.base import Knowledge
from netbandit.policies.posterior_sampling import PosteriorSampling, ThompsonOptions
from netbandit.posterior.dense_posterior import DensePosterior
from netbandit.posterior.levelled_fit import LevelledFit


class Thompson(PosteriorSampling):
    knows = ("budget",)
    posterior: DensePosterior

    def __init__(
        self, knowledge: Knowledge, options: ThompsonOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.posterior = DensePosterior(self.size)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        if np.isnan(outcomes).any():
            raise InputError(
                "an outcome is missing. thompson fits everybody on the same rounds, so it needs "
                "them all: leave that round out, or give the network to thompson-fs, which "
                "takes missing outcomes"
            )
        super().observe(actions, outcomes)

    def new_fit(self) -> LevelledFit:
        return LevelledFit(self.posterior, levels=self.options.round_levels)

    def learn(self, moments: Moments) -> None:
        self.posterior.add(moments)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return (3e-5 * size**2 + 2e-8 * size**3) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return 300.0 * size**2
