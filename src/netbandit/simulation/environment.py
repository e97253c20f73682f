"""A world in the course of one run: what a policy is told of it, its outcomes, and the regret."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.errors import InputError
from netbandit.networks.effects import on_support
from netbandit.policies.base import Knowledge
from netbandit.worlds.base import World
from netbandit.worlds.linear import LinearWorld


class Environment:
    def __init__(
        self,
        world: World,
        summed_noise: float,
        reported_support: csr_array | None = None,
        noise_scale: float = 1.0,
        theta_bound: float = np.inf,
        budget: int | None = None,
    ) -> None:
        self.world, self.effects, self.rng, self.size = world, world.effects, world.rng, world.size
        self.summed_noise, self.reported_support = summed_noise, reported_support
        self.noise_scale, self.theta_bound, self.budget = noise_scale, theta_bound, budget
        # A subclass may have changed any formula, so only the class itself is played in blocks.
        self.linear = world if type(world) is LinearWorld else None
        self.is_plain = bool(self.linear and self.linear.is_plain)
        self.theta: Floats = self.linear.theta if self.linear else self.effects.sum(axis=0)
        self.best_reward = float(world.best_total(budget))
        self._past: Floats = -np.ones((1, self.size))  # before the first round nobody is treated

    @cached_property
    def random_regret(self) -> float:
        """Of one round of random play."""
        return self.best_reward - self.world.random_total(self.budget)

    def knowledge(self, horizon: int, fields: tuple[str, ...]) -> Knowledge:
        support = self.effects if self.reported_support is None else self.reported_support
        facts: dict[str, Callable[[], Any]] = {
            "support": lambda: on_support(support, np.ones(support.nnz)),
            "column_sizes": lambda: np.bincount(support.indices, minlength=self.size),
            "row_sparsity": lambda: int(np.diff(support.indptr).max()),
            "theta_norm": lambda: float(np.linalg.norm(self.theta)),
            "summed_noise": lambda: self.summed_noise,
            "theta_bound": lambda: self.theta_bound,
            "budget": lambda: self.budget,
            "groups": lambda: self.world.groups,
        }
        told = {name: fact() for name, fact in facts.items() if name in fields}
        return Knowledge(self.size, horizon, **told)

    def outcomes(self, actions: Floats, noise_scale: float = 1.0, played: int = 0) -> Floats:
        """For the rounds that follow the first `played`."""
        if self.linear:
            before, self._past = self._past[-1], actions[-1:].copy()
            return self.linear.outcomes_of(actions, before, played, noise_scale * self.noise_scale)
        end = played + len(actions)
        if end > len(self._past):
            self._past = np.resize(self._past, (2 * end, self.size))
        self._past[played:end] = actions
        outcomes = [self.world.outcomes(self._past[: t + 1]) for t in range(played, end)]
        if any(np.shape(each) != (self.size,) for each in outcomes):
            name = type(self.world).__name__
            raise InputError(f"{name}.outcomes: must give one number for each of {self.size}")
        return np.array(outcomes, dtype=float)

    def regrets(self, actions: Floats) -> Floats:
        if self.linear:
            return self.best_reward - actions @ self.theta
        return self.best_reward - np.array([self.world.expected_total(each) for each in actions])
