"""Warn if a user's code does not give the same run twice."""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.basics.loading import load, name_of
from netbandit.errors import InputError, InputWarning
from netbandit.simulation.case import Case, one_run_of, start

_ROUNDS = 100


def warn_unless_repeatable(case: Case, matrix: csr_array | None) -> None:
    if not case.users_code:
        return
    with suppress(InputError):  # the real run will say so
        if not np.array_equal(_short_run(case, matrix), _short_run(case, matrix), equal_nan=True):
            names = ", ".join(map(name_of, case.users_code))
            warnings.warn(
                f"{names}: one seed does not give the same run twice, so results depend "
                "on what was played before. Draw from the generator that you are given (self.rng), "
                "not from np.random, and keep what is learned in the object, not in a global",
                InputWarning,
                stacklevel=2,
            )


def _short_run(case: Case, matrix: csr_array | None) -> Any:
    """Return a short run's regret and the next outcomes, which show noise that is not yet used."""
    rounds = min(_ROUNDS, case.scenario.horizon)
    with one_run_of(case):
        policy, environment = start(case, 0, matrix)
        curve = load(case.loop)(policy, environment, rounds)
        everybody = np.ones((1, environment.size))
        return np.append(curve, environment.outcomes(everybody, played=rounds - 1))
