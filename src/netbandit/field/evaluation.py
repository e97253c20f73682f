"""`netbandit.evaluate` estimates the sum of the treatments' marginal effects, or refuses to."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import bdtr, stdtrit

from netbandit.arrays import Flags, Floats
from netbandit.basics.limits import require_finite
from netbandit.errors import InputError, InputWarning
from netbandit.field.advice import typo_warnings
from netbandit.field.calendars import steps_between
from netbandit.field.programme_gain import Lotteries, were_present
from netbandit.networks.alignment import round_names, rounds_in_order
from netbandit.networks.network import Network, as_network
from netbandit.policies.thompson_fs import LONGEST_CARRY_OVER
from netbandit.posterior import fitting
from netbandit.posterior.model import Model
from netbandit.posterior.model_selection import select_model
from netbandit.posterior.panel import Panel, PanelRecorder
from netbandit.posterior.result import Fit, Outlier
from netbandit.posterior.running_totals import refuse_running_totals

_UNLIKELY = 1e-5
_FEWEST_HELD_BACK = 5
_SHORT_LAGS = 2  # enough to tell a typo from a late effect
_LAG_WORTH_COUNTING = 2.4  # standard errors; one that is missed costs more here than in advice
_TYPO_SHARE = 0.3  # of the squares of all smaller residuals together


@dataclass(frozen=True)
class Evaluation:
    """An Evaluation has the sum of the treatments' marginal effects, with its 95% interval.

    That is the gain over treating nobody only if effects add up and stay within the listed links.

    Attributes
    ----------
    gain : float
        The estimated sum, net of the cost, in the unit of the outcome.
    lower, upper : float
        The ends of its interval.
    carry_over : int
        The number of later rounds in which a treatment's effects were counted.
    absent : int
        The number of people who came late or left, and who count only while they were there.
    """

    gain: float
    lower: float
    upper: float
    carry_over: int
    absent: int


def evaluate(
    network: Any,
    actions: Any,
    outcomes: Any,
    held_back: Any,
    *,
    holdout: float,
    cost: float = 0.0,
    lower_is_better: bool = False,
    directed: bool = False,
    carry_over: int | None = None,
    keep_outliers: bool = False,
    rounds: Sequence[Any] = (),
) -> Evaluation:
    """Estimate the sum of the treatments' marginal effects, from those who were held back.

    A marginal effect is what one treatment added to the outcomes of the treated person and their
    listed neighbours, with everybody else treated as they were. The sum is the programme's total
    gain only if effects add up and stay within the listed links.

    Parameters
    ----------
    network : Network, graph or matrix
        Anything that `as_network` takes.
    actions : array or table, rounds by people
        It has 1 for those who were offered the treatment, and 0 or -1 for the others.
    outcomes : array or table, rounds by people
        NaN marks a missing outcome.
    held_back : array or table, rounds by people
        It marks those who were chosen, and then by lot got no offer.
    holdout : float
        The chance with which each chosen person was held back.
    cost : float
        The cost of one treatment, in the unit of the outcome.
    lower_is_better : bool
        If true, a fall of the outcomes counts as a gain.
    directed : bool
        If true, the network's links point one way, as in `as_network`.
    carry_over : int, optional
        The number of later rounds in which effects count. By default the history decides.
    keep_outliers : bool
        If true, no outcome is taken for a typo.
    rounds : sequence, optional
        The rounds' numbers or dates, which show any that were skipped.

    Returns
    -------
    Evaluation
        It has `gain`, `lower`, `upper`, `carry_over` and `absent`.

    Examples
    --------
    Here each treatment adds 2 to the person's own outcome, and nobody has links.

    >>> import numpy as np, netbandit
    >>> rng = np.random.default_rng(0)
    >>> chosen = rng.random((30, 40)) < 0.5
    >>> held_back = chosen & (rng.random((30, 40)) < 0.2)
    >>> treated = chosen & ~held_back
    >>> outcomes = 2 * treated + rng.normal(size=(30, 40))
    >>> result = netbandit.evaluate(np.eye(40), treated, outcomes, held_back, holdout=0.2)
    >>> bool(0 < result.lower < 2 * treated.sum() < result.upper)
    True
    """
    require_share(holdout, "holdout")
    require_finite(cost, "cost")
    require_carry_over(carry_over, "carry_over")
    people = as_network(network, directed=directed)
    history = _checked_history(people, actions, outcomes, held_back, rounds, holdout)
    lotteries, shown_lags = _lotteries(people, history, holdout, carry_over, keep_outliers)
    gain = lotteries.gain(shown_lags) if carry_over is None else lotteries.gain_within(carry_over)

    treatments = int(history.treated.sum())
    net = (-gain.estimate if lower_is_better else gain.estimate) - cost * treatments
    degrees_of_freedom = min(int(history.held_back.sum()), treatments) or 1
    half_width = float(stdtrit(degrees_of_freedom, 0.975)) * gain.standard_error
    absent = int((~lotteries.present).any(axis=0).sum())
    return Evaluation(net, net - half_width, net + half_width, gain.carry_over, absent)


class _CheckedHistory(NamedTuple):
    treated: Flags
    outcomes: Floats
    held_back: Flags
    round_names: list[str]


def _checked_history(
    network: Network,
    actions: Any,
    outcomes: Any,
    held_back: Any,
    rounds: Sequence[Any],
    holdout: float,
) -> _CheckedHistory:
    """Align the three tables with the network, and refuse a history that cannot be evaluated."""
    played, seen, marks = rounds_in_order(
        network.labels, actions=actions, outcomes=outcomes, held_back=held_back
    )
    if not played.shape == seen.shape == marks.shape == (len(played), network.size):
        raise InputError(
            f"actions, outcomes and held_back must each hold {network.size} values a round, but "
            f"have the shapes {played.shape}, {seen.shape} and {marks.shape}"
        )
    names = round_names(rounds, len(played), actions, outcomes, held_back)
    refuse_running_totals(seen)
    history = _CheckedHistory(_flags(played, "actions"), seen, _flags(marks, "held_back"), names)
    _require_holdout(history.treated, history.held_back, holdout)
    if (unseen := history.treated.any(axis=1) & np.isnan(seen).all(axis=1)).any():
        raise InputError(
            f"{_rounds_that_have(unseen)} treatments but no outcome, so what they gained is not "
            "known; leave such rounds out"
        )
    if np.isinf(seen).any():
        raise InputError("an outcome is infinite")
    return history


def _lotteries(
    network: Network,
    history: _CheckedHistory,
    holdout: float,
    carry_over: int | None,
    keep_outliers: bool,
) -> tuple[Lotteries, int]:
    """Return the history's lotteries without any typos, and the lags that the history shows."""
    treated, outcomes, held_back, names = history
    recorder = PanelRecorder(network.size, network.support)
    recorder.add(np.where(treated, 1.0, -1.0), outcomes)
    recorder.set_latest_steps(steps_between(names))
    shown_lags, autocorrelation, typos = _fit_to_all_treatments(recorder.panel, carry_over)
    believed = outcomes.copy()
    if not keep_outliers:
        believed[[typo.round for typo in typos], [typo.person for typo in typos]] = np.nan
        for message in typo_warnings(typos, names or range(1, len(outcomes) + 1), network.labels):
            warnings.warn(message, InputWarning, stacklevel=3)
    lotteries = Lotteries(
        support=network.support,
        treated=treated,
        centred_lottery=(holdout * treated - (1 - holdout) * held_back).astype(np.float32),
        outcomes=believed,
        present=were_present(~np.isnan(outcomes)),
        times=recorder.panel.times,
        autocorrelation=autocorrelation,
    )
    return lotteries, shown_lags


