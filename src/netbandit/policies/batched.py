"""Policies that fix their randomisation for a batch of rounds and learn from its moments."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.basics import boundary
from netbandit.errors import InputError
from netbandit.estimation.moments import Moments
from netbandit.estimation.row_moments import RowLayout, RowMoments
from netbandit.policies.base import Knowledge, Policy, within_budget

FOREVER = 2**62
_MOST_BATCHES = 640  # keeps the first batches from being single rounds in a long simulation


def rewrites_single_rounds(policy: Any) -> bool:
    """Tell whether a policy or its class has a user's method that play in batches would skip."""
    return any(boundary.is_users(policy, method) for method in ("propose", "update", "observe"))


def growing_batch(played: int, horizon: int | None, share: float) -> int:
    """The length of a batch that is a share of the rounds so far."""
    shortest = min(32, max(2, (horizon or 0) // _MOST_BATCHES))
    return max(shortest, math.ceil(share * played))


@dataclass(frozen=True)
class Batch:
    rounds: int
    treat_probability: Floats
    learns: bool = True  # False lets the simulator skip the outcomes
    continuous: bool = False  # actions are Uniform[-1, 1] instead
    # Under a budget, draws each person's gain for some rounds. Without it the choice is random.
    gains: Callable[[int, np.random.Generator], Floats] | None = None
    budget: int | None = None  # filled in from the policy

    def draw(self, rounds: int, rng: np.random.Generator) -> Floats:
        if self.budget is not None and self.gains:
            return within_budget(self.gains(rounds, rng), self.budget)
        uniform = rng.random((rounds, len(self.treat_probability)))
        if self.continuous:
            return 2 * uniform - 1
        return within_budget(self.treat_probability - uniform, self.budget)


class BatchedPolicy(Policy):
    """Subclasses write `plan` and `learn`."""

    layout: RowLayout | None = None  # if set, `learn` gets RowMoments instead of Moments
    takes_condensed = False  # True lets the simulator draw CondensedRounds instead of Moments
    learns_at_once = False  # True if real rounds count without waiting for their batch to fill

    def __init__(self, knowledge: Knowledge, options: Any, rng: np.random.Generator) -> None:
        super().__init__(knowledge, options, rng)
        self._batch: Batch | None = None
        self._batch_start = 0
        self._pending: Any = None

    @abstractmethod
    def plan(self) -> Batch:
        """The batch that starts after `played` rounds."""

    @abstractmethod
    def learn(self, moments: Any) -> None:
        """Take in a finished batch, which `played` already includes."""

    @property
    def batch(self) -> Batch:
        if self._batch is None:
            self._batch, self._batch_start = self.plan(), self.played
            if boundary.is_users(self, "plan"):
                if not isinstance(self._batch, Batch):
                    raise boundary.slip(self, "plan", "must give a Batch")
                self._batch = replace(self._batch, **boundary.batch_values(self, self._batch))
            if self.budget is not None:
                self._batch = replace(self._batch, budget=self.budget)
        return self._batch

    @property
    def rounds_left(self) -> int:
        """In the current batch."""
        return self.batch.rounds - (self.played - self._batch_start)

    def propose(self) -> Floats:
        return self.batch.draw(1, self.rng)[0]

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        while len(actions):
            rounds = min(len(actions), self.rounds_left)
            moments: Moments | RowMoments | None = None
            if self.batch.learns and self.layout is not None:
                moments = RowMoments.of(self.layout, actions[:rounds], outcomes[:rounds])
            elif self.batch.learns:
                if np.isnan(outcomes[:rounds]).any():
                    raise InputError(f"an outcome is missing, and {type(self).__name__} needs all")
                moments = Moments.of(actions[:rounds], outcomes[:rounds])
            self.advance(rounds, moments)
            actions, outcomes = actions[rounds:], outcomes[rounds:]

    def advance(self, rounds: int, moments: Any) -> None:
        """Count rounds of the current batch, and learn if they complete it."""
        finishes = rounds >= self.rounds_left
        self.played += rounds
        if self._pending is None:
            self._pending = moments
        elif moments is not None:
            self._pending += moments
        if finishes:
            self.end_batch()

    def end_batch(self) -> None:
        finished, self._pending, self._batch = self._pending, None, None
        if finished is not None:
            self.learn(finished)

    @classmethod
    def learns_from_sums(cls, options: Any, widest_row: float) -> bool:
        return not rewrites_single_rounds(cls)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return (1.5e-7 * size**2 + 4e-11 * size**3) * (1 + horizon / 20_000) / 2
