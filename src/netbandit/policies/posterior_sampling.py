"""What the Thompson policies share: treat a person if a draw of their total effect is positive."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from annotated_types import Ge, Le
from scipy.special import ndtr, ndtri

from netbandit.arrays import Floats
from netbandit.errors import InputError
from netbandit.estimation.posterior import Posterior
from netbandit.policies.base import Knowledge, PolicyOptions, Positive
from netbandit.policies.batched import Batch, BatchedPolicy

_SWEEPS_FROM_AFAR = 30  # at the start, and when the data has more than doubled since the last fit
_MOST_BATCHES = 640  # keeps the first batches from being single rounds in a long simulation
_ROUNDS_AHEAD = 10  # assumed for each round played, when there is no horizon
_WORTH_OF_LEARNING = 0.3


@dataclass(frozen=True)
class ThompsonOptions(PolicyOptions):
    spread: Positive = 0.8  # scales the posterior's standard deviation in a draw
    sharpness: Annotated[float, Ge(1), Le(4)] = 2.0  # above 1, a likely sign is doubted less
    batch_share: Positive = 0.06  # of the rounds so far, between updates in a simulation


class Estimates(NamedTuple):
    """The change in the total outcome from treating a person rather than not: 2 theta_j."""

    effect: Floats
    lower: Floats
    upper: Floats


class PosteriorSampling(BatchedPolicy):
    Options = ThompsonOptions
    posterior: Posterior

    def __init__(
        self, knowledge: Knowledge, options: ThompsonOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.horizon = knowledge.horizon
        self._fitted_rounds = 0
        self._first_outcomes: Floats = np.full(self.size, np.nan)

    @abstractmethod
    def add_rounds(self, actions: Floats, outcomes: Floats) -> None:
        """Give the posterior some observed rounds."""

    def plan(self) -> Batch:
        mean, spread = self._draw_distribution()
        shortest = min(32, max(2, (self.horizon or 0) // _MOST_BATCHES))
        rounds = max(shortest, math.ceil(self.options.batch_share * self.played))
        return Batch(rounds, ndtr(self._sharpened(mean / spread)))

    def propose(self, budget: int | None = None) -> Floats:
        """With a budget, only that many are treated: those with the largest draws."""
        mean, spread = self._draw_distribution()
        normal = self.rng.standard_normal(self.size)
        treated = self._sharpened(mean / spread) + normal > 0
        if budget is not None:
            if budget < 0:
                raise InputError(f"budget: cannot be negative, but is {budget}")
            draws = np.where(treated, mean + spread * normal, -np.inf)
            treated[np.argsort(-draws, kind="stable")[budget:]] = False
        return np.where(treated, 1.0, -1.0)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        """Real rounds count at once, without waiting for a batch to fill."""
        # Measuring from a first outcome keeps a large base level from swamping the sums of squares.
        first_seen = outcomes[np.isnan(outcomes).argmin(axis=0), np.arange(self.size)]
        origins = np.where(np.isnan(self._first_outcomes), first_seen, self._first_outcomes)
        self.add_rounds(actions, outcomes - origins)
        self._first_outcomes = origins
        self.played += len(actions)
        self.end_batch()

    def estimates(self, level: float = 0.95) -> Estimates:
        """Posterior means and intervals. NaN until some outcome has varied."""
        self._refit()
        sd = self.posterior.theta_sd
        effect = np.where(np.isinf(sd), np.nan, 2 * self.posterior.theta_mean)
        half_width = 2 * ndtri((1 + level) / 2) * sd
        return Estimates(effect, effect - half_width, effect + half_width)

    def _refit(self) -> None:
        if self.played > self._fitted_rounds:
            from_afar = self.played > 2 * self._fitted_rounds or not self.posterior.priors
            self.posterior.fit(_SWEEPS_FROM_AFAR if from_afar else self.posterior.sweeps_to_follow)
            self._fitted_rounds = self.played

    def _draw_distribution(self) -> tuple[Floats, Floats]:
        """Centre and spread of each draw. The spread follows what the remaining rounds could
        still teach about that person, so exploration fades as the horizon nears."""
        self._refit()
        ahead = _ROUNDS_AHEAD * self.played if self.horizon is None else self.horizon - self.played
        still_to_learn = max(ahead, 1) * self.posterior.learning_rate
        spread = self.options.spread * np.sqrt(np.log1p(_WORTH_OF_LEARNING * still_to_learn))
        spread *= np.nan_to_num(self.posterior.theta_sd, posinf=1.0)
        spread = np.maximum(spread, np.finfo(float).tiny)  # zero for one who affects nobody
        return self.posterior.theta_mean, spread

    def _sharpened(self, score: Floats) -> Floats:
        return np.sign(score) * np.abs(score) ** self.options.sharpness
