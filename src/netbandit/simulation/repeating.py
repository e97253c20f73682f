"""Warns if a user's code does not give the same run twice."""

import warnings
from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.basics.loading import Address, is_users_own, load, name_of
from netbandit.basics.user_code import naming_users_line
from netbandit.errors import InputError, InputWarning
from netbandit.simulation.case import Case, start

_ROUNDS = 100


def warn_unless_repeatable(case: Case, matrix: csr_array | None) -> None:
    scenario = case.scenario
    users = list(filter(is_users_own, [case.address, scenario.world, scenario.network_model]))
    if not users:
        return
    with suppress(InputError), naming_users_line():  # the real run will say so
        before = deepcopy(_class_arrays(users))
        first, second = (_short_run(case, matrix) for _ in range(2))
        pairs = [(first, second), *zip(before, _class_arrays(users), strict=False)]
        if not all(np.array_equal(*pair, equal_nan=True) for pair in pairs):
            names = ", ".join(map(name_of, users))
            warnings.warn(
                f"{names}: one seed does not give the same run twice, so results depend "
                "on what was played before. Draw from the generator that you are given (self.rng), "
                "not from np.random, and make arrays in __init__, not as attributes of the class",
                InputWarning,
                stacklevel=2,
            )


def _short_run(case: Case, matrix: csr_array | None) -> Any:
    """Its regret, and the world's next outcomes, which show noise that no action has used yet."""
    rounds = min(_ROUNDS, case.scenario.horizon)
    policy, environment = start(case, 0, matrix)
    curve = load(case.loop)(policy, environment, rounds)
    return np.append(curve, environment.outcomes(np.ones((1, environment.size)), played=rounds - 1))


def _class_arrays(addresses: list[Address]) -> list[Any]:
    kinds = [kind for each in addresses for kind in getattr(load(each), "__mro__", ())]
    values = (value for kind in kinds for value in vars(kind).values())
    return [each for each in values if isinstance(each, np.ndarray) and each.dtype.kind in "biuf"]
