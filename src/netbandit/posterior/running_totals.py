"""Refuse outcomes that move only one way, as one-off adoption and running totals do.

The model takes each round's outcome for what that round's treatments brought about. An outcome
that keeps all it has ever gained credits later rounds with earlier effects.
"""

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.errors import InputError

_FEWEST_ROUNDS = 6  # a shock or a season may lift everybody for a few
_FEWEST_KEPT_RISES = 10  # a rare event would be followed by a fall at least every other time
_NEARLY_ALL = 0.9
_RATIO_OF_TREND = 1.5  # what `_noise_ratio` gives for a trend with fresh noise
_RATIO_BAR = 1.2  # between that and the 1 of a running total
_MARGIN_FOR_ONE_TERM = 3.3  # three standard errors of a trend's ratio, times the root of its terms


def moves_both_ways(outcomes: Floats) -> bool:
    """Tell whether some outcome has risen and some has fallen, which no later round can undo."""
    for rounds in (outcomes[:_FEWEST_ROUNDS], outcomes):  # the first few usually settle it
        if _rises(rounds).any() and _rises(-rounds).any():
            return True
    return False


def refuse_running_totals(outcomes: Floats) -> None:
    """Raise InputError if the history leaves no doubt that its outcomes move only one way."""
    if moves_both_ways(outcomes):
        return
    outcomes = outcomes[~np.isnan(outcomes).all(axis=1)]
    if len(outcomes) < _FEWEST_ROUNDS:
        return
    for direction, never in ((1, "falls"), (-1, "rises")):
        if _accumulates(direction * outcomes):
            raise InputError(
                f"no unit's outcome ever {never} in these {len(outcomes):,} rounds, as with a "
                "running total or one-off adoption, so the effects would come out wrong. Give each "
                "round's change as the outcome instead. Where that can happen only once, also "
                "leave out of --eligible those to whom it has happened"
            )


def _rises(outcomes: Floats) -> Flags:
    """Mark the outcomes, from the second round on, that exceed that person's last one."""
    rounds = np.arange(len(outcomes))[:, None]
    last_seen = np.maximum.accumulate(np.where(np.isnan(outcomes), 0, rounds), axis=0)
    return outcomes[1:] > np.take_along_axis(outcomes, last_seen[:-1], axis=0)


def _accumulates(outcomes: Floats) -> bool:
    """Tell whether outcomes that never fall have risen often, and not just along a steep trend."""
    rises = _rises(outcomes)
    seen = ~np.isnan(outcomes)
    is_seen_again = np.logical_or.accumulate(seen[::-1], axis=0)[::-1][2:]
    if np.count_nonzero(rises[:-1] & is_seen_again) < _FEWEST_KEPT_RISES:
        return False
    chances_to_rise = np.count_nonzero(seen) - np.count_nonzero(seen.any(axis=0))
    if np.count_nonzero(rises) < _NEARLY_ALL * chances_to_rise:
        return True
    ratio, terms = _noise_ratio(outcomes)
    if not terms:
        return False
    return bool(ratio < min(_RATIO_BAR, _RATIO_OF_TREND - _MARGIN_FOR_ONE_TERM / np.sqrt(terms)))


def _noise_ratio(outcomes: Floats) -> tuple[float, int]:
    """Compare how much a person's change differs from their last one, and from the one before.

    Around a trend, an unusually large change is taken back in the next round. In a running total
    it is not. This gives the ratio of the two sums of squares, and their number of terms.
    """
    changes = np.ma.masked_invalid(np.diff(outcomes, axis=0))
    changes -= changes.mean(axis=1, keepdims=True)
    from_last = changes[2:] - changes[1:-1]
    from_earlier = changes[2:] - changes[:-2]
    known = ~np.ma.getmaskarray(from_last + from_earlier)
    squares = [float(np.sum(values.data[known] ** 2)) for values in (from_last, from_earlier)]
    return (squares[0] / squares[1] if squares[1] else np.inf), int(known.sum())
