"""Thompson sampling that knows the support. It has no regret proof."""

import warnings
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
from annotated_types import Ge, Le
from numpy.typing import ArrayLike

from netbandit.arrays import Floats, Integers
from netbandit.errors import InputError, InputWarning
from netbandit.estimation.persistent_fit import PersistentFit
from netbandit.estimation.row_moments import RowMoments
from netbandit.estimation.support_posterior import HUB_LINKS, SupportPosterior
from netbandit.networks.alignment import own_labels
from netbandit.policies.base import Knowledge
from netbandit.policies.doubts import doubts, require_consecutive
from netbandit.policies.posterior_sampling import Estimates, PosteriorSampling, ThompsonOptions

LONGEST_CARRY_OVER = 20


@dataclass(frozen=True)
class ThompsonFSOptions(ThompsonOptions):
    carry_over: Annotated[int, Ge(0), Le(LONGEST_CARRY_OVER)] = 0  # more rounds that effects last
    groups: bool | list[Any] | None = None  # a label a person; True takes a simulated world's
    keep_outliers: bool = False  # no outcome is taken for a typo


class WildOutcome(NamedTuple):
    """An outcome that was given no weight. Rounds and people count from zero."""

    round: int
    person: int
    outcome: float
    expected: float


class ThompsonFS(PosteriorSampling):
    knows = ("support", "budget", "groups")
    Options = ThompsonFSOptions
    posterior: SupportPosterior
    fit: PersistentFit | None

    def __init__(
        self, knowledge: Knowledge, options: ThompsonFSOptions, rng: np.random.Generator
    ) -> None:
        options = ThompsonFSOptions(**vars(options))  # a caller may pass the shared options alone
        super().__init__(knowledge, options, rng)
        self.posterior = SupportPosterior(knowledge.need("support"), lags=options.carry_over)
        self.layout = self.posterior.layout
        self.groups = _numbered(knowledge.groups if options.groups is True else options.groups)
        self.check_can_run(options, self.size)
        self.needs_outcomes = bool(self.posterior.hubs or options.carry_over or options.groups)
        self._recent: Floats = -np.ones((options.carry_over, self.size))  # nobody, before round 1

    def new_fit(self) -> PersistentFit:
        options = self.options
        return PersistentFit(
            self.posterior, self.groups, options.round_levels, options.keep_outliers
        )

    def update(self, actions: ArrayLike, outcomes: ArrayLike) -> None:
        if self.options.carry_over and np.ndim(actions) == 2:
            require_consecutive([str(each) for each in own_labels(actions, 0) or ()])
        super().update(actions, outcomes)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        if lags := self.options.carry_over:
            both = np.concatenate([self._recent, actions]).astype(np.int8)
            self._recent = both[-lags:].astype(float)
            actions = np.hstack([both[lags - k : len(both) - k] for k in range(lags + 1)])
        super().observe(actions, outcomes)

    def estimates(self, level: float = 0.95) -> Estimates:
        """With carry-over, an effect is the total over its rounds. Warns if the model misfits."""
        estimates = super().estimates(level)
        if self.fit:
            for message in doubts(self.fit, self.options.carry_over, bool(self.options.groups)):
                warnings.warn(message, InputWarning, stacklevel=2)
        return estimates

    def fitted(self) -> PersistentFit | None:
        """To all rounds so far. None before the first."""
        self._refit()
        return self.fit

    def weighed_down(self) -> list[WildOutcome]:
        """The outcomes that are too far from what all else suggests, and may be typos."""
        self._refit()
        if self.fit is None or not self.posterior.priors:
            return []
        residuals, rounds = self.fit.residuals(), self.fit.rounds
        wild = rounds.seen & ~rounds.used
        if rounds.persistence:  # the round after a typo has no weight either, but is no typo
            wild[1:] &= ~wild[:-1].copy()
        at = np.nonzero(wild)
        outcomes = self.fit.history()[1][at]
        columns = (*at, outcomes, outcomes - residuals[at])
        return [WildOutcome(*row) for row in zip(*(each.tolist() for each in columns), strict=True)]

    @classmethod
    def check_can_run(cls, options: Any, size: int) -> None:
        if options.groups and not options.round_levels:
            raise InputError("groups: have a level in each round, so round_levels must be true")
        if isinstance(options.groups, list) and len(options.groups) != size:
            raise InputError(f"groups: has {len(options.groups)} labels for {size} people")

    def learn(self, moments: RowMoments) -> None:
        self.posterior.add(moments)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        row_width *= options.carry_over + 1
        return size * (2e-4 + 2e-6 * row_width**2) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        row_width *= options.carry_over + 1
        return size * row_width * (24.0 * min(row_width, HUB_LINKS) + 200)


def _numbered(labels: Any) -> Integers | None:
    if labels is None or labels is False:
        return None
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(str(label), len(numbers)) for label in labels])
