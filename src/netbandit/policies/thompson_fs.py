"""`thompson-fs` is Thompson sampling that knows the support. It has no regret proof."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
from annotated_types import Ge, Le
from numpy.typing import ArrayLike

from netbandit.errors import InputError, InputWarning
from netbandit.estimation.row_moments import RowLayout
from netbandit.networks.alignment import round_names, rounds_in_order
from netbandit.policies.base import Knowledge
from netbandit.policies.posterior_sampling import Estimates, PosteriorSampling, ThompsonOptions
from netbandit.posterior import fitting
from netbandit.posterior.calibration import widening
from netbandit.posterior.doubts import doubts
from netbandit.posterior.hubs import HUB_LINKS
from netbandit.posterior.model import Model
from netbandit.posterior.model_selection import LAGS, select_model
from netbandit.posterior.panel import Panel
from netbandit.posterior.result import Fit, Outlier
from netbandit.posterior.support_regression import working_bytes

LONGEST_CARRY_OVER = LAGS[-1]
_UNTIL_SELECTION = fitting.Growth(1.2, 3.0, short=199)


class Diagnosis(NamedTuple):
    """A Diagnosis says what the tests on the history found.

    Attributes
    ----------
    carry_over : int
        The number of later rounds in which a treatment still has effects.
    first_round : int
        The index of the first round that is used. Earlier ones came before a change of the effects.
    """

    carry_over: int
    first_round: int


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
    layout: RowLayout

    def __init__(
        self, knowledge: Knowledge, options: ThompsonFSOptions, rng: np.random.Generator
    ) -> None:
        options = ThompsonFSOptions(**vars(options))  # a caller may pass the shared options alone
        self.check_can_run(options, knowledge.size)
        support = knowledge.need("support")
        model = Model(
            carry_over=options.carry_over or 0,
            groups=_numbered(knowledge.groups if options.groups is True else options.groups),
            outliers="keep" if options.keep_outliers else "drop",
            has_round_effects=options.round_levels,
        )
        super().__init__(knowledge, options, rng, support, model)
        self.layout = RowLayout.of(support)
        self._selected_at = 0  # the rounds that there were when the model was last chosen
        self._round_names: list[str] = []  # of the latest rounds, as far back as all have one

    @property
    def diagnosis(self) -> Diagnosis:
        """Return the lags and the first round of the model that was last fitted."""
        model = self.fit.model if self.fit else self.model
        return Diagnosis(model.carry_over, model.first_round)

    def update(self, actions: ArrayLike, outcomes: ArrayLike, rounds: Sequence[Any] = ()) -> None:
        """Learn from rounds, whose names in `rounds` or in a table's index show any skipped one."""
        played, seen = rounds_in_order(self.knowledge.labels, actions=actions, outcomes=outcomes)
        names = round_names(rounds, len(played), actions, outcomes)
        super().update(played, seen)
        if names and self.knowledge.calendar:
            self._round_names += names
            self.history.set_latest_steps(self.knowledge.calendar(self._round_names))
        elif len(played):
            self._round_names = []

    def estimates(self, level: float = 0.95) -> Estimates:
        """Return posterior means and intervals, of effects that are totals over all their lags."""
        effect, lower, upper = super().estimates(level)
        if not self.fit:
            return Estimates(effect, lower, upper)
        wider = widening(self.fit)
        for message in doubts(self.fit, wider):
            warnings.warn(message, InputWarning, stacklevel=2)
        effect = effect if self.fit.switches().any() else effect * np.nan
        half_width = (upper - lower) / 2 * wider.of_width
        return Estimates(effect, effect - half_width, effect + half_width)

    def weighed_down(self) -> list[Outlier]:
        """List the outcomes that are too far from what all else suggests, and may be typos."""
        self._refit(for_report=True)
        return self.fit.outliers() if self.fit else []

    def _fit_to(self, panel: Panel, for_report: bool) -> Fit:
        """Choose the model anew for a report, and otherwise as the history grows by a share."""
        growth = _UNTIL_SELECTION.at(self._selected_at)
        due_at = self._selected_at + 1 if for_report else growth * self._selected_at
        if self.fit and panel.count < due_at:
            return fitting.fit(panel, self.fit.model, self.fit)
        fit = select_model(panel, self.model, self.fit, choose_lags=self.options.carry_over is None)
        self._selected_at = panel.count
        return fit

    @classmethod
    def check_can_run(cls, options: Any, size: int) -> None:
        if options.groups and not options.round_levels:
            raise InputError("groups: have a level in each round, so round_levels must be true")
        if isinstance(options.groups, list) and len(options.groups) != size:
            raise InputError(f"groups: has {len(options.groups)} labels for {size} people")
        if isinstance(options.groups, list) and any(map(_is_missing, options.groups)):
            raise InputError("groups: a label is missing; give everybody a group")

    @classmethod
    def learns_from_sums(cls, options: Any, widest_row: float) -> bool:
        needs_rounds = options.carry_over or options.groups or widest_row > HUB_LINKS
        return not needs_rounds and super().learns_from_sums(options, widest_row)

    @classmethod
    def seconds_per_run(cls, options: Any, size: int, row_width: float, horizon: int) -> float:
        row_width *= (options.carry_over or 0) + 1
        return size * (2e-4 + 2e-6 * row_width**2) * (1 + horizon / 20_000) / 2

    @classmethod
    def bytes_per_run(cls, options: Any, size: int, row_width: float) -> float:
        return working_bytes(size, row_width, options.carry_over or 0)


def _is_missing(label: Any) -> bool:
    return not isinstance(label, str) and str(label) in ("None", "nan", "<NA>", "NaT")


def _numbered(labels: Any) -> tuple[int, ...] | None:
    """Return a number for each person's group, or None if there are no groups."""
    if labels is None or labels is False:
        return None
    numbers: dict[str, int] = {}
    return tuple(numbers.setdefault(str(label), len(numbers)) for label in labels)
