"""The actions that LinUCB has played, kept so that one can be replayed."""

import numpy as np

from netbandit.arrays import Floats, Integers


class ActionLog:
    """`actions[slots[t]]` was played in round t + 1. A replay shares its original's slot."""

    def __init__(self, size: int) -> None:
        self.actions: Integers = np.empty((0, size), dtype=np.int8)
        self.slots: Integers = np.empty(0, dtype=np.int64)
        self.distinct = 0

    def reserve(self, rounds: int) -> None:
        """Make room for this many rounds in all."""
        if rounds > len(self.slots):
            old_actions, old_slots = self.actions[: self.distinct], self.slots
            self.slots = np.empty(max(rounds, 2 * len(old_slots)), dtype=np.int64)
            self.actions = np.empty((len(self.slots), old_actions.shape[1]), dtype=np.int8)
            self.actions[: self.distinct], self.slots[: len(old_slots)] = old_actions, old_slots

    def record(self, played: int, action: Floats) -> None:
        self.reserve(played + 1)
        self.actions[self.distinct] = action
        self.count_written(played, 1)

    def count_written(self, played: int, rounds: int) -> None:
        """The next `rounds` free rows of `actions` have been filled, one a round."""
        self.slots[played : played + rounds] = np.arange(self.distinct, self.distinct + rounds)
        self.distinct += rounds

    def earlier(self, played: int, uniform: float) -> Floats:
        """The action of a uniformly chosen round so far."""
        return self.actions[self.slots[int(uniform * played)]].astype(float)
