"""A batched policy fixes its randomisation for a batch of rounds, and learns from their sums."""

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
    return any(
        boundary.is_user_method(policy, method) for method in ("propose", "update", "observe")
    )


def growing_batch(played: int, horizon: int | None, share: float) -> int:
    """Return the length of the next batch, which is a share of the rounds so far."""
    shortest = min(32, max(2, (horizon or 0) // _MOST_BATCHES))
    return max(shortest, math.ceil(share * played))


@dataclass(frozen=True)
class Batch:
    """A Batch says how to treat people during the next rounds. `BatchedPolicy.plan` returns one.

    Attributes
    ----------
    rounds : int
        The batch's length. ``FOREVER`` lasts until the horizon.
    treat_probability : array, one entry a person
        Each person's chance of being treated, independently in each round.
    learns : bool
        If false, the outcomes are not drawn and `learn` is not called.
    continuous : bool
        If true, the actions are Uniform[-1, 1] instead.
    gains : callable, optional
        Under a budget, ``gains(rounds, rng)`` draws each person's gain for that many rounds, and
        those with the largest are treated. Without it the choice is random.
    budget : int or None
        This is filled in from the policy.
    """

    rounds: int
    treat_probability: Floats
    learns: bool = True
    continuous: bool = False
    gains: Callable[[int, np.random.Generator], Floats] | None = None
    budget: int | None = None

    def draw(self, rounds: int, rng: np.random.Generator) -> Floats:
        """Draw the actions of that many rounds, as rounds by people."""
        if self.budget is not None and self.gains:
            return within_budget(self.gains(rounds, rng), self.budget)
        uniform = rng.random((rounds, len(self.treat_probability)))
        if self.continuous:
            return 2 * uniform - 1
        return within_budget(self.treat_probability - uniform, self.budget)


class BatchedPolicy(Policy):
    """A BatchedPolicy plans many rounds at a time, and learns from their sums.

    A subclass writes `plan` and `learn`. The simulator then draws the sums directly and never forms
    single outcomes, which is about a hundred times quicker. The parameters and attributes are those
    of `netbandit.Policy`.

    Examples
    --------
    >>> import numpy as np, netbandit
    >>> from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy
    >>> class ExploreThenCommit(BatchedPolicy):
    ...     theta = None
    ...
    ...     def plan(self):
    ...         if self.theta is None:
    ...             return Batch(200, np.full(self.size, 0.5))
    ...         return Batch(FOREVER, 1.0 * (self.theta > 0), learns=False)
    ...
    ...     def learn(self, moments):
    ...         self.theta = moments.cross.sum(axis=0) / moments.count
    >>> result = netbandit.simulate(ExploreThenCommit, size=10, sparsity=2, signal=1, runs=3)
    >>> result.mean_regret < result.mean_uniform_regret
    True
    """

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
        """Return the Batch that starts after `played` rounds."""

    @abstractmethod
    def learn(self, moments: Any) -> None:
        """Learn from the `Moments` of a finished batch, whose rounds `played` already includes."""

    @property
    def batch(self) -> Batch:
        """Return the current batch, which is planned when it is first asked for."""
        if self._batch is None:
            self._batch = self.plan()
            self._batch_start = self.played
            if boundary.is_user_method(self, "plan"):
                if not isinstance(self._batch, Batch):
                    raise boundary.user_error(self, "plan", "must give a Batch")
                self._batch = replace(
                    self._batch, **boundary.checked_batch_fields(self, self._batch)
                )
            if self.budget is not None:
                self._batch = replace(self._batch, budget=self.budget)
        return self._batch

    @property
    def rounds_left(self) -> int:
        """Return how many rounds of the current batch are still to be played."""
        return self.batch.rounds - (self.played - self._batch_start)

    def propose(self) -> Floats:
        return self.batch.draw(1, self.rng)[0]

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        """Sum up real rounds batch by batch, and learn from each batch that they complete."""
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
            actions = actions[rounds:]
            outcomes = outcomes[rounds:]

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
        """Learn from the current batch's rounds so far, and have the next one planned anew."""
        finished = self._pending
        self._pending = None
        self._batch = None
        if finished is not None:
            self.learn(finished)

    @classmethod
    def learns_from_sums(cls, options: Any, widest_row: float) -> bool:
        return not rewrites_single_rounds(cls)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return (1.5e-7 * size**2 + 4e-11 * size**3) * (1 + horizon / 20_000) / 2
