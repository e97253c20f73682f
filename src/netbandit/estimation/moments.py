"""Summarise a batch of rounds for a policy that looks at every pair of people."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError


@dataclass
class Moments:
    """These sums over a batch of rounds are all that a regression needs of it.

    A `BatchedPolicy` is given one in `learn`. A holds the actions and Y the outcomes, both as
    rounds by people. ``+=`` adds the rounds of another batch.

    Attributes
    ----------
    count : int
        The number of rounds.
    action_sums, outcome_sums, outcome_squares : array, one entry a person
        The column sums of A, of Y and of the squares of Y.
    gram : array, people by people
        A'A.
    cross : array, people by people
        Y'A. It is laid out like the effects: entry (i, j) pairs i's outcome with j's action.

    Examples
    --------
    >>> import numpy as np
    >>> from netbandit.moments import Moments
    >>> actions = np.array([[1.0, 1.0], [1.0, -1.0]])
    >>> effects = np.array([[2.0, 0.5], [0.0, 1.0]])
    >>> moments = Moments.of(actions, actions @ effects.T)
    >>> moments.cross / moments.count
    array([[2. , 0.5],
           [0. , 1. ]])
    """

    count: int
    action_sums: Floats
    outcome_sums: Floats
    gram: Floats  # A'A
    cross: Floats  # Y'A, laid out like the effects: a row is an outcome
    outcome_squares: Floats

    @classmethod
    def of(cls, actions: Floats, outcomes: Floats) -> Self:
        """Return the moments of these actions and outcomes, both as rounds by people."""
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
        """Return the Gram matrix, the cross products and the outcome squares about their means."""
        minus_means = -self.action_sums / self.count
        gram = np.outer(self.action_sums, minus_means)
        gram += self.gram
        cross = np.outer(self.outcome_sums, minus_means)
        cross += self.cross
        return gram, cross, self.outcome_squares - self.outcome_sums**2 / self.count
