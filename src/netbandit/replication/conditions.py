"""A condition asks that an interval lie in a range. A claim's verdict combines its conditions."""

from dataclasses import dataclass
from math import inf, isnan, nan

import pandas as pd

from netbandit.replication.intervals import Interval, paired

ALIKE_MARGIN = 0.10
RATE_MARGIN = 0.10  # on the exponent of regret over a theorem's bound
LEARNED = 0.9  # a regret below this share of random play's shows that something was learned
_WORST_FIRST = ("fails", "uninformative", "unclear", "holds")


@dataclass(frozen=True)
class Condition:
    measure: str
    interval: Interval
    low: float = -inf
    high: float = inf
    uses_margin: bool = False
    subject: str = ""  # the algorithm, in a claim that is also reported for each apart
    uninformative_if: tuple[str, ...] = ()  # the outcomes that would tell nothing
    is_exploratory: bool = False  # its rule was chosen after seeing this very result

    @property
    def verdict(self) -> str:
        """Return the outcome, or "uninformative" if that outcome would tell nothing."""
        return "uninformative" if self.outcome in self.uninformative_if else self.outcome

    @property
    def outcome(self) -> str:
        """Return "holds" if the interval is in the range, "fails" if outside, else "unclear"."""
        if self.low < self.interval.lower and self.interval.upper < self.high:
            return "holds"
        if self.interval.upper <= self.low or self.interval.lower >= self.high:
            return "fails"
        return "unclear"

    @property
    def slack(self) -> float:
        """Return the distance from the interval to the nearer end of the range, negative beyond."""
        room = min(self.interval.lower - self.low, self.high - self.interval.upper)
        return -inf if isnan(room) else room

    @property
    def needs(self) -> str:
        """Return the range in words."""
        if self.high == inf:
            return f"above {self.low:g}"
        return f"below {self.high:g}" if self.low == -inf else f"{self.low:g} to {self.high:g}"


def deciding(conditions: list[Condition]) -> Condition:
    """Return the condition that fares worst, whose verdict is the claim's."""
    return min(
        conditions, key=lambda condition: (_WORST_FIRST.index(condition.verdict), condition.slack)
    )


def turning_margins(conditions: list[Condition]) -> tuple[float, float]:
    """Return the margin above which the claim holds, and that below which it fails.

    Either is NaN where no margin gives that verdict, or the margin has no say.
    """
    with_margin = [condition for condition in conditions if condition.uses_margin]
    other_verdicts = {condition.verdict for condition in conditions if not condition.uses_margin}
    if not with_margin or other_verdicts & {"fails", "uninformative"}:
        return nan, nan
    if any(
        isnan(condition.interval.lower) or condition.verdict == "uninformative"
        for condition in with_margin
    ):
        return nan, nan
    holds_above = fails_below = 0.0
    for condition in with_margin:
        _, lower, upper = condition.interval
        two_sided = condition.low > -inf
        holds_above = max(holds_above, upper, -lower if two_sided else 0.0)
        fails_below = max(fails_below, lower, -upper if two_sided else 0.0)
    return nan if "unclear" in other_verdicts else holds_above, fails_below or nan


def exceeds(measure: str, first: pd.Series, second: pd.Series, random_play: float) -> Condition:
    """Return the condition that `first` is larger than `second`, run by run."""
    interval = paired(first, second, random_play)
    return Condition(f"{measure}, as a share of random play", interval, low=0.0)


def alike(measure: str, first: pd.Series, second: pd.Series, or_lower: bool = False) -> Condition:
    """Return the condition that the two are within the margin, or that `first` is lower."""
    interval = paired(first, second, (first.mean() + second.mean()) / 2)
    low = -inf if or_lower else -ALIKE_MARGIN
    return Condition(f"{measure}, as a share of their average", interval, low, ALIKE_MARGIN, True)
