"""Puts pandas objects in the order of a network's people, by their labels.

Plain arrays and default indexes are taken by position.
"""

import warnings
from collections.abc import Sequence
from typing import Any

from netbandit.errors import InputError, InputWarning


class Positions(list[int]):
    """Stands in for the labels of a network that has none."""


def in_order(values: Any, people: Sequence[Any] | None, what: str) -> Any:
    """A Series by its index, or a DataFrame by its columns. Anything else is left as it is."""
    given = own_labels(values, -1)
    if given is None or people is None:
        return values
    if isinstance(people, range | Positions):  # either count can be meant
        counts = (range(start, start + len(people)) for start in (0, 1))
        people = next((each for each in counts if set(_keys(each)) == set(_keys(given))), people)
        if _is_sorted_as_text(given) and not given[0].isdecimal():
            raise InputError(
                f"{what}: its labels are sorted as text ({_some(given)}), as pivot leaves them, "
                "and the network has none; give the network labels, or pass an array in its order"
            )
    if isinstance(people, Positions):
        return values
    if set(_keys(given)).isdisjoint(_keys(people)):
        message = f"{what}: its labels ({_some(given)}) are not the network's ({_some(people)})"
        warnings.warn(f"{message}, so it is taken by position", InputWarning, stacklevel=3)
        return values
    return values.take(_places(given, people, what), axis=values.ndim - 1)


def rounds_in_order(people: Sequence[Any] | None, **tables: Any) -> list[Any]:
    """Each in the order of the people, and all in the first one's order of rounds."""
    ordered = {what: in_order(each, people, what) for what, each in tables.items()}
    first = next(iter(ordered.values()))
    return [_paired(first, each, what) for what, each in ordered.items()]


def _paired(first: Any, second: Any, what: str) -> Any:
    """`second`, in the order of `first` along each axis that has the same labels."""
    for axis in range(2 if getattr(first, "ndim", 0) == getattr(second, "ndim", 0) == 2 else 1):
        wanted, given = own_labels(first, axis), own_labels(second, axis)
        if not (wanted and given) or wanted == given or first.ndim != second.ndim:
            continue
        if not set(_keys(given)).isdisjoint(_keys(wanted)):
            second = second.take(_places(given, wanted, what), axis=axis)
    return second


def square(table: Any, what: str) -> tuple[Any, list[Any]]:
    """A DataFrame with its columns in the order of its rows, and those labels if it has any."""
    rows, columns = own_labels(table, 0), own_labels(table, -1)
    if columns and not rows and set(_keys(columns)) == set(_keys(range(len(table)))):
        rows = list(range(len(table)))
    if rows and columns and not set(_keys(rows)).isdisjoint(_keys(columns)):
        table = table.take(
            _places(columns, rows, f"{what}, whose columns must be its rows"), axis=1
        )
    return table, rows or columns or []


def own_labels(values: Any, axis: int) -> list[Any] | None:
    if not hasattr(values, "iloc"):
        return None
    import pandas as pd  # whoever passes one of its objects has imported it already

    index = values.axes[axis]
    is_default = isinstance(index, pd.RangeIndex) and index.name is None
    if is_default and index.equals(pd.RangeIndex(len(index))):
        return None
    are_rounds = values.ndim == 2 and axis == 0
    return list(index if are_rounds else index.get_level_values(-1))


def _keys(labels: Sequence[Any]) -> list[str]:
    """7, 7.0 and "7" are one label, and so are H1 and h1 unless both occur."""
    exact = [str(int(x) if isinstance(x, float) and x.is_integer() else x).strip() for x in labels]
    folded = [each.casefold() for each in exact]
    return folded if len(set(folded)) == len(set(exact)) else exact


def _places(given: Sequence[Any], wanted: Sequence[Any], what: str) -> list[int]:
    place = {key: index for index, key in enumerate(_keys(given))}
    keys = _keys(wanted)
    known = set(keys)
    lacking = [label for label, key in zip(wanted, keys, strict=True) if key not in place]
    further = [given[index] for key, index in place.items() if key not in known]
    causes = {"lacks": lacking, "has the unknown": further}
    found = [f"{words} {_some(labels)}" for words, labels in causes.items() if labels]
    if found or len(place) < len(given):
        cause = " and ".join(found) or "has a label twice"
        raise InputError(f"{what}: {cause}; give each label once, or pass a plain array")
    return [place[key] for key in keys]


def _is_sorted_as_text(labels: list[Any]) -> bool:
    """As h1, h10, h2 are."""
    stems = {label.rstrip("0123456789") if isinstance(label, str) else None for label in labels}
    if len(stems) > 1 or None in stems:
        return False
    return labels == sorted(labels) != sorted(labels, key=len)


def _some(labels: Sequence[Any]) -> str:
    return ", ".join(repr(str(label)) for label in labels[:3]) + (
        ", ..." if len(labels) > 3 else ""
    )
