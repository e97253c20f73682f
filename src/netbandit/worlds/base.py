"""Define the base class of all worlds, which give outcomes and say what an action is worth."""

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
    """A World says how outcomes come about in a simulation, and what an action is worth.

    A subclass writes `outcomes` and `expected_total`. For more than 16 people it also needs
    `best_total`. To use it, save it in a file and pass ``world="FILE.py:Class"``.

    Parameters
    ----------
    effects : scipy.sparse.csr_array, people by people
        The paper's X, drawn for this run. Entry (i, j) is the effect of treating j on i.
    options : Options
        An instance of the class's attribute ``Options``.
    rng : numpy.random.Generator
        The source of all noise, so that a seed repeats the run.

    Attributes
    ----------
    effects, options, rng
        These are the parameters.
    size : int
        The number of people.
    groups : array of int, or None
        Set this to each person's group, if groups share shocks.

    Examples
    --------
    >>> import numpy as np, scipy.sparse, netbandit
    >>> class Saturating(netbandit.World):
    ...     def outcomes(self, actions):
    ...         return np.tanh(self.effects @ actions[-1]) + self.rng.normal(size=self.size)
    ...
    ...     def expected_total(self, action):
    ...         return np.tanh(self.effects @ action).sum()
    >>> effects = scipy.sparse.csr_array(np.eye(2))
    >>> world = Saturating(effects, netbandit.Options(), np.random.default_rng(0))
    >>> round(world.best_total(budget=None), 3)  # 2 tanh(1)
    1.523
    """

    Options: ClassVar[type[Any]] = options.Options
    groups: Integers | None = None  # who shares shocks with whom, for a policy that asks

    def __init__(self, effects: csr_array, options: Any, rng: np.random.Generator) -> None:
        self.effects = effects
        self.options = options
        self.rng = rng
        self.size: int = effects.shape[0]

    @abstractmethod
    def outcomes(self, actions: Floats) -> Floats:
        """Return everybody's outcome in this round. `actions` has a row for each round so far."""

    @abstractmethod
    def expected_total(self, action: Floats) -> float:
        """Return the mean sum of all outcomes in a round, if this action were kept up."""

    def best_total(self, budget: int | None) -> float:
        """Return the largest expected total with at most `budget` people treated."""
        return self.best_by_trying_all(budget, 0.0)

    def best_by_trying_all(self, budget: int | None, cost: float) -> float:
        """Return the largest expected total net of the cost, over all actions within the budget."""
        treated, totals = self._enumerated
        allowed = treated <= (self.size if budget is None else budget)
        return float((totals - cost * treated)[allowed].max())

    def random_total(self, budget: int | None) -> float:
        """Return the expected total of random play.

        That tosses a coin for each person, and chooses among the winners at random if they exceed
        the budget.
        """
        from scipy.special import bdtrc, comb  # slow to import, and most jobs never get here

        capacity = self.size if budget is None else min(budget, self.size)
        if self.size > MOST_ENUMERATED:
            rng = np.random.default_rng(0)
            counts = np.minimum(rng.binomial(self.size, 0.5, _RANDOM_ACTIONS), capacity)
            actions = (np.where(rng.permutation(self.size) < count, 1.0, -1.0) for count in counts)
            return float(
                np.mean(
                    [boundary.checked_total(self, "expected_total", action) for action in actions]
                )
            )
        treated, totals = self._enumerated
        chances = (treated < capacity) / 2.0**self.size
        chances[treated == capacity] = bdtrc(capacity - 1, self.size, 0.5) / comb(
            self.size, capacity
        )
        return float(chances @ totals)

    @cached_property
    def _enumerated(self) -> tuple[Integers, Floats]:
        """Return the number treated and the expected total of every possible action."""
        if self.size > MOST_ENUMERATED:
            raise InputError(f"{type(self).__name__}: needs `best_total` for so many people")
        actions = every_action(self.size)
        treated = np.sum(actions > 0, axis=1)
        return treated, self._totals(actions)

    def _totals(self, actions: Floats) -> Floats:
        return np.array(
            [boundary.checked_total(self, "expected_total", action) for action in actions]
        )


def best_linear_total(gains: Floats, budget: int | None) -> float:
    """Return the largest `gains @ action` with at most `budget` people treated."""
    left_out = np.sort(gains)[::-1][len(gains) if budget is None else budget :]
    return float(np.abs(gains).sum() - 2 * left_out.clip(0).sum())


def random_treated(size: int, budget: int | None) -> float:
    """Return how many people random play treats on average."""
    if budget is None:
        return size / 2
    from scipy.special import bdtrc  # slow to import, and most jobs never get here

    return float(bdtrc(np.arange(min(budget, size)), size, 0.5).sum())
