"""A user's policy, world and network model, written against commit d654357."""

from dataclasses import dataclass

import numpy as np

import netbandit


class Eager(netbandit.Policy):
    knows = ("support", "budget")

    @dataclass(frozen=True)
    class Options(netbandit.Options):
        rounds: int = 20

    score = 0.0

    def propose(self):
        early = self.played < self.options.rounds
        gains = self.rng.normal(size=self.size) if early else self.score
        action = np.where(gains > 0, 1.0, -1.0)
        action[np.argsort(-gains)[self.size if self.budget is None else self.budget :]] = -1
        return action

    def observe(self, actions, outcomes):
        self.score = self.score + (actions * (outcomes @ self.knowledge.support)).sum(axis=0)


class Flattening(netbandit.World):
    def outcomes(self, actions):
        return np.tanh(self.effects @ actions[-1]) + self.rng.normal(size=self.size)

    def expected_total(self, action):
        return float(np.tanh(self.effects @ action).sum())


def chain(size, rng, reach: int = 1):
    return np.eye(size, k=reach)
