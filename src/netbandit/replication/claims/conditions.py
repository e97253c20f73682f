"""A condition asks that an interval lie in a range. A claim's verdict combines its conditions."""

from dataclasses import dataclass
from math import inf, isnan, nan

import pandas as pd

from netbandit.replication.tables.intervals import Interval, paired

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
    empty: tuple[str, ...] = ()  # the outcomes that would tell nothing
    is_exploratory: bool = False  # its rule was chosen after seeing this very result

    @property
    def verdict(self) -> str:
        return "uninformative" if self.outcome in self.empty else self.outcome

    @property
    def outcome(self) -> str:
        if self.low < self.interval.lower and self.interval.upper < self.high:
            return "holds"
        if self.interval.upper <= self.low or self.interval.lower >= self.high:
            return "fails"
        return "unclear"

    @property
    def slack(self) -> float:
        room = min(self.interval.lower - self.low, self.high - self.interval.upper)
        return -inf if isnan(room) else room

    @property
    def needs(self) -> str:
        if self.high == inf:
            return f"above {self.low:g}"
        return f"below {self.high:g}" if self.low == -inf else f"{self.low:g} to {self.high:g}"


def deciding(conditions: list[Condition]) -> Condition:
    """The condition that fares worst, whose verdict is the claim's."""
    return min(conditions, key=lambda each: (_WORST_FIRST.index(each.verdict), each.slack))


def turning_margins(conditions: list[Condition]) -> tuple[float, float]:
    """The margin above which the claim holds, and that below which it fails.

    NaN where no margin gives that verdict, or the margin has no say.
    """
    ours = [each for each in conditions if each.uses_margin]
    others = {each.verdict for each in conditions if not each.uses_margin}
    if not ours or others & {"fails", "uninformative"}:
        return nan, nan
    if any(isnan(each.interval.lower) or each.verdict == "uninformative" for each in ours):
        return nan, nan
    holds_above = fails_below = 0.0
    for each in ours:
        _, lower, upper = each.interval
        two_sided = each.low > -inf
        holds_above = max(holds_above, upper, -lower if two_sided else 0.0)
        fails_below = max(fails_below, lower, -upper if two_sided else 0.0)
    return nan if "unclear" in others else holds_above, fails_below or nan


def exceeds(measure: str, first: pd.Series, second: pd.Series, random_play: float) -> Condition:
    interval = paired(first, second, random_play)
    return Condition(f"{measure}, as a share of random play", interval, low=0.0)


def alike(measure: str, first: pd.Series, second: pd.Series, or_lower: bool = False) -> Condition:
    interval = paired(first, second, (first.mean() + second.mean()) / 2)
    low = -inf if or_lower else -ALIKE_MARGIN
    return Condition(f"{measure}, as a share of their average", interval, low, ALIKE_MARGIN, True)
