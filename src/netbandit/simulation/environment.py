"""The true effects and the noise: the side of a run that no policy sees."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.networks.effects import on_support
from netbandit.policies.base import Knowledge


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
    ) -> None:
        self.effects = effects
        self.rng = rng
        self.size: int = effects.shape[0]
        self.summed_noise = summed_noise or float(np.sqrt(self.size))
        self.heavy_tails = heavy_tails
        self.reported_support = reported_support
        self.noise_scale, self.theta_bound = noise_scale, theta_bound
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

    def outcomes(self, actions: Floats, noise_scale: float = 1.0) -> Floats:
        return (self.effects @ actions.T).T + noise_scale * self.noise_scale * self.noise(
            len(actions)
        )

    def regrets(self, actions: Floats) -> Floats:
        return self.best_reward - actions @ self.theta
