"""A programme's rounds as they were given, each with its place in time."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.errors import InputError
from netbandit.posterior.round_names import steps_between

# Who was treated in a skipped round is not known. So many rounds after it are left out, if effects
# last that long. For longer lags, whose effects are faint, nobody counts as treated then.
_SPOILED_BY_A_GAP = 2


class Timeline:
    def __init__(self) -> None:
        self.count = 0
        self._parts: list[tuple[Integers, Floats]] = []
        self._names: list[str] = []  # of the latest rounds, as far back as all have one
        self.places: Integers = np.zeros(0, dtype=np.int64)

    def add(self, actions: Floats, outcomes: Floats, names: Sequence[str]) -> None:
        """`names` has one for each of these rounds, or none."""
        if len(names) not in (0, len(actions)):
            raise InputError(f"rounds: has {len(names):,} names for {len(actions):,} rounds")
        self._parts.append((actions.astype(np.int8), outcomes.copy()))
        self._names = [*self._names, *names] if names else []
        self.count += len(actions)
        steps = np.ones(self.count, dtype=np.int64)
        steps[1 : len(self.places)] = np.diff(self.places)
        if self._names:
            steps[self.count - len(self._names) + 1 :] = steps_between(self._names)
        self.places = steps.cumsum() - 1

    def whole(self) -> tuple[Integers, Floats, Integers]:
        """The actions, the outcomes and the places."""
        return *self._since(0), self.places

    def after_gaps(self) -> list[int]:
        """The rounds that follow a skipped one."""
        return (np.flatnonzero(np.diff(self.places) > 1) + 1).tolist()

    def with_lags(self, lags: int, first: int) -> tuple[Any, Floats]:
        """From that round on. Column k d + j has person j's treatment k rounds ago."""
        start = max(0, first - lags)
        actions, outcomes = self._since(start)
        places, new = self.places[start:], slice(first - start, None)
        if not lags:
            return actions, outcomes
        outcomes = outcomes.copy()
        for round in self.after_gaps():
            after = places - self.places[round]
            outcomes[(after >= 0) & (after < min(lags, _SPOILED_BY_A_GAP))] = np.nan
        columns = [earlier(actions, places, lag, fill=-1)[new] for lag in range(lags + 1)]
        return np.hstack(columns), outcomes[new]

    def _since(self, first: int) -> tuple[Integers, Floats]:
        """Joins only the parts that are asked for, so that one more round copies little."""
        joined, rounds = 0, 0
        while rounds < self.count - first:
            joined += 1
            rounds += len(self._parts[-joined][0])
        wanted = self._parts[-joined:]
        skipped = rounds - (self.count - first)
        if joined == 1:
            return wanted[0][0][skipped:], wanted[0][1][skipped:]
        wanted[0] = wanted[0][0][skipped:], wanted[0][1][skipped:]
        actions, outcomes = map(np.concatenate, zip(*wanted, strict=True))
        return actions, outcomes


def earlier(values: Any, places: Integers, lag: int, fill: int = 0) -> Any:
    """For each round, the row of the round `lag` places before it; `fill` where there is none."""
    rows = np.searchsorted(places, places - lag).clip(max=len(places) - 1)
    found = values[rows]
    found[places[rows] != places - lag] = fill
    return found
