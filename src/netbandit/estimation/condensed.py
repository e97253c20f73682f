"""Rotate rounds into as few rows as their design has rank, which changes no least-squares fit.

Once most people are committed, a long batch has only a handful of such rows.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from netbandit.arrays import Floats
from netbandit.estimation.moments import Moments


@dataclass
class CondensedRounds:
    """These few rows stand for `count` rounds in any regression."""

    count: int
    actions: Floats
    ones: Floats  # what became of the intercept's column
    outcomes: Floats
    leftover: Floats  # each outcome's squares in the rows that were dropped

    def __iadd__(self, other: Self) -> Self:
        self.count += other.count
        self.actions = np.concatenate([self.actions, other.actions])
        self.ones = np.concatenate([self.ones, other.ones])
        self.outcomes = np.concatenate([self.outcomes, other.outcomes])
        self.leftover += other.leftover
        return self

    def moments(self) -> Moments:
        return Moments(
            self.count,
            self.ones @ self.actions,
            self.ones @ self.outcomes,
            self.actions.T @ self.actions,
            self.outcomes.T @ self.actions,
            np.square(self.outcomes).sum(axis=0) + self.leftover,
        )
