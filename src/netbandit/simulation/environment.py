"""The true effects and the noise: the side of a run that no policy sees."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.networks.effects import on_support
from netbandit.policies.base import Knowledge

# What is added to everybody's outcome in round t.
MOVEMENTS: dict[str, Callable[[Any, np.random.Generator], Floats]] = {
    "shocks": lambda t, rng: rng.normal(0, 3, len(t)),
    "trend": lambda t, rng: 0.1 * t,
    "season": lambda t, rng: 3 * np.sin(2 * np.pi * t / 52),
}


class Environment:
    def __init__(
        self,
        effects: csr_array,
        rng: np.random.Generator,
        summed_noise: float | None = None,
        heavy_tails: bool = False,
        reported_support: csr_array | None = None,
        noise_scale: float = 1.0,
        theta_bound: float = np.inf,
        movement: str = "none",
    ) -> None:
        self.effects = effects
        self.rng = rng
        self.size: int = effects.shape[0]
        self.summed_noise = summed_noise or float(np.sqrt(self.size))
        self.heavy_tails = heavy_tails
        self.reported_support = reported_support
        self.noise_scale, self.theta_bound, self.movement = noise_scale, theta_bound, movement
        self.theta: Floats = np.bincount(effects.indices, effects.data, self.size).astype(float)
        self.best_reward = float(np.abs(self.theta).sum())

    def knowledge(self, horizon: int, fields: tuple[str, ...]) -> Knowledge:
        support = self.effects if self.reported_support is None else self.reported_support
        facts: dict[str, Callable[[], Any]] = {
            "support": lambda: on_support(support, np.ones(support.nnz)),
            "column_sizes": lambda: np.bincount(support.indices, minlength=self.size),
            "row_sparsity": lambda: int(np.diff(support.indptr).max()),
            "theta_norm": lambda: float(np.linalg.norm(self.theta)),
            "summed_noise": lambda: self.summed_noise,
            "theta_bound": lambda: self.theta_bound,
        }
        return Knowledge(self.size, horizon, **{name: facts[name]() for name in fields})

    def noise(self, rounds: int) -> Floats:
        """Independent, with variance one."""
        if self.heavy_tails:
            return self.rng.standard_t(3, (rounds, self.size)) / np.sqrt(3)
        return self.rng.standard_normal((rounds, self.size))

    @property
    def is_plain(self) -> bool:
        """Whether outcomes are X a plus normal noise, so that their sums can be drawn directly."""
        return not self.heavy_tails and self.movement == "none"

    def outcomes(self, actions: Floats, noise_scale: float = 1.0, played: int = 0) -> Floats:
        """For the rounds that follow the first `played`."""
        noise = noise_scale * self.noise_scale * self.noise(len(actions))
        if self.movement != "none":
            rounds = played + 1 + np.arange(len(actions))
            noise += MOVEMENTS[self.movement](rounds, self.rng)[:, None]
        return (self.effects @ actions.T).T + noise

    def regrets(self, actions: Floats) -> Floats:
        return self.best_reward - actions @ self.theta
