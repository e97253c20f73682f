"""An environment stands between a world and a policy during one run."""

from collections.abc import Callable
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.basics import boundary
from netbandit.networks.effects import on_support
from netbandit.policies.base import Knowledge
from netbandit.worlds.base import World, best_linear_total, random_treated
from netbandit.worlds.interactions import InteractionWorld
from netbandit.worlds.linear import LinearWorld

_ROUNDING = 1e-6  # as a share of the totals
_MOST_FLIPS = 1000


class Environment:
    """An Environment tells a policy what it may know, gives the outcomes and counts the regret.

    All totals are net of `cost` for each person treated.
    """

    def __init__(
        self,
        world: World,
        horizon: int,
        summed_noise: float,
        reported_support: csr_array | None = None,
        noise_scale: float = 1.0,
        theta_bound: float = np.inf,
        budget: int | None = None,
        cost: float = 0.0,
        draws_sums: bool = False,
    ) -> None:
        self.world = world
        self.effects = world.effects
        self.rng = world.rng
        self.size = world.size
        self.summed_noise = summed_noise
        self.reported_support = reported_support
        self.noise_scale = noise_scale
        self.theta_bound = theta_bound
        self.budget = budget
        self.cost = cost
        # A subclass may have changed any formula, so only the class itself is played in blocks.
        self.linear = world if type(world) is LinearWorld else None
        self.built_in = world if type(world) is InteractionWorld else self.linear
        self.draws_sums = draws_sums  # in the place of single outcomes: see Case.sums_are_enough
        self.theta: Floats = self.linear.theta if self.linear else self.effects.sum(axis=0)
        self.linear_gains = self.theta - cost / 2
        # Before the first round nobody is treated.
        self._past_actions: Floats = -np.ones((1, self.size))
        self.best_reward = self._best_total()
        if not self.built_in:
            self._past_actions = np.empty((horizon, self.size))
            if isinstance(self.effects, csr_array):  # the best total holds for the whole run
                self.effects.data.flags.writeable = False
            self._try_to_beat_the_best()
            # Between them, these two actions treat everybody once. They take no draw of the run's.
            coins = np.random.default_rng(0).choice([-1.0, 1.0], self.size)
            self._probes = [(action, self._total_of(action)) for action in (coins, -coins)]
            scale = max(abs(self.best_reward), *(abs(total) for _, total in self._probes))
            self._largest_drift = _ROUNDING * (scale + 1e-6)

    def _best_total(self) -> float:
        """Return the expected total of the best action within the budget."""
        if not self.cost:
            return boundary.checked_total(self.world, "best_total", self.budget)
        if self.linear:
            return best_linear_total(self.linear_gains, self.budget) - self.cost * self.size / 2
        return self.world.best_by_trying_all(self.budget, self.cost)

    def _try_to_beat_the_best(self) -> None:
        """Try single changes from treating nobody, so that `regrets` can refuse a low `best_total`.

        A best total that is too low would flatter every policy.
        """
        action = -np.ones((1, self.size))
        least = self.regrets(action)[0]
        for person in range(min(self.size, _MOST_FLIPS)):
            if self.budget is not None and np.sum(action > 0) >= self.budget:
                break
            action[0, person] = 1
            if (regret := self.regrets(action)[0]) < least:
                least = regret
            else:
                action[0, person] = -1

    @cached_property
    def random_regret(self) -> float:
        """Return the expected regret of one round of random play."""
        total = boundary.checked_total(self.world, "random_total", self.budget)
        if self.cost:
            total -= self.cost * random_treated(self.size, self.budget)
        return float(self._below_best(np.array([total]))[0])

    @property
    def best_gain(self) -> float:
        """Return what one round of the best action gains over treating nobody."""
        return float(self.regrets(-np.ones((1, self.size)))[0])

    def true_effects(self) -> csr_array:
        """Return a copy of X in the unit of the outcomes, so that its columns add up to theta."""
        return self.linear.scaled_effects() if self.linear else csr_array(self.effects, copy=True)

    def knowledge(self, horizon: int, fields: tuple[str, ...]) -> Knowledge:
        """Return what a policy is told, with copies of only the named fields."""
        support = self.effects if self.reported_support is None else self.reported_support
        facts: dict[str, Callable[[], Any]] = {
            "support": lambda: on_support(support, np.ones(support.nnz)).copy(),
            "column_sizes": lambda: np.bincount(support.indices, minlength=self.size),
            "row_sparsity": lambda: int(np.diff(support.indptr).max()),
            "theta_norm": lambda: float(np.linalg.norm(self.theta)),
            "summed_noise": lambda: self.summed_noise * self.noise_scale,
            "theta_bound": lambda: self.theta_bound,
            "budget": lambda: self.budget,
            "groups": lambda: deepcopy(self.world.groups),
        }
        told = {name: fact() for name, fact in facts.items() if name in fields}
        return Knowledge(self.size, horizon, **told)

    def outcomes(self, actions: Floats, noise_scale: float = 1.0, played: int = 0) -> Floats:
        """Return the outcomes of these rounds, which follow the first `played`."""
        if self.built_in:
            before = self._past_actions[-1]
            self._past_actions = actions[-1:].copy()
            return self.built_in.outcomes_of(
                actions, before, played, noise_scale * self.noise_scale
            )
        end = played + len(actions)
        self._past_actions[played:end] = actions
        outcomes = np.empty(actions.shape)
        for index in range(played, end):
            outcomes[index - played] = boundary.checked_outcomes(
                self.world, self._past_actions[: index + 1]
            )
            self._require_steady_totals(index + 1)
        return outcomes

    def _require_steady_totals(self, round_number: int) -> None:
        """Refuse a world whose totals have changed, since regret has one best action throughout."""
        for action, at_first in self._probes:
            now = self._total_of(action)
            if abs(now - at_first) > self._largest_drift:
                raise boundary.user_error(
                    self.world,
                    "expected_total",
                    f"gave {at_first:.6g} for an action at the start, but {now:.6g} after round "
                    f"{round_number:,}. A world's totals must stay as they were, and hold no noise",
                )

    def _total_of(self, action: Floats) -> float:
        return boundary.checked_total(self.world, "expected_total", action.copy())

    def regrets(self, actions: Floats) -> Floats:
        """Return the expected regret of each row of actions."""
        if self.built_in:
            totals = self.built_in.totals_of(actions)
        else:
            totals = np.array([self._total_of(action) for action in actions])
        if self.cost:
            totals = totals - self.cost * (actions + 1).sum(axis=1) / 2
        return self._below_best(totals)

    def _below_best(self, totals: Floats) -> Floats:
        """Return how far each total lies below the best, and refuse a user's world if above."""
        regrets = self.best_reward - totals
        if self.budget == 0:  # there is one action, and all else is rounding
            return np.zeros_like(regrets)
        if not self.built_in and regrets.min() < -_ROUNDING * (np.abs(totals).max() + 1e-6):
            evidence = f"an action has {totals.max():.6g}, more than {self.best_reward:.6g}"
            if boundary.is_user_method(self.world, "best_total"):
                raise boundary.user_error(self.world, "best_total", f"is too low: {evidence}")
            cause = "must hold no noise, and agree with `best_total`"
            raise boundary.user_error(self.world, "expected_total", f"{cause}, but {evidence}")
        return regrets
