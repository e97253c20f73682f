"""Both Thompson policies treat a person if a draw of their total effect is positive."""

import math
import warnings
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
from annotated_types import Ge, Le
from scipy.sparse import csr_array
from scipy.special import ndtri

from netbandit.arrays import Flags, Floats
from netbandit.basics.limits import require_finite
from netbandit.basics.options import Options
from netbandit.errors import InputError, InputWarning
from netbandit.networks.alignment import in_order
from netbandit.networks.labelled import as_numbers
from netbandit.policies.base import Knowledge, Positive
from netbandit.policies.batched import Batch, BatchedPolicy, growing_batch
from netbandit.policies.draws import Draws
from netbandit.posterior import fitting
from netbandit.posterior.model import Model
from netbandit.posterior.panel import Panel, PanelRecorder
from netbandit.posterior.propagation import Posterior
from netbandit.posterior.regression import Regression
from netbandit.posterior.result import Fit, OutcomeType
from netbandit.posterior.running_totals import moves_both_ways, refuse_running_totals

# Below these two, intervals were measured to be too narrow.
_FEWEST_ROUNDS = 25
_ROUNDS_PER_LINK = 2
_ROUNDS_AHEAD = 10  # assumed for each round played, when there is no horizon
_WORTH_OF_LEARNING = 0.3
# Each person's rate leaves out what a round teaches of the mean effect. Where treating costs or
# seldom shows, a policy that believed the rate would stop for good after a few poor rounds. One
# that fills its budget is in no such danger.
_LEAST_LEARNING_RATE = 0.05


@dataclass(frozen=True)
class ThompsonOptions(Options):
    spread: Positive = 0.8  # scales the posterior's standard deviation in a draw
    sharpness: Annotated[float, Ge(1), Le(4)] = 2.0  # above 1, a likely sign is doubted less
    batch_share: Positive = 0.06  # of the rounds so far, between updates in a simulation
    round_levels: bool = True  # everybody's outcome may move together from round to round
    cost: float = 0.0  # of treating one person, in the unit of the outcome
    lower_is_better: bool = False  # as with infections


class Estimates(NamedTuple):
    """These are the estimated effects of treating each person, with their intervals.

    Attributes
    ----------
    effect : array, one entry a person
        The change in everybody's total outcome from treating that person rather than not, before
        any cost. In the paper's terms it is 2 theta_j.
    lower, upper : array, one entry a person
        The ends of its posterior interval.
    """

    effect: Floats
    lower: Floats
    upper: Floats


