"""What every world is: it gives outcomes, and says what an action is worth."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers
from netbandit.basics import boundary, options
from netbandit.errors import InputError
from netbandit.networks.patterns import MOST_ENUMERATED, every_action

_RANDOM_ACTIONS = 4000


class World(ABC):
    """Subclasses write `outcomes` and `expected_total`, and `best_total` for many people."""

    Options: ClassVar[type[Any]] = options.Options
    groups: Integers | None = None  # who shares shocks with whom, for a policy that asks

    def __init__(self, effects: csr_array, options: Any, rng: np.random.Generator) -> None:
        self.effects, self.options, self.rng = effects, options, rng
        self.size: int = effects.shape[0]

    @abstractmethod
    def outcomes(self, actions: Floats) -> Floats:
        """Everybody's outcome in this round. `actions` has a row for each round up to this one."""

    @abstractmethod
    def expected_total(self, action: Floats) -> float:
        """The mean sum of all outcomes in a round, if this action were kept up."""

    def best_total(self, budget: int | None) -> float:
        """The largest expected total with at most `budget` treated."""
        return self.best_by_trying_all(budget, 0.0)

    def best_by_trying_all(self, budget: int | None, cost: float) -> float:
        treated, totals = self._every_action
        allowed = treated <= (self.size if budget is None else budget)
        return float((totals - cost * treated)[allowed].max())

    def random_total(self, budget: int | None) -> float:
        """The expected total of random play: fair coins, and a random choice if too many win."""
        from scipy.special import bdtrc, comb  # slow to import, and most jobs never get here

        places = self.size if budget is None else min(budget, self.size)
        if self.size > MOST_ENUMERATED:
            rng = np.random.default_rng(0)
            counts = np.minimum(rng.binomial(self.size, 0.5, _RANDOM_ACTIONS), places)
            actions = (np.where(rng.permutation(self.size) < k, 1.0, -1.0) for k in counts)
            return float(np.mean([boundary.total(self, "expected_total", a) for a in actions]))
        treated, totals = self._every_action
        chances = (treated < places) / 2.0**self.size
        chances[treated == places] = bdtrc(places - 1, self.size, 0.5) / comb(self.size, places)
        return float(chances @ totals)

    @cached_property
    def _every_action(self) -> tuple[Integers, Floats]:
        """The number treated, and the expected total."""
        if self.size > MOST_ENUMERATED:
            raise InputError(f"{type(self).__name__}: needs `best_total` for so many people")
        actions = every_action(self.size)
        treated = np.sum(actions > 0, axis=1)
        return treated, self._totals(actions)

    def _totals(self, actions: Floats) -> Floats:
        return np.array([boundary.total(self, "expected_total", action) for action in actions])


def best_linear_total(gains: Floats, budget: int | None) -> float:
    """The largest `gains @ action` with at most `budget` treated."""
    left_out = np.sort(gains)[::-1][len(gains) if budget is None else budget :]
    return float(np.abs(gains).sum() - 2 * left_out.clip(0).sum())


def random_treated(size: int, budget: int | None) -> float:
    """How many random play treats on average."""
    if budget is None:
        return size / 2
    from scipy.special import bdtrc  # slow to import, and most jobs never get here

    return float(bdtrc(np.arange(min(budget, size)), size, 0.5).sum())
