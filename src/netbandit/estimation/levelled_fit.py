"""Fits a posterior over the effects and the rounds' levels together, at a cost that stays linear
in the rounds: old levels are revisited only as the history grows by a share."""

import numpy as np

from netbandit.arrays import Floats
from netbandit.estimation.posterior import Posterior
from netbandit.estimation.round_levels import Entries, RoundLevels

# By what factor the history grows between two revisits, and between two restarts.
_SHORT_HISTORY = 500
_GROWTH_WHILE_SHORT, _GROWTH_LATER = (1.03, 2.0), (1.3, 8.0)
_SURPRISE = 5.0  # standard deviations, past which a round's level restarts the fit


class LevelledFit:
    def __init__(self, posterior: Posterior) -> None:
        self.posterior, size, rows = posterior, posterior.size, posterior.rows
        firsts = np.zeros(size, dtype=np.int64)
        starts = np.flatnonzero(np.diff(rows, prepend=-1))
        firsts[rows[starts]] = starts
        entries = Entries(rows, posterior.columns, firsts, np.bincount(rows, minlength=size))
        self.rounds = RoundLevels(size, entries)
        self.count = self._count_at_restart = 0
        self._surprised = False

    @property
    def needs_restart(self) -> bool:
        return self._surprised or self.count > self._growth[1] * self._count_at_restart

    @property
    def _growth(self) -> tuple[float, float]:
        return _GROWTH_WHILE_SHORT if self.count <= _SHORT_HISTORY else _GROWTH_LATER

    def add_rounds(self, actions: Floats, outcomes: Floats) -> None:
        levels = self._new_levels(actions, outcomes)
        outcomes = outcomes - levels[:, None]
        self.posterior.add_rounds(actions, outcomes)
        self.rounds.add(actions, outcomes, levels)
        self.count += len(actions)

    def fit(self, sweeps: int, afresh: bool) -> None:
        posterior, rounds = self.posterior, self.rounds
        if not afresh and self.count < self._growth[0] * len(rounds.levels):
            posterior.fit(sweeps)
            return
        rounds.gather()
        if afresh and rounds.seen_counts.any():
            self._move_to(rounds.first_guess())
            self._count_at_restart, self._surprised = self.count, False
            # The prior settles first. Else the levels take up what it still shrinks away.
            posterior.fit(sweeps // 2)
            sweeps -= sweeps // 2
        posterior.fit(sweeps, between=self._refit_levels)

    def _refit_levels(self) -> None:
        posterior = self.posterior
        rounds, noise, leverage = self.rounds, posterior.noise, posterior.leverage
        self._move_to(rounds.refitted(posterior.effects, posterior.bases(), noise, leverage))
        if rounds.hide_common_effect and rounds.variance:
            posterior.priors[1].centre = 0.0
        posterior.levels_fitted = rounds.fitted
        posterior.level_variance = rounds.theta_variance(posterior.reliance, noise, leverage)

    def _move_to(self, levels: Floats) -> None:
        self.posterior.replace_outcomes(self.rounds.move_to(levels))

    def _new_levels(self, actions: Floats, outcomes: Floats) -> Floats:
        posterior, seen = self.posterior, ~np.isnan(outcomes)
        if not posterior.priors:  # just enough to keep large levels out of the sums of squares
            return np.nansum(outcomes, axis=1) / np.maximum(seen.sum(axis=1), 1)
        left = outcomes - posterior.bases() - self.rounds.explained(actions, posterior.effects)
        weights = (posterior.counts > 0) / posterior.noise
        total = np.maximum(seen @ weights, 1e-300)
        estimates = np.where(seen, left, 0) @ weights / total
        error = 1 / total + np.mean(posterior.theta_sd**2) / posterior.size
        variance = self.rounds.variance
        surprising = estimates**2 > _SURPRISE**2 * (variance + error)
        self._surprised |= bool(surprising.any())
        return estimates * np.where(surprising, 1, variance / (variance + error))
