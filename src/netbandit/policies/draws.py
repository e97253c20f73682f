"""Who is treated, given a normal draw of each person's net gain, and with what chance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from netbandit.arrays import Flags, Floats
from netbandit.errors import InputError
from netbandit.policies.base import within_budget

_DRAWS_IN_ALL, _FEWEST_REPEATS, _MOST_REPEATS = 20_000_000, 100, 20_000
_DRAWS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Draws:
    mean: Floats
    spread: Floats
    sharpness: float
    eligible: Flags | bool = True

    @property
    def score(self) -> Floats:
        """A person qualifies if this plus their standard normal is positive."""
        with np.errstate(over="ignore"):
            score = self.mean / self.spread
            return np.where(
                self.eligible, np.sign(score) * np.abs(score) ** self.sharpness, -np.inf
            )

    def action(self, budget: int | None, rng: np.random.Generator) -> Floats:
        return within_budget(self.ranks(1, rng), self._places(budget))[0]

    def ranks(self, rounds: int, rng: np.random.Generator) -> Floats:
        """Positive for those who qualify, and larger for a larger draw."""
        gains = self._gains(rng.standard_normal((rounds, len(self.mean))))
        order = np.argsort(np.argsort(-gains, kind="stable"))
        return np.where(gains > -np.inf, len(self.mean) - order, -1.0)

    def probabilities(self, budget: int | None) -> Floats:
        """Exact without a budget. With one, the others are simulated, and each person's chance
        of passing the bar that they set is exact."""
        size, places, score = len(self.mean), self._places(budget), self.score
        if places in (0, size):
            return ndtr(score) if places else np.zeros_like(score)
        repeats = min(max(_DRAWS_IN_ALL // size, _FEWEST_REPEATS), _MOST_REPEATS)
        rng, step, total = np.random.default_rng(0), max(1, _DRAWS_AT_ONCE // size), np.zeros(size)
        for done in range(0, repeats, step):
            gains = self._gains(rng.standard_normal((min(step, repeats - done), size)))
            ranked = -np.partition(-gains, [places - 1, places], axis=1)
            last_in, first_out = ranked[:, [places - 1]], ranked[:, [places]]
            bar = np.where(gains >= last_in, first_out, last_in)
            with np.errstate(over="ignore"):
                total += ndtr(np.minimum(score, (self.mean - bar) / self.spread)).sum(axis=0)
        return total / repeats

    def _gains(self, normal: Floats) -> Floats:
        return np.where(self.score + normal > 0, self.mean + self.spread * normal, -np.inf)

    def _places(self, budget: int | None) -> int:
        if budget is not None and budget < 0:
            raise InputError(f"budget: cannot be negative, but is {budget}")
        return len(self.mean) if budget is None else min(budget, len(self.mean))
