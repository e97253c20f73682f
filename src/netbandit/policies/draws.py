"""Decide who is treated from a normal draw of each person's net gain, and with what chance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from netbandit.arrays import Flags, Floats
from netbandit.errors import InputError
from netbandit.policies.base import within_budget

_DRAWS_IN_ALL = 20_000_000
_FEWEST_REPEATS = 100
_MOST_REPEATS = 20_000
_DRAWS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Draws:
    """Each person's net gain is drawn around `mean`, with the standard deviation `spread`."""

    mean: Floats
    spread: Floats
    sharpness: float
    eligible: Flags | bool = True

    @property
    def score(self) -> Floats:
        """Return the sharpened z-scores. One that stays positive after a normal draw qualifies."""
        with np.errstate(over="ignore"):
            score = self.mean / self.spread
            return np.where(
                self.eligible, np.sign(score) * np.abs(score) ** self.sharpness, -np.inf
            )

    def action(self, budget: int | None, rng: np.random.Generator) -> Floats:
        """Draw one action, which treats those who qualify, up to the budget."""
        return within_budget(self.ranks(1, rng), self._capacity(budget))[0]

    def ranks(self, rounds: int, rng: np.random.Generator) -> Floats:
        """Draw ranks as rounds by people: positive for those who qualify, larger for more gain."""
        gains = self._gains(rng.standard_normal((rounds, len(self.mean))))
        order = np.argsort(np.argsort(-gains, kind="stable"))
        return np.where(gains > -np.inf, len(self.mean) - order, -1.0)

    def probabilities(self, budget: int | None) -> Floats:
        """Return each person's chance of being treated.

        That is exact without a budget. With one, the others' draws are simulated, and each person's
        chance of passing the bar that they set is exact.
        """
        size = len(self.mean)
        capacity = self._capacity(budget)
        score = self.score
        if capacity in (0, size):
            return ndtr(score) if capacity else np.zeros_like(score)
        repeats = min(max(_DRAWS_IN_ALL // size, _FEWEST_REPEATS), _MOST_REPEATS)
        rng = np.random.default_rng(0)
        step = max(1, _DRAWS_AT_ONCE // size)
        total = np.zeros(size)
        for done in range(0, repeats, step):
            gains = self._gains(rng.standard_normal((min(step, repeats - done), size)))
            ranked = -np.partition(-gains, [capacity - 1, capacity], axis=1)
            last_in = ranked[:, [capacity - 1]]
            first_out = ranked[:, [capacity]]
            bar = np.where(gains >= last_in, first_out, last_in)
            with np.errstate(over="ignore"):
                total += ndtr(np.minimum(score, (self.mean - bar) / self.spread)).sum(axis=0)
        return total / repeats

    def _gains(self, normal: Floats) -> Floats:
        """Turn standard normal draws into gains, with minus infinity for the unqualified."""
        return np.where(self.score + normal > 0, self.mean + self.spread * normal, -np.inf)

    def _capacity(self, budget: int | None) -> int:
        """Return how many people may be treated."""
        if budget is not None and budget < 0:
            raise InputError(f"budget: cannot be negative, but is {budget}")
        return len(self.mean) if budget is None else min(budget, len(self.mean))
