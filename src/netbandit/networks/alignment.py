"""Put labelled values in the order of a network's people.

Plain arrays and default indexes are taken by position.
"""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from netbandit.arrays import Floats
from netbandit.errors import InputError, InputWarning
from netbandit.networks.labelled import as_numbers, as_pandas


class Positions(list[int]):
    """These row numbers stand in for the labels of a network that has none."""


def in_order(values: Any, people: Sequence[Any] | None, what: str) -> Any:
    """Reorder a vector by its index, or a table by its columns, to follow `people`.

    Values without labels are returned as they are. `what` names the values in a message.
    """
    if isinstance(values, list | tuple) and values and _is_labelled_row(values[0]):
        import pandas as pd

        values = pd.DataFrame([as_pandas(row) for row in values]).reset_index(drop=True)
    values = as_pandas(values)
    if people is None or not hasattr(values, "iloc"):
        return values
    given = axis_labels(values, -1, whole=isinstance(people[0], tuple))
    if given is None:
        if _are_shuffled_positions(people):
            raise InputError(
                f"{what}: is ambiguous: its labels 0, 1, 2, ... may be the people of those names, "
                f"or places in the network's order ({_first_few(people)}). For the first, "
                "name that axis, as with rename_axis('unit'); for the second, pass a plain array"
            )
        return values
    if isinstance(people, range | Positions):  # either count can be meant
        counts = (range(start, start + len(people)) for start in (0, 1))
        people = next(
            (numbering for numbering in counts if set(_keys(numbering)) == set(_keys(given))),
            people,
        )
        if _is_sorted_as_text(given) and not given[0].isdecimal():
            raise InputError(
                f"{what}: its labels are sorted as text ({_first_few(given)}), as pivot leaves "
                "them, and the network has none; give the network labels, or pass an array in "
                "its order"
            )
    if isinstance(people, Positions):
        return values
    if set(_keys(given)).isdisjoint(_keys(people)):
        message = (
            f"{what}: its labels ({_first_few(given)}) are not the network's ({_first_few(people)})"
        )
        warnings.warn(f"{message}, so it is taken by position", InputWarning, stacklevel=3)
        return values
    return values.take(_indices_of(given, people, what), axis=values.ndim - 1)


def rounds_in_order(people: Sequence[Any] | None, **tables: Any) -> list[Floats]:
    """Return each table as an array of rounds by people, with the first table's order of rounds."""
    ordered = {what: in_order(table, people, what) for what, table in tables.items()}
    first = next(iter(ordered.values()))
    paired = {what: _aligned_with(first, table, what) for what, table in ordered.items()}
    return [np.atleast_2d(as_numbers(table, what)) for what, table in paired.items()]


def round_names(given: Sequence[Any], count: int, *tables: Any) -> list[str]:
    """Name `count` rounds as `given`, or else after the first table whose rows have labels."""
    tables = tuple(as_pandas(table) if hasattr(table, "dims") else table for table in tables)
    labelled = (
        axis_labels(table, 0, whole=True) for table in tables if getattr(table, "ndim", 0) == 2
    )
    names = list(map(str, given)) or list(map(str, next(filter(None, labelled), ())))
    if len(names) not in (0, count):
        raise InputError(f"rounds: has {len(names):,} names for {count:,} rounds")
    return names


def chosen_order(present: Sequence[Any], labels: Sequence[Any]) -> list[int] | None:
    """Return the index of each label among a network's present labels, or None if all are new."""
    if len(set(_keys(labels))) != len(labels) or len(labels) != len(present):
        raise InputError(f"labels: must name each of the {len(present):,} people once")
    is_unnamed = isinstance(present, Positions)
    if is_unnamed or set(_keys(present)).isdisjoint(_keys(labels)):
        if _are_shuffled_positions(present):
            raise InputError(
                f"labels: is ambiguous, since the people are numbered, but in another order "
                f"({_first_few(present)}); rename them in the graph or table itself"
            )
        return None
    return _indices_of(present, labels, "the network, whose people must be the labels")


def _is_labelled_row(row: Any) -> bool:
    return hasattr(row, "iloc") or isinstance(row, Mapping)


