"""The fit when noise lasts from round to round, as real outcomes' does.

Taking that share of the round before off every outcome and treatment leaves the same effects
under fresh noise. So an effect shows when a treatment changes, and not while it stays put.
"""

from typing import Any, NamedTuple

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.posterior.levelled_fit import LevelledFit
from netbandit.posterior.persistence import MOST_ROUNDS, persistence
from netbandit.posterior.propagation import Posterior
from netbandit.posterior.rare_events import is_coarse

_GROWTH_WHILE_SHORT, _GROWTH_LATER = 1.25, 4.0  # of the history, between two choices of the share
_FEWEST_IN_PAIRS = 0.25  # of the outcomes must follow another, or too little would be left


class WildOutcome(NamedTuple):
    """An outcome that was given no weight. Rounds and people count from zero."""

    round: int
    person: int
    outcome: float
    expected: float


class PersistentFit(LevelledFit):
    def __init__(
        self, posterior: Posterior, groups: Integers | None, levels: bool, keep_wild: bool
    ) -> None:
        super().__init__(posterior, groups, levels, personal=True, keep_wild=keep_wild)
        self.too_sparse = False  # the noise lasts, but that could not be allowed for
        self._given: list[tuple[Integers, Floats]] = []
        self._before: tuple[Integers, Floats] | None = None  # the last round with any outcome
        self._next_choice = 0.0

    def history(self) -> tuple[Integers, Floats]:
        """The actions and outcomes as they were given."""
        if len(self._given) > 1:
            actions, outcomes = map(np.concatenate, zip(*self._given, strict=True))
            self._given = [(actions, outcomes)]
        return self._given[0]

    @property
    def switches(self) -> Integers:
        """How often each person's treatment changed."""
        actions = self.history()[0][:, : self.rounds.size]
        return np.count_nonzero(actions[1:] != actions[:-1], axis=0)

    def add_rounds(self, actions: Floats, outcomes: Floats) -> None:
        self._given.append((actions.astype(np.int8), outcomes.copy()))
        count, share = self.rounds.count + len(actions), self.rounds.persistence
        starts_over = False
        if count >= self._next_choice:
            growth = _GROWTH_WHILE_SHORT if count < MOST_ROUNDS else _GROWTH_LATER
            self._next_choice, share = growth * count, self._choose_share()
            coarse = is_coarse(self.history()[1])
            starts_over = coarse != self.is_coarse or share != self.rounds.persistence
            self.is_coarse = coarse
        if not starts_over:
            super().add_rounds(*self._fresh_part(actions, outcomes))
        else:
            self.start_over(share)
            self._before = None
            super().add_rounds(*self._fresh_part(*self.history()))

    def wild_outcomes(self) -> list[WildOutcome]:
        if not self.posterior.priors:
            return []
        residuals, wild = self.residuals(), self.rounds.seen & ~self.rounds.used
        if self.rounds.persistence:  # the round after a typo has no weight either, but is no typo
            wild[1:] &= ~wild[:-1].copy()
        at = np.nonzero(wild)
        outcomes = self.history()[1][at]
        columns = (*at, outcomes, outcomes - residuals[at])
        return [WildOutcome(*row) for row in zip(*(each.tolist() for each in columns), strict=True)]

    def _choose_share(self) -> float:
        actions, outcomes = self.history()
        at = slice(-MOST_ROUNDS, None)
        share = persistence(actions[at], outcomes[at], self.rounds.entries, self.rounds.groups)
        seen = ~np.isnan(outcomes)
        seen = seen[seen.any(axis=1)]
        in_pairs = np.count_nonzero(seen[1:] & seen[:-1])
        self.too_sparse = bool(share and in_pairs < _FEWEST_IN_PAIRS * np.count_nonzero(seen))
        return 0.0 if self.too_sparse else share

    def _fresh_part(self, actions: Any, outcomes: Floats) -> tuple[Floats, Floats]:
        """An outcome that follows a missing one becomes missing too."""
        if not (share := self.rounds.persistence):
            return actions, outcomes
        new_actions, new_outcomes = actions.astype(np.float32), np.full(outcomes.shape, np.nan)
        for t in np.flatnonzero(~np.isnan(outcomes).all(axis=1)):
            if self._before:
                new_actions[t] -= share * self._before[0]
                new_outcomes[t] = outcomes[t] - share * self._before[1]
            self._before = actions[t].astype(np.int8), outcomes[t].copy()
        return new_actions, new_outcomes
