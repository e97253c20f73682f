"""What a batch of rounds tells a policy that looks at every pair of people."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError


@dataclass
class Moments:
    """Sufficient statistics of actions A and outcomes Y, both rounds by people."""

    count: int
    action_sums: Floats
    outcome_sums: Floats
    gram: Floats  # A'A
    cross: Floats  # Y'A, laid out like the effects: a row is an outcome
    outcome_squares: Floats

    @classmethod
    def of(cls, actions: Floats, outcomes: Floats) -> Self:
        if np.isnan(outcomes).any():
            raise InputError("an outcome is missing: this policy needs all, thompson-fs does not")
        return cls(
            count=len(actions),
            action_sums=actions.sum(axis=0),
            outcome_sums=outcomes.sum(axis=0),
            gram=actions.T @ actions,
            cross=outcomes.T @ actions,
            outcome_squares=np.square(outcomes).sum(axis=0),
        )

    def __iadd__(self, other: Self) -> Self:
        self.count += other.count
        self.action_sums += other.action_sums
        self.outcome_sums += other.outcome_sums
        self.gram += other.gram
        self.cross += other.cross
        self.outcome_squares += other.outcome_squares
        return self

    def centred(self) -> tuple[Floats, Floats, Floats]:
        """Gram matrix, cross products and outcome squares about their means."""
        minus_means = -self.action_sums / self.count
        gram = np.outer(self.action_sums, minus_means)
        gram += self.gram
        cross = np.outer(self.outcome_sums, minus_means)
        cross += self.cross
        return gram, cross, self.outcome_squares - self.outcome_sums**2 / self.count
