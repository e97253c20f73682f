"""What every world is: it gives outcomes, and says what an action is worth."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers
from netbandit.basics import options
from netbandit.errors import InputError

MOST_ENUMERATED = 16  # people, for whom every action can be tried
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
        treated, totals = self._every_action
        return float(totals[treated <= (self.size if budget is None else budget)].max())

    def random_total(self, budget: int | None) -> float:
        """The expected total of random play: fair coins, and a random choice if too many win."""
        from scipy.special import bdtrc, comb  # slow to import, and most jobs never get here

        places = self.size if budget is None else min(budget, self.size)
        if self.size > MOST_ENUMERATED:
            rng = np.random.default_rng(0)
            counts = np.minimum(rng.binomial(self.size, 0.5, _RANDOM_ACTIONS), places)
            actions = (np.where(rng.permutation(self.size) < k, 1.0, -1.0) for k in counts)
            return float(np.mean([self.expected_total(action) for action in actions]))
        treated, totals = self._every_action
        chances = (treated < places) / 2.0**self.size
        chances[treated == places] = bdtrc(places - 1, self.size, 0.5) / comb(self.size, places)
        return float(chances @ totals)

    @cached_property
    def _every_action(self) -> tuple[Integers, Floats]:
        """The number treated, and the expected total."""
        if self.size > MOST_ENUMERATED:
            raise InputError(f"{type(self).__name__}: needs `best_total` for so many people")
        treated = (np.arange(2**self.size)[:, None] >> np.arange(self.size)) & 1
        return treated.sum(axis=1), np.array([self.expected_total(a) for a in 2.0 * treated - 1])
