"""Thompson sampling that knows the support. It has no regret proof."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge, Le
from numpy.typing import ArrayLike

from netbandit.arrays import Floats, Integers
from netbandit.errors import InputError, InputWarning
from netbandit.estimation.row_moments import RowMoments
from netbandit.networks.alignment import round_names
from netbandit.policies.base import Knowledge
from netbandit.policies.posterior_sampling import Estimates, PosteriorSampling, ThompsonOptions
from netbandit.posterior.calibration import widening
from netbandit.posterior.diagnosis import LAGS, Diagnosis, diagnose
from netbandit.posterior.doubts import doubts
from netbandit.posterior.persistent_fit import PersistentFit, WildOutcome
from netbandit.posterior.support_posterior import HUB_LINKS, SupportPosterior

LONGEST_CARRY_OVER = LAGS[-1]
# By what factor the history grows between two diagnoses, up to so many rounds and later.
_GROWTH_WHILE_SHORT, _SHORT_HISTORY, _GROWTH_LATER = 1.2, 200, 3.0
_MOST_BYTES_UNASKED = 8e9


@dataclass(frozen=True)
class ThompsonFSOptions(ThompsonOptions):
    # The further rounds that effects last. If unset, the history decides.
    carry_over: Annotated[int, Ge(0), Le(LONGEST_CARRY_OVER)] | None = None
    groups: bool | list[Any] | None = None  # a label a person; True takes a simulated world's
    keep_outliers: bool = False  # no outcome is taken for a typo


class ThompsonFS(PosteriorSampling):
    knows = ("support", "budget", "groups")
    Options = ThompsonFSOptions
    bytes_per_outcome = 80
    posterior: SupportPosterior
    fit: PersistentFit | None
    diagnosis: Diagnosis  # the lags that are fitted, and the first round that counts
    _handed_over: int  # the rounds up to which the fit has been given the timeline

    def __init__(
        self, knowledge: Knowledge, options: ThompsonFSOptions, rng: np.random.Generator
    ) -> None:
        options = ThompsonFSOptions(**vars(options))  # a caller may pass the shared options alone
        super().__init__(knowledge, options, rng)
        self._diagnosed_at = 0
        self._names: list[str] = []  # of the rounds in the last update
        self._adopt(Diagnosis(options.carry_over or 0))
        self.groups = _numbered(knowledge.groups if options.groups is True else options.groups)
        self.check_can_run(options, self.size)
        self.needs_outcomes = bool(self.posterior.hubs or options.carry_over or options.groups)

    def new_fit(self) -> PersistentFit:
        options = self.options
        return PersistentFit(
            self.posterior, self.groups, options.round_levels, options.keep_outliers
        )

    def update(self, actions: ArrayLike, outcomes: ArrayLike, rounds: Sequence[Any] = ()) -> None:
        """The names of the `rounds`, or else a table's index, show any that were skipped."""
        self._names = [str(each) for each in rounds] or round_names(actions, outcomes)
        super().update(actions, outcomes)

    def observe(self, actions: Floats, outcomes: Floats) -> None:
        self.timeline.add(actions, outcomes, self._names)
        self.played += len(actions)
        self.end_batch()

    def estimates(self, level: float = 0.95) -> Estimates:
        """With carry-over, an effect is the total over its rounds."""
        self._diagnose()
        effect, lower, upper = super().estimates(level)
        if not self.fit:
            return Estimates(effect, lower, upper)
        wider = widening(self.fit)
        for message in doubts(self.fit, wider, bool(self.options.groups)):
            warnings.warn(message, InputWarning, stacklevel=2)
        effect = effect if self.fit.switches.any() else effect * np.nan
        half_width = (upper - lower) / 2 * wider.factor
        return Estimates(effect, effect - half_width, effect + half_width)

    def theta_estimate(self) -> Floats | None:
        self._diagnose()
        return super().theta_estimate()

    def _refit(self) -> None:
        growth = _GROWTH_WHILE_SHORT if self._diagnosed_at < _SHORT_HISTORY else _GROWTH_LATER
        if self.timeline.count >= growth * self._diagnosed_at:
            self._diagnose()
        self._catch_up()

    def _catch_up(self) -> None:
        if self._handed_over < self.timeline.count:
            new = self.timeline.with_lags(self.diagnosis.carry_over, self._handed_over)
            self.fit, self._handed_over = self.fit or self.new_fit(), self.timeline.count
            self.fit.add_rounds(*new)
        super()._refit()

    def _diagnose(self) -> None:
        if self.timeline.count > self._diagnosed_at:
            self.fitted(diagnose(self.timeline, self.fitted, self.options.carry_over))
            self._diagnosed_at = self.timeline.count

    def fitted(self, model: Diagnosis) -> PersistentFit:
        """Adopts that model, and fits it to all rounds so far. There must be some."""
        if model != self.diagnosis:
            self._require_memory(model.carry_over)
            self._adopt(model)
        self._catch_up()
        assert self.fit is not None
        return self.fit

    def _adopt(self, diagnosis: Diagnosis) -> None:
        """Starts over with that model."""
        self.diagnosis, self._handed_over = diagnosis, diagnosis.first_round
        rounds = self.timeline.count - diagnosis.first_round
        hub_links = max(HUB_LINKS, rounds // 8)  # a round takes a byte a link, and A'A eight
        support = self.knowledge.need("support")
        self.posterior = SupportPosterior(support, hub_links, diagnosis.carry_over)
        self.layout, self.fit, self._fitted_rounds = self.posterior.layout, None, 0

    def _require_memory(self, lags: int) -> None:
        row_width = self.knowledge.need("support").nnz / self.size
        needed = self.bytes_per_run(replace(self.options, carry_over=lags), self.size, row_width)
        if lags and self.options.carry_over is None and needed > _MOST_BYTES_UNASKED:
            raise InputError(
                f"effects last up to {lags} more rounds, and fitting those could take "
                f"{needed / 1e9:,.0f} GB of memory; to go ahead, give --carry-over {lags} (in "
                f"Python, carry_over={lags})"
            )

    def weighed_down(self) -> list[WildOutcome]:
        """The outcomes that are too far from what all else suggests, and may be typos."""
        self._diagnose()
        self._refit()
        wild = self.fit.wild_outcomes() if self.fit else []
        return [each._replace(round=each.round + self.diagnosis.first_round) for each in wild]

    @classmethod
    def check_can_run(cls, options: Any, size: int) -> None:
        if options.groups and not options.round_levels:
            raise InputError("groups: have a level in each round, so round_levels must be true")
        if isinstance(options.groups, list) and len(options.groups) != size:
            raise InputError(f"groups: has {len(options.groups)} labels for {size} people")
        if isinstance(options.groups, list) and any(map(_is_missing, options.groups)):
            raise InputError("groups: a label is missing; give everybody a group")

    def learn(self, moments: RowMoments) -> None:
        self.posterior.add(moments)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        row_width *= (options.carry_over or 0) + 1
        return size * (2e-4 + 2e-6 * row_width**2) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        row_width *= (options.carry_over or 0) + 1
        return size * row_width * (24.0 * min(row_width, HUB_LINKS) + 200)


def _is_missing(label: Any) -> bool:
    return not isinstance(label, str) and str(label) in ("None", "nan", "<NA>", "NaT")


def _numbered(labels: Any) -> Integers | None:
    if labels is None or labels is False:
        return None
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(str(label), len(numbers)) for label in labels])