def _fit_to_all_treatments(
    panel: Panel, carry_over: int | None
) -> tuple[int, float, list[Outlier]]:
    """Find the lags, the autocorrelation and the typos from all treatments, not just lotteries."""
    selected = None
    if carry_over is None:
        selected = select_model(panel, Model(), evident_lag=_LAG_WORTH_COUNTING)
        carry_over = selected.model.carry_over
    fit = fitting.fit(panel, Model(carry_over=min(carry_over, _SHORT_LAGS)), selected)
    return carry_over, fit.autocorrelation, _typos(fit)


def _typos(fit: Fit) -> list[Outlier]:
    """List the outliers that outweigh the noise. Dropping a mere long tail would bias the sum."""
    outliers = sorted(fit.outliers(), key=lambda outlier: outlier.distance)
    smaller_squares = np.sum((fit.residuals() * fit.sample.used) ** 2) if outliers else 0.0
    for index, outlier in enumerate(outliers):
        if outlier.distance**2 > _TYPO_SHARE * smaller_squares:
            return outliers[index:]
        smaller_squares += outlier.distance**2
    return []


def require_carry_over(rounds: int | None, name: str) -> None:
    if isinstance(rounds, bool) or rounds not in (None, *range(LONGEST_CARRY_OVER + 1)):
        raise InputError(f"{name}: must be from 0 to {LONGEST_CARRY_OVER}, not {rounds}")


def require_share(holdout: float, name: str) -> None:
    if not 0 < holdout < 1:
        raise InputError(f"{name}: must be a share between 0 and 1, such as 0.2, not {holdout}")


def _flags(values: Floats, name: str) -> Flags:
    if not np.isin(values, (1, 0, -1)).all():
        raise InputError(f"{name}: must be 1 for yes, and 0 or -1 for no")
    return values > 0


def _rounds_that_have(marked: Any) -> str:
    """Start a message about the marked rounds, as in "round number 3 and 2 more have"."""
    first = int(marked.argmax()) + 1
    more = int(marked.sum()) - 1
    return f"round number {first} " + (f"and {more} more have" if more else "has")


def _require_holdout(treated: Flags, held: Flags, holdout: float) -> None:
    """Refuse a history whose held-back people do not fit a lottery with that chance."""
    if not held.any():
        raise InputError(
            "nobody was held back, so there is nobody to compare the treated with; "
            "the programme must be run with recommend --holdout"
        )
    if (both := (treated & held).any(axis=1)).any():
        raise InputError(f"{_rounds_that_have(both)} a unit that was both held back and treated")
    count = int(held.sum())
    chosen = int(held.sum() + treated.sum())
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
        warnings.warn(message, InputWarning, stacklevel=4)
