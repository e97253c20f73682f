"""Why a history may not support the advice that is drawn from it, in plain words."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from netbandit.errors import InputError
from netbandit.estimation.misfit import misfit
from netbandit.estimation.persistent_fit import PersistentFit

_NUMBERED = re.compile(r"(\D*?)(-?\d{1,5})(\D*)")  # a longer number is a date, as 202001 is


def doubts(fit: PersistentFit, carry_over: int, has_groups: bool) -> Iterator[str]:
    actions = fit.history()[0][:, : fit.rounds.size]
    most_switches = np.count_nonzero(actions[1:] != actions[:-1], axis=0).max()
    if most_switches == 0 and len(actions) >= 2:
        yield (
            "nobody's treatment ever changed, so no effect can be told from a unit's usual level. "
            "Usually the column then names the arm: it must say who was treated in that round"
        )
    elif most_switches == 1 and len(actions) >= 3:
        yield (
            "each unit switched only once, if at all, so the advice rests on before and after: "
            "whatever else changed for a unit at that time counts as its effect"
        )
    if fit.too_sparse:
        yield (
            "outcomes stay high or low from round to round, but too few were measured in two "
            "rounds running to allow for that, so the intervals are too narrow"
        )
    flaws, longer = misfit(fit), carry_over + 1
    if flaws.lag:
        yield (
            "outcomes also depend on earlier rounds' treatments, so the effects shown are "
            f"incomplete: try --carry-over {longer} (in Python, carry_over={longer})"
        )
    if flaws.change:
        yield (
            "the effects, or single people's usual levels, have changed over time, so the advice "
            "rests on an average of old and new: leave the oldest rounds out of the history"
        )
    if flaws.shared_shocks:
        yield (
            "neighbours' outcomes move together beyond what treatments explain, so the intervals "
            "are too narrow: if villages or classes have shocks of their own, "
            f"{'try other groups' if has_groups else 'name them'} with --groups FILE (in Python, "
            "groups=[...])"
        )


def require_consecutive(rounds: Sequence[str]) -> None:
    """With carry-over, closing a gap would credit outcomes to the wrong round's treatments."""
    numbered = [match for match in map(_NUMBERED.fullmatch, rounds) if match]
    if len(numbered) < len(rounds) or len({match.group(1, 3) for match in numbered}) > 1:
        return
    for before, after in pairwise(numbered):
        # A dash after a word, as in week-3, is no sign.
        first, second = (abs(int(m[2])) if m[1] else int(m[2]) for m in (before, after))
        if second - first != 1:
            raise InputError(
                f"carry-over needs every round, but round {after[0]} follows round {before[0]}. "
                "Add the missing rounds, with their treatments and empty outcomes; or, if no round "
                "is missing, number them 1, 2, 3"
            )
