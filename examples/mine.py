"""Mine decides in every round: it treats at random for a while, and then keeps to one choice."""

from dataclasses import dataclass

import numpy as np

import netbandit


class Mine(netbandit.Policy):
    knows = ("support",)  # row i marks those whose treatment affects i
    score = 0

    @dataclass(frozen=True)
    class Options(netbandit.Options):
        rounds: int = 100

    def propose(self):  # +1 to treat a person, -1 not to
        if self.played < self.options.rounds:
            return self.rng.choice([-1, 1], self.size)
        return np.where(self.score > 0, 1, -1)

    def observe(self, actions, outcomes):  # both are rounds by people
        if self.played < self.options.rounds:
            self.score += (actions * (outcomes @ self.knowledge.support)).sum(axis=0)
