"""Fits the effects, the rounds' levels and which outcomes are wild together, at a cost that stays
linear in the rounds: old rounds are revisited only as the history grows by a share."""

import numpy as np

from netbandit.arrays import Flags, Floats, Integers
from netbandit.posterior import rare_events, wild_values
from netbandit.posterior.propagation import NewOutcomes, Posterior
from netbandit.posterior.round_levels import RoundLevels
from netbandit.posterior.rounds import Rounds

# By what factor the history grows between two revisits, and between two restarts.
_SHORT_HISTORY = 500
_GROWTH_WHILE_SHORT, _GROWTH_LATER = (1.03, 2.0), (1.3, 8.0)
_SWEEPS_FOR_A_PRIOR = 20
_SURPRISE = 5.0  # standard deviations, past which a round's level restarts the fit


class LevelledFit:
    def __init__(
        self,
        posterior: Posterior,
        groups: Integers | None = None,
        levels: bool = True,
        personal: bool = False,
        keep_wild: bool = False,
    ) -> None:
        """`personal` screens out wild values, and lets people feel a level unequally."""
        self.posterior, self.has_levels, self.personal = posterior, levels, personal
        groups = np.zeros(posterior.size, dtype=np.int64) if groups is None else groups
        self.rounds = Rounds(posterior.rows, posterior.columns, groups, posterior.lags)
        self.levels = RoundLevels(self.rounds)
        self._steps: Floats = np.zeros(posterior.size)
        self._count_at_restart, self._surprised = 0, False
        self.keep_wild = keep_wild
        self.has_windfalls = False  # the far-off outcomes go with treatment, so they are effects
        self.is_coarse = False  # set by whoever has the outcomes as they were given

    def start_over(self, persistence: float) -> None:
        """Forget the rounds, which are about to be given in another form."""
        posterior = self.posterior
        groups = self.rounds.groups
        self.rounds = Rounds(posterior.rows, posterior.columns, groups, posterior.lags, persistence)
        self.levels, self._count_at_restart = RoundLevels(self.rounds), 0

    @property
    def _drops_wild(self) -> bool:
        return self.personal and not (self.keep_wild or self.has_windfalls or self.is_coarse)

    @property
    def needs_restart(self) -> bool:
        return self._surprised or self.rounds.count > self._growth[1] * self._count_at_restart

    @property
    def _growth(self) -> tuple[float, float]:
        return _GROWTH_WHILE_SHORT if self.rounds.count <= _SHORT_HISTORY else _GROWTH_LATER

    def add_rounds(self, actions: Floats, outcomes: Floats) -> None:
        rounds, used = self.rounds, ~np.isnan(outcomes)
        # Measuring from a first outcome keeps a large base level from swamping the sums of squares.
        first_seen = outcomes[used.argmax(axis=0), np.arange(rounds.size)]
        rounds.origins = np.where(np.isnan(rounds.origins), first_seen, rounds.origins)
        levels: Floats = np.zeros((len(actions), rounds.group_count))
        if self.posterior.priors and self._count_at_restart:  # else the next fit is a restart
            levels, used = self._judge_new(actions, outcomes, used)
            adjusted = np.where(used, rounds.adjusted(outcomes, levels), np.nan)
            self.posterior.add_rounds(actions, adjusted)
        rounds.add(actions, outcomes, used, levels)

    def fit(self, sweeps: int, afresh: bool) -> None:
        posterior, rounds = self.posterior, self.rounds
        if not afresh and rounds.count < self._growth[0] * len(rounds.levels):
            posterior.fit(sweeps)
            return
        rounds.gather()
        if not afresh:
            self._screen()
            posterior.fit(sweeps, between=self._refit_levels)
            return
        self._restart()
        # The prior settles first. Else the levels take up what it still shrinks away.
        posterior.fit(sweeps // 2)
        posterior.fit(sweeps // 4, between=self._refit_levels)
        self._screen()
        posterior.fit(sweeps - sweeps // 2 - sweeps // 4, between=self._refit_levels)

    def residuals(self) -> Floats:
        """Of every outcome, wild ones too; zero where there is none."""
        rounds, posterior = self.rounds, self.posterior
        rounds.gather()
        left = rounds.adjusted(rounds.outcomes, rounds.levels)
        left -= posterior.bases()
        left -= rounds.explained(rounds.actions, posterior.effects)
        left *= rounds.seen
        return left

    def _restart(self) -> None:
        rounds = self.rounds
        self._count_at_restart, self._surprised = rounds.count, False
        self.posterior.action_variance = 1.0
        if rounds.persistence:  # only a switch counts then, and the first round is no switch
            switches = np.var(rounds.actions[1:, :: 1 + rounds.width // 2000], axis=0).mean()
            self.posterior.action_variance = float(np.clip(switches, 1 / rounds.count, 1))
        if self.is_coarse:  # before the first few events, the prior shrinks to nothing
            self.posterior.forget_prior()
        if self.personal:
            self.has_windfalls = False
            wild, medians, self._steps, least_noise = wild_values.screen_unfitted(rounds)
            self.posterior.least_noise = least_noise
            rounds.used = rounds.seen.copy() if self.is_coarse else rounds.seen & ~wild
            rounds.origins = np.where(rounds.seen.any(axis=0), medians, np.nan)
        if self.has_levels and rounds.used.any():
            rounds.levels, rounds.loadings = self.levels.first_guess(), np.ones(rounds.size)
        self._count_again()
        self._share_noise()

    def _screen(self) -> None:
        rounds, posterior, needs_new_prior = self.rounds, self.posterior, False
        if self.personal and posterior.priors and not (self.is_coarse or self.has_windfalls):
            left = self.residuals()
            wild = wild_values.far_from_fit(left, rounds.actions, rounds, posterior, self._steps)
            wild = wild_values.without_patterns(wild, left, rounds)
            self.has_windfalls = rare_events.go_with_treatment(wild, left, rounds)
            del left
            used = rounds.seen & ~wild if self._drops_wild else rounds.seen.copy()
            if differs := not np.array_equal(used, rounds.used):
                rounds.used = used
                self._count_again()
            needs_new_prior = self.has_windfalls or (differs and not self._drops_wild)
        self._share_noise()
        if needs_new_prior:  # it was learned without the far-off outcomes
            posterior.forget_prior()
            posterior.fit(_SWEEPS_FOR_A_PRIOR)

    def _share_noise(self) -> None:
        if self.is_coarse or self.has_windfalls:
            shared = rare_events.shared_noise(self.rounds)
            if shared > 0:
                self.posterior.least_noise = np.full(self.rounds.size, shared)

    def _count_again(self) -> None:
        rounds = self.rounds
        adjusted = rounds.adjusted(rounds.outcomes, rounds.levels)
        adjusted[~rounds.used] = np.nan
        self.posterior.forget_rounds()
        self.posterior.add_rounds(rounds.actions, adjusted)

    def _refit_levels(self) -> None:
        posterior, rounds = self.posterior, self.rounds
        if not self.has_levels:
            return
        levels = self.levels.refitted(posterior)
        if self.levels.hide_common_effect and self.levels.variance:
            for spillovers in posterior.priors[1::2]:
                spillovers.centre = 0.0
        if (change := levels - rounds.levels).any():
            rounds.levels = levels
            self._lower_outcomes(rounds.loadings, change)
        if self.personal:
            before, loadings = rounds.loadings, self.levels.refitted_loadings(posterior)
            if not np.array_equal(loadings, before):
                rounds.loadings = loadings
                self._lower_outcomes(loadings - before, levels)

    def _lower_outcomes(self, factors: Floats, amounts: Floats) -> None:
        """Each person's has fallen by their factor times the amount for the round and group."""
        rounds, sums = self.rounds, self.rounds.person_sums()
        fall = factors[rounds.entries.rows] * rounds.along(amounts)
        self.posterior.replace_outcomes(NewOutcomes(sums.y, sums.y_y, fall, rounds.of_person))

    def _judge_new(self, actions: Floats, outcomes: Floats, seen: Flags) -> tuple[Floats, Flags]:
        """The levels of new rounds, and which of their outcomes to use, by the fit so far."""
        posterior, rounds = self.posterior, self.rounds
        levels, known = np.zeros((len(actions), rounds.group_count)), seen & (posterior.counts > 0)
        left = rounds.adjusted(outcomes, levels) - posterior.bases()
        left = np.where(known, left - rounds.explained(actions, posterior.effects), 0)
        weights, used, rest = rounds.loadings / posterior.noise, seen, left
        trust: Floats = known.astype(float)
        passes = 4 if self.personal and self.has_levels else 0  # a typo must not set the level
        for _ in range(passes):
            total = np.maximum(rounds.by_group(trust * weights * rounds.loadings), 1e-300)
            guess = rounds.by_group(trust * weights * left) / total
            rest = known * (left - rounds.loadings * rounds.of_people(guess))
            misfit = rest**2 / (wild_values.FAR**2 * posterior.noise)
            if misfit.max() < 1:
                break
            trust = known / (1 + misfit)
        if self._drops_wild:
            used = seen & ~wild_values.far_from_fit(rest, actions, rounds, posterior, self._steps)
        if self.has_levels:
            trust = (known & used) * weights
            total = np.maximum(rounds.by_group(trust * rounds.loadings), 1e-300)
            estimates = rounds.by_group(trust * left) / total
            members = np.bincount(rounds.groups)
            error = 1 / total + np.mean(posterior.theta_sd**2) / members
            surprising = estimates**2 > _SURPRISE**2 * (self.levels.variance + error)
            self._surprised |= bool(surprising.any())
            levels = np.where(
                surprising, estimates, self.levels.shrunk(estimates / error, 1 / error)[0]
            )
        return levels, used
