"""The effects' likelihood is a regression of each outcome on treatments, which is kept as sums.

Outcomes are centred, which is a flat prior on each person's intercept.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from netbandit.arrays import Floats
from netbandit.posterior.layout import Layout
from netbandit.posterior.noise import Noise
from netbandit.posterior.spike_slab import SpikeSlab

USUAL_DAMPING = 0.7


class Sites(NamedTuple):
    """Sites are a normal prior on each effect, as the factor exp(shift x - precision x^2 / 2)."""

    precision: Floats
    shift: Floats


class Solution(NamedTuple):
    """A Solution is the regression's result under normal priors."""

    mean: Floats  # of each effect
    variance: Floats
    # These two have a value for each person, or a single one where all share their noise.
    residual_squares: Floats
    fitted_parameters: Floats  # the degrees of freedom that a person's effects use up
    sites: Sites  # those that were used
    # The variance of a link's total over its lags, as a share of the sum of its parts' variances.
    uncancelled: Floats | float = 1.0


class NewOutcomes(NamedTuple):
    """These are the sums of each person's outcomes after the round effects have changed."""

    sums: Floats
    squares: Floats
    fall: Floats  # of each effect's cross product
    of_person: Callable[[int], Floats]  # gives the outcomes themselves


class Regression(ABC):
    """A subclass is a record that never changes, so its `with_` methods return a new one."""

    layout: Layout
    sweeps_to_follow: ClassVar[int] = 1  # enough to keep up with a small batch of new rounds

    @abstractmethod
    def with_sums(self, moments: Any) -> Self:
        """Add rounds by their sums."""

    @abstractmethod
    def with_rounds(self, treatments: Floats, outcomes: Floats) -> Self:
        """Add rounds, in which NaN marks an outcome that is not used."""

    @abstractmethod
    def with_only(self, treatments: Floats, outcomes: Floats) -> Self:
        """Put these rounds in the place of all earlier ones."""

    @abstractmethod
    def with_outcomes(self, new: NewOutcomes) -> Self:
        """Change the outcomes, and keep the treatments."""

    @property
    @abstractmethod
    def counts(self) -> Floats:
        """Return the number of each person's outcomes."""

    @property
    @abstractmethod
    def lockstep(self) -> float:
        """Return the variance of the number treated around a person, over that if independent."""

    @property
    def spillover_share(self) -> float:
        """Return a first guess at the share of the spillovers that are not zero."""
        return 0.5

    @abstractmethod
    def intercepts(self, effects: Floats) -> Floats:
        """Return each person's intercept, given these effects."""

    @abstractmethod
    def outcome_variance(self, noise: Noise) -> float:
        """Return that of a person of typical noise, or zero if no outcome has varied yet."""

    @abstractmethod
    def solve(self, sites: Sites, noise: Noise) -> Solution: ...

    @abstractmethod
    def first_noise(self, noise: Noise, least: Floats) -> Noise:
        """Guess the noise before any effect is known. `least` bounds each person's variance."""

    @abstractmethod
    def refitted_noise(
        self, solution: Solution, noise: Noise, least: Floats, used_up: Floats
    ) -> Noise:
        """Estimate the noise, where round effects have `used_up` a share of each one's outcomes."""

    def leverage(self, data_share: Floats) -> Floats:
        """Return the share of each person's outcomes that their own regression uses up."""
        fitted = np.bincount(self.layout.rows, data_share, self.layout.size)
        return np.clip(fitted / np.maximum(self.counts - 1, 1), 0, 0.95)

    def damping(self, spillovers: SpikeSlab, noise: Noise) -> float:
        """Return the share of its way that a site moves in a sweep."""
        return USUAL_DAMPING

    def pooled(self, variances: Floats) -> Floats:
        """Average the variances of those effects whose sites must share a precision."""
        return variances
