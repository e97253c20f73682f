"""`etc-fourier` is a rival: the method of Agarwal and others (2024) for a known network.

It explores at random, and regresses each outcome on every product of its neighbours' actions.
Those products are orthogonal over the patterns of treatment, so the ridge regression comes to
each pattern's mean outcome, drawn toward the person's own.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.basics.options import Options
from netbandit.networks.patterns import MOST_ENUMERATED, every_action, patterns
from netbandit.policies.base import Count, Knowledge, Positive
from netbandit.policies.batched import FOREVER, Batch, BatchedPolicy
from netbandit.policies.etc_ridge import usual_exploration

_RIDGES = np.logspace(-1, 4, 11)


@dataclass(frozen=True)
class ETCFourierOptions(Options):
    exploration_rounds: Count | None = None  # floor(T^(2/3)) if unset
    ridge: Positive | None = None  # if unset, each person's is chosen by leaving one round out


class ETCFourier(BatchedPolicy):
    knows = ("support", "budget")
    Options = ETCFourierOptions
    most_people = MOST_ENUMERATED

    def __init__(
        self, knowledge: Knowledge, options: ETCFourierOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.support = knowledge.need("support")
        self.rounds = options.exploration_rounds or usual_exploration(knowledge.need("horizon"))
        self.explored: list[tuple[Floats, Floats]] = []

    @classmethod
    def learns_from_sums(cls, options: Any, widest_row: float) -> bool:
        return False  # it regresses on products of actions

    def plan(self) -> Batch:
        """Explore at random, and then keep to the action with the best fitted total."""
        if self.played < self.rounds:
            return Batch(self.rounds, np.full(self.size, 0.5))
        actions = every_action(self.size)
        actions = actions[
            np.sum(actions > 0, axis=1) <= (self.size if self.budget is None else self.budget)
        ]
        best = actions[self.fitted(actions).sum(axis=1).argmax()]
        return Batch(FOREVER, (best > 0).astype(float), learns=False)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        if (still_to_explore := self.rounds - self.played) > 0:
            self.explored.append(
                (actions[:still_to_explore].copy(), outcomes[:still_to_explore].copy())
            )
        self.advance(len(actions), None)

    def learn(self, moments: Any) -> None:
        """Do nothing. It is never called, since sums over a batch do not show interactions."""

    def theta_estimate(self) -> Floats | None:
        """Return the fitted total's coefficient on each single action."""
        if self.played < self.rounds:
            return None
        actions = every_action(self.size)
        return self.fitted(actions).sum(axis=1) @ actions / len(actions)

    def fitted(self, actions: Floats) -> Floats:
        """Return each person's fitted outcome under each of these actions, less their mean."""
        played, outcomes = map(np.concatenate, zip(*self.explored, strict=True))
        seen = patterns(self.support, played)
        asked = patterns(self.support, actions)
        ridges = np.array([self.options.ridge]) if self.options.ridge else _RIDGES
        means = [
            _pattern_means(seen[:, i], outcomes[:, i], 2**width, ridges)[asked[:, i]]
            for i, width in enumerate(np.diff(self.support.indptr).tolist())
        ]
        return np.transpose(means)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        return 1e-6 * 2.0 ** min(size, MOST_ENUMERATED) + 1e-8 * size * horizon


def _pattern_means(
    pattern_by_round: Integers, outcomes: Floats, pattern_count: int, ridges: Floats
) -> Floats:
    """Return one person's shrunken mean outcome under each pattern, less their overall mean.

    The ridge is the one among `ridges` that best predicts a round that is left out.
    """
    known = ~np.isnan(outcomes)
    pattern_by_round = pattern_by_round[known]
    centred = outcomes[known] - (outcomes[known].mean() if known.any() else 0)
    sums = np.bincount(pattern_by_round, centred, pattern_count)
    rounds = np.bincount(pattern_by_round, minlength=pattern_count)
    penalties = ridges / pattern_count
    left_out_means = (sums[pattern_by_round] - centred) / (
        rounds[pattern_by_round] - 1 + penalties[:, None]
    )
    return sums / (rounds + penalties[np.square(centred - left_out_means).sum(axis=1).argmin()])