class PosteriorSampling(BatchedPolicy):
    """A Thompson policy is shown real rounds by `observe`, or drawn sums by `learn`."""

    Options = ThompsonOptions
    bytes_per_outcome = 60
    learns_at_once = True

    def __init__(
        self,
        knowledge: Knowledge,
        options: ThompsonOptions,
        rng: np.random.Generator,
        support: csr_array | None,
        model: Model,
    ) -> None:
        super().__init__(knowledge, options, rng)
        self.horizon = knowledge.horizon
        self.model = model
        self.history = PanelRecorder(self.size, support)
        self.fit: Fit | None = None  # stays None if the policy is handed only sums
        self.posterior = Posterior.unfitted(self.size)
        self._sums: Regression | None = None
        self._rounds_in_fitted_sums = 0
        self._may_be_running_totals = knowledge.is_live

    def plan(self) -> Batch:
        rounds = growing_batch(self.played, self.horizon, self.options.batch_share)
        draws = self._draws(self.budget, None, None)
        return Batch(rounds, draws.probabilities(None), gains=draws.ranks)

    def propose(
        self, budget: int | None = None, cost: float | None = None, eligible: Any = None
    ) -> Floats:
        """Draw the next round's action.

        Parameters
        ----------
        budget : int, optional
            At most this many are treated: those with the largest draws.
        cost : float, optional
            A person is treated only if the draw of their effect exceeds this.
        eligible : array of bool, optional
            It has True for each person who may be treated in this round.

        Returns
        -------
        array
            It has +1 for each person to treat, and -1 for the others.
        """
        budget = self.budget if budget is None else budget
        if self.horizon is not None and self.played >= self.horizon:
            warnings.warn(
                f"the horizon has passed: {self.horizon:,} rounds were planned and {self.played:,} "
                "are played, so this advice hardly explores; if more are to come, raise it",
                InputWarning,
                stacklevel=2,
            )
        return self._draws(budget, cost, eligible).action(budget, self.rng)

    def probabilities(
        self, budget: int | None = None, cost: float | None = None, eligible: Any = None
    ) -> Floats:
        """Return each person's chance of being treated by `propose` with the same arguments."""
        budget = self.budget if budget is None else budget
        return self._draws(budget, cost, eligible).probabilities(budget)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        """Record real rounds, which count at once and do not wait for a batch to fill."""
        self.history.add(actions, outcomes)
        self.played += len(actions)
        self.end_batch()

    def learn(self, moments: Any) -> None:
        """Add the sums of a simulated batch to those so far."""
        so_far = self._sums or fitting.empty_regression(self.size, self.history.panel.support)
        self._sums = so_far.with_sums(moments)

    def estimates(self, level: float = 0.95) -> Estimates:
        """Return posterior means and intervals, which are NaN until some outcome has varied."""
        self._refit(for_report=True)
        theta = self.posterior.theta
        regression = self.fit.regression if self.fit else self._sums
        if regression and np.isfinite(theta.sd).any():
            _warn_if_short(regression)
        effect = np.where(np.isinf(theta.sd), np.nan, 2 * theta.mean)
        half_width = 2 * ndtri((1 + level) / 2) * theta.sd
        return Estimates(effect, effect - half_width, effect + half_width)

    def theta_estimate(self) -> Floats | None:
        """Return the posterior mean, which is half of the effect that `estimates` gives."""
        self._refit(for_report=True)
        return self.posterior.theta.mean.copy() if self.posterior.is_fitted else None

    def _refit(self, for_report: bool = False) -> None:
        """Bring the posterior up to date.

        `for_report` says that estimates are about to be shown, which is worth more work than the
        choice of one round's action.
        """
        panel = self.history.panel
        if panel.count:
            if self._may_be_running_totals and moves_both_ways(panel.outcomes):
                self._may_be_running_totals = False
            if self._may_be_running_totals:
                refuse_running_totals(panel.outcomes)
            self.fit = self._fit_to(panel, for_report)
            self.posterior = self.fit.posterior
        elif self._sums and self.played > self._rounds_in_fitted_sums:
            self.posterior = fitting.fit_sums(
                self._sums, self.posterior, self._rounds_in_fitted_sums
            )
            self._rounds_in_fitted_sums = self.played

    def _fit_to(self, panel: Panel, for_report: bool) -> Fit:
        return fitting.fit(panel, self.model, self.fit)

    def _draws(self, budget: int | None, cost: float | None, eligible: Any) -> Draws:
        """Describe the draws of each person's net gain.

        Their spread follows what the remaining rounds could still teach about that person, so
        exploration fades as the horizon nears.
        """
        cost = self.options.cost if cost is None else cost
        require_finite(cost, "cost")
        allowed = self._allowed(eligible)
        self._refit()
        theta = self.posterior.theta
        # Treating gains 2 theta. Until an outcome has varied there is no scale to weigh a cost on.
        direction = -1 if self.options.lower_is_better else 1
        gain = direction * theta.mean - (cost / 2 if self.posterior.is_fitted else 0.0)
        ahead = _ROUNDS_AHEAD * self.played if self.horizon is None else self.horizon - self.played
        rate = theta.learning_rate
        fills_budget = budget is not None and np.count_nonzero((gain > 0) & allowed) >= budget
        may_give_up = self.fit and (cost or self.fit.outcome_type is OutcomeType.RARE_EVENTS)
        if may_give_up and not fills_budget:
            rate = np.maximum(rate, _LEAST_LEARNING_RATE)
        still_to_learn = max(ahead, 1) * rate
        spread = self.options.spread * np.sqrt(np.log1p(_WORTH_OF_LEARNING * still_to_learn))
        spread *= np.nan_to_num(theta.sd, posinf=1.0)
        spread = np.maximum(spread, np.finfo(float).tiny)  # zero for one who affects nobody
        return Draws(gain, spread, self.options.sharpness, allowed)

    def _allowed(self, eligible: Any) -> Flags | bool:
        """Return a checked flag for each person who may be treated, or True if all may."""
        if eligible is None:
            return True
        marks = as_numbers(in_order(eligible, self.knowledge.labels, "eligible"), "eligible")
        if marks.shape not in [(self.size,), (1, self.size)] or not np.isin(marks, (0, 1)).all():
            raise InputError(f"eligible: must hold True or False for each of {self.size} people")
        return marks.ravel() == 1


def _warn_if_short(regression: Regression) -> None:
    """Warn if people have too few outcomes for their intervals to be trusted."""
    links = min(regression.layout.links_per_person, regression.layout.size / 2)
    enough = max(_FEWEST_ROUNDS, math.ceil(_ROUNDS_PER_LINK * links))
    if np.mean(regression.counts) < enough:
        warnings.warn(
            f"the history is too short for the intervals: with fewer than {enough} outcomes a "
            "person they may be too narrow, above all if effects are strong",
            InputWarning,
            stacklevel=3,
        )
