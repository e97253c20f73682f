"""`thompson` is Thompson sampling that knows nothing of the network. It has no regret proof."""

from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError
from netbandit.policies.base import Knowledge
from netbandit.policies.posterior_sampling import PosteriorSampling, ThompsonOptions
from netbandit.posterior.model import Model


class Thompson(PosteriorSampling):
    knows = ("budget",)

    def __init__(
        self, knowledge: Knowledge, options: ThompsonOptions, rng: np.random.Generator
    ) -> None:
        model = Model(
            outliers="ignore",
            has_round_effects=options.round_levels,
            has_loadings=False,
            has_autocorrelation=False,
        )
        super().__init__(knowledge, options, rng, None, model)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        if np.isnan(outcomes).any():
            raise InputError(
                "an outcome is missing. thompson fits everybody on the same rounds, so it needs "
                "them all: leave that round out, or give the network to thompson-fs, which "
                "takes missing outcomes"
            )
        super().observe(actions, outcomes)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return (3e-5 * size**2 + 2e-8 * size**3) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return 300.0 * size**2
