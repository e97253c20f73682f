"""Simulate the paper's world, Y = X a + noise, and the ways in which field data departs from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from annotated_types import Ge, Le
from scipy.sparse import csr_array, diags_array

from netbandit.arrays import Floats
from netbandit.basics.options import Options, Share
from netbandit.networks.effects import on_support
from netbandit.networks.models import find_communities
from netbandit.worlds.base import World, best_linear_total, random_treated

# What is added to everybody's outcome in round t.
MOVEMENTS: dict[str, Callable[[Any, np.random.Generator], Floats]] = {
    "shocks": lambda t, rng: rng.normal(0, 3, len(t)),
    "trend": lambda t, rng: 0.1 * t,
    "season": lambda t, rng: 3 * np.sin(2 * np.pi * t / 52),
}


@dataclass(frozen=True)
class LinearOptions(Options):
    """These options add features of field data. The defaults give the paper's world."""

    noise: Literal["normal", "student_t3", "poisson"] = "normal"
    movement: Literal["none", "shocks", "trend", "season"] = "none"
    field: bool = False  # normal effects, and base levels N(10, 2^2)
    inequality: Annotated[float, Ge(0), Le(5)] = 0.0  # log standard deviation of people's scales
    typos: Share = 0.0  # of the outcomes are entered ten times too large
    own_delay: Share = 0.0  # of a person's effect on themselves arrives a round later
    spillover_delay: Share = 0.0
    communities: Annotated[int, Ge(0)] = 0  # each has a new N(0, 3^2) in every round
    persistence: Share = 0.0  # of a person's noise lasts into the next round


class LinearWorld(World):
    Options = LinearOptions

    def __init__(
        self, effects: csr_array, options: LinearOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(effects, options, rng)
        size = self.size
        self.bases = rng.normal(10, 2, size) if options.field else np.zeros(size)
        self.scales = np.ones(size)
        if options.inequality:
            self.scales = rng.lognormal(0, options.inequality, size)
        if options.noise == "poisson":
            self.scales *= np.exp(1.5) / 10
        if options.communities:
            links = on_support(effects, np.ones(effects.nnz))
            self.groups = find_communities(links, options.communities)
        self._last_noise = np.zeros(size)

    # Worked out at first use, so that a subclass may still change the effects in its __init__.

    @cached_property
    def theta(self) -> Floats:
        """Return each person's effect on the total outcome: the column sums of the scaled X."""
        return np.bincount(self.effects.indices, self._scaled_entries(), self.size).astype(float)

    def scaled_effects(self) -> csr_array:
        """Return a copy of X with each person's row in the unit of their outcome."""
        return on_support(self.effects, self._scaled_entries()).copy()

    def _scaled_entries(self) -> Floats:
        return self.effects.data * np.repeat(self.scales, np.diff(self.effects.indptr))

    @cached_property
    def delayed(self) -> csr_array | None:
        """Return the part of X that arrives a round later, or None if nothing does."""
        options = self.options
        diagonal = diags_array(self.effects.diagonal())
        if not (options.own_delay or options.spillover_delay):
            return None
        return options.own_delay * diagonal + options.spillover_delay * (self.effects - diagonal)

    def outcomes(self, actions: Floats) -> Floats:
        before = actions[-2] if len(actions) > 1 else -np.ones(self.size)
        return self.outcomes_of(actions[-1:], before, len(actions) - 1)[0]

    def outcomes_of(
        self, actions: Floats, before: Floats, played: int, noise_scale: float = 1.0
    ) -> Floats:
        """Return the outcomes of several rounds at once.

        They follow `played` rounds, the last of which had the action `before`.
        """
        options = self.options
        rounds = len(actions)
        values = noise_scale * self.noise(rounds)
        if options.persistence:
            for row in values:
                row += options.persistence * self._last_noise
                self._last_noise = row.copy()
        if options.movement != "none":
            values += MOVEMENTS[options.movement](played + 1 + np.arange(rounds), self.rng)[:, None]
        values += (self.effects @ actions.T).T
        if self.delayed is not None:
            values -= (self.delayed @ np.diff(actions, axis=0, prepend=before[None]).T).T
        if self.groups is not None:
            values += self.rng.normal(0, 3, (rounds, options.communities))[:, self.groups]
        values += self.bases
        values *= self.scales
        if options.noise == "poisson":
            values = self.rng.poisson(np.maximum(values, 0)).astype(float)
        if options.typos:
            values[self.rng.random(values.shape) < options.typos] *= 10
        return values

    def noise(self, rounds: int) -> Floats:
        """Draw independent noise of variance one, or zeros for counts, which have their own."""
        if self.options.noise == "poisson":
            return np.zeros((rounds, self.size))
        if self.options.noise == "student_t3":
            return self.rng.standard_t(3, (rounds, self.size)) / np.sqrt(3)
        return self.rng.standard_normal((rounds, self.size))

    # Totals leave out the base levels, which no action changes.

    def expected_total(self, action: Floats) -> float:
        return float(action @ self.theta)

    def totals_of(self, actions: Floats) -> Floats:
        """Return the expected total of each row of actions."""
        return actions @ self.theta

    def best_total(self, budget: int | None) -> float:
        return best_linear_total(self.theta, budget)

    def random_total(self, budget: int | None) -> float:
        return float((2 * random_treated(self.size, budget) / self.size - 1) * self.theta.sum())
