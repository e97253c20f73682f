"""`netbandit.evaluate`: what a programme gained, or why its history cannot tell."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy.special import bdtr, ndtri

from netbandit.arrays import Flags, Floats
from netbandit.basics.limits import require_finite
from netbandit.errors import InputError, InputWarning
from netbandit.estimation.misfit import misfit
from netbandit.estimation.programme_gain import gain_and_error, gains_a_round_later
from netbandit.networks.alignment import rounds_in_order
from netbandit.networks.network import as_network
from netbandit.policies.advice import informed_policy

CARRY_OVER = (
    "holding people back measures only what a treatment does within its round, so the gain "
    "cannot be estimated with carry-over"
)
_UNLIKELY = 1e-5
_FEWEST_HELD_BACK = 5


class Evaluation(NamedTuple):
    """The gain over treating nobody, summed over people and rounds, with its 95% interval."""

    gain: float
    lower: float
    upper: float


def evaluate(
    network: Any, actions: Any, outcomes: Any, held_back: Any, *, holdout: float,
    cost: float = 0.0, lower_is_better: bool = False, directed: bool = False,
) -> Evaluation:  # fmt: skip
    """The three tables are rounds by people. `held_back` marks those who were chosen and then,
    with the chance `holdout`, left untreated. `cost` is that of one treatment."""
    require_share(holdout, "holdout")
    require_finite(cost, "cost")
    people = as_network(network, directed=directed)
    tables = rounds_in_order(people.labels, actions=actions, outcomes=outcomes, held_back=held_back)
    played, seen, marks = (np.atleast_2d(np.asarray(each, dtype=float)) for each in tables)
    if not played.shape == seen.shape == marks.shape == (len(played), people.size):
        raise InputError(
            f"actions, outcomes and held_back must each hold {people.size} values a round, but "
            f"have the shapes {played.shape}, {seen.shape} and {marks.shape}"
        )
    treated, held = _flags(played, "actions"), _flags(marks, "held_back")
    _require_holdout(treated, held, holdout)
    if (unseen := treated.any(axis=1) & np.isnan(seen).all(axis=1)).any():
        raise InputError(
            f"{_rounds(unseen)} treatments but no outcome, so what they gained is not known; "
            "leave such rounds out"
        )
    fit = informed_policy(people, np.where(treated, 1.0, -1.0), seen).fitted()
    history = people.support, treated, seen, held, holdout
    if (fit and misfit(fit).lag) or gains_a_round_later(*history):
        raise InputError(f"outcomes also depend on earlier rounds' treatments, and {CARRY_OVER}")
    gain, error = gain_and_error(*history)
    net = (-gain if lower_is_better else gain) - cost * int(treated.sum())
    half_width = float(ndtri(0.975)) * error
    return Evaluation(net, net - half_width, net + half_width)


def require_share(holdout: float, name: str) -> None:
    if not 0 < holdout < 1:
        raise InputError(f"{name}: must be a share between 0 and 1, such as 0.2, not {holdout}")


def _flags(values: Floats, name: str) -> Flags:
    if not np.isin(values, (1, 0, -1)).all():
        raise InputError(f"{name}: must be 1 for yes, and 0 or -1 for no")
    return values > 0


def _rounds(marked: Any) -> str:
    first, more = int(marked.argmax()) + 1, int(marked.sum()) - 1
    return f"round number {first} " + (f"and {more} more have" if more else "has")


def _require_holdout(treated: Flags, held: Flags, holdout: float) -> None:
    if not held.any():
        raise InputError(
            "nobody was held back, so there is nobody to compare the treated with; "
            "the programme must be run with recommend --holdout"
        )
    if (both := (treated & held).any(axis=1)).any():
        raise InputError(f"{_rounds(both)} a unit that was both held back and treated")
    count, chosen = int(held.sum()), int(held.sum() + treated.sum())
    if min(bdtr(count, chosen, holdout), 1 - bdtr(count - 1, chosen, holdout)) < _UNLIKELY:
        raise InputError(
            f"{count:,} of the {chosen:,} chosen were held back, {count / chosen:.0%}, which does "
            f"not fit a holdout of {holdout:g}; give the share that was used in every round"
        )
    in_a_row = 0
    for number, (given, kept) in enumerate(zip(treated, held, strict=True), 1):
        in_a_row = 0 if kept.any() else in_a_row + int(given.sum())
        if (1 - holdout) ** in_a_row < _UNLIKELY / count:
            raise InputError(
                f"up to round number {number}, {in_a_row:,} treatments in a row came with nobody "
                "held back; leave out the rounds that were run without a holdout"
            )
    if count < _FEWEST_HELD_BACK:
        message = f"only {count} were held back, too few for the interval to be trusted"
        warnings.warn(message, InputWarning, stacklevel=3)
