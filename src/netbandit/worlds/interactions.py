"""In this world, after Agarwal and others (2024), treatments do not add up.

A person's mean outcome has a term for each non-empty set of those who affect them: the product of
their actions, times a coefficient that is uniform within 1/n of zero, for n such people.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats
from netbandit.errors import InputError
from netbandit.networks.effects import on_support
from netbandit.networks.patterns import patterns
from netbandit.worlds.base import World


class InteractionWorld(World):
    def __init__(self, effects: csr_array, options: Any, rng: np.random.Generator) -> None:
        """Draw coefficients on the support of `effects`, whose values are ignored.

        `self.effects` becomes the coefficients of single people's actions.
        """
        widths = np.diff(effects.indptr).tolist()
        # Bit k of a set's number says whether it holds the k-th of those who affect the person.
        self.coefficients = [np.r_[0, rng.uniform(-1, 1, 2**n - 1) / max(n, 1)] for n in widths]
        single = [
            of_person[2 ** np.arange(n)]
            for of_person, n in zip(self.coefficients, widths, strict=True)
        ]
        super().__init__(on_support(effects, np.concatenate(single)), options, rng)
        self._means = np.concatenate([_by_pattern(of_person) for of_person in self.coefficients])
        self._firsts = np.cumsum([0, *map(len, self.coefficients)])[:-1]

    def means(self, actions: Floats) -> Floats:
        """Return each person's mean outcome under each row of actions."""
        if not (np.abs(actions) == 1).all():
            raise InputError("interactions: takes the actions +1 and -1 only")
        return self._means[self._firsts + patterns(self.effects, actions)]

    def outcomes(self, actions: Floats) -> Floats:
        return self.means(actions[-1:])[0] + self.rng.standard_normal(self.size)

    def outcomes_of(
        self, actions: Floats, before: Floats, played: int, noise_scale: float = 1.0
    ) -> Floats:
        """Return the outcomes of several rounds at once. Earlier rounds do not matter here."""
        return self.means(actions) + noise_scale * self.rng.standard_normal(actions.shape)

    def expected_total(self, action: Floats) -> float:
        return float(self.totals_of(action[None])[0])

    def totals_of(self, actions: Floats) -> Floats:
        """Return the expected total of each row of actions."""
        return self.means(actions).sum(axis=1)

    def _totals(self, actions: Floats) -> Floats:
        """Return all totals at once, unless a subclass may have changed `expected_total`."""
        is_itself = type(self) is InteractionWorld
        return self.totals_of(actions) if is_itself else super()._totals(actions)


def _by_pattern(coefficients: Floats) -> Floats:
    """Turn one person's coefficients into their mean outcome under each pattern of treatments.

    This is a fast Walsh-Hadamard transform.
    """
    values = coefficients
    for bit in range(len(values).bit_length() - 1):
        without, within = values.reshape(-1, 2, 2**bit).transpose(1, 0, 2)
        values = np.stack([without - within, without + within], axis=1).ravel()
    return values