def _are_shuffled_positions(people: Sequence[Any]) -> bool:
    """Tell whether the people are called 0, 1, 2, ... but stand in another order."""
    keys = _keys(people)
    positions = _keys(range(len(people)))
    return keys != positions and set(keys) == set(positions)


def _aligned_with(first: Any, second: Any, what: str) -> Any:
    """Return `second` in the order of `first`, along each axis on which they share labels."""
    for axis in range(2 if getattr(first, "ndim", 0) == getattr(second, "ndim", 0) == 2 else 1):
        are_rounds = axis == 0 and getattr(first, "ndim", 0) == 2
        wanted, given = (axis_labels(table, axis, are_rounds) for table in (first, second))
        if not (wanted and given) or wanted == given or first.ndim != second.ndim:
            continue
        if not set(_keys(given)).isdisjoint(_keys(wanted)):
            second = second.take(_indices_of(given, wanted, what), axis=axis)
    return second


def aligned_square(table: Any, what: str) -> tuple[Any, list[Any]]:
    """Return a table with its columns in the order of its rows, and its labels if it has any."""
    has_index = hasattr(table, "iloc")
    table = as_pandas(table)
    rows = axis_labels(table, 0, whole=True)
    columns = axis_labels(table, -1, whole=bool(rows and isinstance(rows[0], tuple)))
    if has_index and columns and not rows and set(_keys(columns)) == set(_keys(range(len(table)))):
        rows = list(range(len(table)))
    if rows and columns and not set(_keys(rows)).isdisjoint(_keys(columns)):
        table = table.take(
            _indices_of(columns, rows, f"{what}, whose columns must be its rows"), axis=1
        )
    return table, rows or columns or []


def axis_labels(values: Any, axis: int, whole: bool = False) -> list[Any] | None:
    """Return a pandas object's labels along an axis, or None if it has only default ones.

    Of an index with several levels, the last level is enough, unless it repeats or `whole` is set.
    """
    if not hasattr(values, "iloc"):
        return None
    import pandas as pd  # whoever passes one of its objects has imported it already

    index = values.axes[axis]
    is_default = isinstance(index, pd.RangeIndex) and index.name is None
    if is_default and index.equals(pd.RangeIndex(len(index))):
        return None
    last = index.get_level_values(-1)
    return list(index if whole or not last.is_unique else last)


def _keys(labels: Sequence[Any]) -> list[str]:
    """Return the texts by which labels are compared.

    7, 7.0 and "7" are one label, and so are H1 and h1 unless both occur.
    """
    exact = list(map(_key, labels))
    folded = [key.casefold() for key in exact]
    return folded if len(set(folded)) == len(set(exact)) else exact


def _key(label: Any) -> str:
    if isinstance(label, tuple):
        return str(tuple(part.item() if isinstance(part, np.generic) else part for part in label))
    return str(int(label) if isinstance(label, float) and label.is_integer() else label).strip()


def _indices_of(given: Sequence[Any], wanted: Sequence[Any], what: str) -> list[int]:
    """Return the index in `given` of each wanted label, and refuse if the two sets differ."""
    index_of = {key: index for index, key in enumerate(_keys(given))}
    keys = _keys(wanted)
    known = set(keys)
    lacking = [label for label, key in zip(wanted, keys, strict=True) if key not in index_of]
    unknown = [given[index] for key, index in index_of.items() if key not in known]
    causes = []
    if lacking:
        causes.append(f"lacks {_first_few(lacking)}")
    if unknown:
        causes.append(f"has the unknown {_first_few(unknown)}")
    if causes or len(index_of) < len(given):
        cause = " and ".join(causes) or "has a label twice"
        raise InputError(f"{what}: {cause}; give each label once, or pass a plain array")
    return [index_of[key] for key in keys]


def _is_sorted_as_text(labels: list[Any]) -> bool:
    """Tell whether numbered labels are in alphabetical order, as in h1, h10, h2."""
    stems = {label.rstrip("0123456789") if isinstance(label, str) else None for label in labels}
    if len(stems) > 1 or None in stems:
        return False
    return labels == sorted(labels) != sorted(labels, key=len)


def _first_few(labels: Sequence[Any]) -> str:
    quoted = ", ".join(repr(str(label)) for label in labels[:3])
    return f"{quoted}, ..." if len(labels) > 3 else quoted
