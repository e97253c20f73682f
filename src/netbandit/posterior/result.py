"""A fit is all that was estimated from one panel under one model."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.posterior.model import Model
from netbandit.posterior.panel import Panel
from netbandit.posterior.propagation import Allowances, Posterior
from netbandit.posterior.regression import Regression
from netbandit.posterior.round_effects import RoundEffects
from netbandit.posterior.sample import Sample


class OutcomeType(Enum):
    """Only ordinary outcomes have outliers. With the others, all people share one least noise."""

    ORDINARY = auto()
    WINDFALLS = auto()  # the far-off outcomes go with treatment, so they are effects
    RARE_EVENTS = auto()  # there are two values, or mostly one


class Schedule(NamedTuple):
    """A Schedule says when the costly steps were last taken or are next due, in rounds."""

    restarted_at: int = 0
    revisited_at: int = 0
    rho_due_at: float = 0.0  # the type of the outcomes is tested then too
    is_surprised: bool = False  # a new round's effect was far from all earlier ones


class Outlier(NamedTuple):
    """An Outlier is an outcome that was given no weight, since it may be a typo.

    Attributes
    ----------
    round, person : int
        Its indices, counted from zero.
    outcome : float
        The value that was recorded.
    expected : float
        The value that the fit expected.
    """

    round: int
    person: int
    outcome: float
    expected: float

    @property
    def distance(self) -> float:
        return abs(self.outcome - self.expected)


@dataclass(frozen=True, eq=False)
class Fit:
    sample: Sample
    round_effects: RoundEffects
    regression: Regression  # of the sample's outcomes, net of the round effects
    allowances: Allowances
    posterior: Posterior
    outcome_type: OutcomeType
    usual_steps: Floats  # for a person whose outcome mostly repeats, its usual change; else zero
    is_too_sparse_for_rho: bool  # the noise lasts, but too few outcomes follow one another
    schedule: Schedule

    @property
    def panel(self) -> Panel:
        return self.sample.design.panel

    @property
    def model(self) -> Model:
        return self.sample.design.model

    @property
    def autocorrelation(self) -> float:
        return self.sample.design.autocorrelation

    @property
    def drops_outliers(self) -> bool:
        return self.model.outliers == "drop" and self.outcome_type is OutcomeType.ORDINARY

    def intercepts(self) -> Floats:
        """Return each person's intercept, measured from their origin."""
        return self.regression.intercepts(self.posterior.effects)

    def residuals(self) -> Floats:
        """Return the residual of every outcome, outliers too, and zero where there is none."""
        design = self.sample.design
        residuals = self.round_effects.net_outcomes(self.sample)
        residuals -= self.intercepts()
        residuals -= self.sample.layout.explained(design.treatments, self.posterior.effects)
        np.copyto(residuals, 0.0, where=~design.seen)
        return residuals

    def switches(self) -> Integers:
        """Count how often each person's treatment changed."""
        actions = self.panel.actions[self.model.first_round :]
        return np.count_nonzero(actions[1:] != actions[:-1], axis=0)

    def outliers(self) -> list[Outlier]:
        """List the outcomes that were dropped, by their rounds in the whole panel."""
        if not self.posterior.is_fitted:
            return []
        dropped = self.sample.design.seen & ~self.sample.used
        if self.autocorrelation:  # the round after a typo has no weight either, but is no typo
            dropped[1:] &= ~dropped[:-1]
        rounds, people = np.nonzero(dropped)
        residuals = self.residuals()[rounds, people]
        rounds = rounds + self.model.first_round
        outcomes = self.panel.outcomes[rounds, people]
        columns = (rounds, people, outcomes, outcomes - residuals)
        return list(map(Outlier, *(column.tolist() for column in columns)))
