"""Decide which of a file's values and relations are links, and name whatever is merged unasked."""

from collections.abc import Mapping, Sequence

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.inputs.source import Source, quoted
from netbandit.inputs.words import (
    category,
    heading,
)

_MOST_CATEGORIES = 12  # the most distinct values that still look like codes, or are listed
_CODES_BELOW = 100  # whole numbers that are all this large are not taken for codes


def are_links(source: Source, values: Floats) -> Flags:
    """Flag the values that mean a link: those of --tie-values, or else all but zero and NaN."""
    distinct = np.unique(values[~np.isnan(values)])
    tie_values = source.tie_values
    if tie_values is not None:
        source.tie_values = None
        if not np.isin(tie_values, distinct).any():
            raise source.error(f"has none of the --tie-values; it holds {_listed(distinct)}")
        return np.isin(values, tie_values)
    taken = distinct[distinct != 0]
    are_few_whole_numbers = 1 < len(taken) <= _MOST_CATEGORIES and not (taken % 1).any()
    if are_few_whole_numbers and np.abs(taken).min() < _CODES_BELOW:
        source.warn(
            f"took the values {_listed(taken)} all for links; if some are codes, such as for "
            "missing or for dislike, name those that mean a link with --tie-values"
        )
    return np.isin(values, taken)


def in_relation(source: Source, columns: Mapping[str, Sequence[str]]) -> Flags | bool:
    """Flag the rows that --relation asks for, or return True if it was not given.

    `columns` are those that the reading does not use. A warning names any that may hold relations.
    """
    kinds = {name: list(dict.fromkeys(filter(None, cells))) for name, cells in columns.items()}
    if source.relation is None:
        few = [name for name in kinds if _may_be_relations(len(kinds[name]), len(columns[name]))]
        if few:
            first, *others = sorted(few, key=lambda name: len(kinds[name]))
            likewise = f", and likewise for {quoted(others)}" if others else ""
            source.warn(
                f"merged the rows whatever {first!r} says ({quoted(kinds[first])}){likewise}; if "
                "those are relations, or groups whose ids start again, --relation NAME keeps one"
            )
        return True
    column, _, wanted = source.relation.rpartition("=")
    holding = [
        name
        for name, values in kinds.items()
        if category(wanted) in map(category, values) and heading(column) in ("", heading(name))
    ]
    if len(holding) != 1:
        choices = "; ".join(f"{name!r} has {quoted(values)}" for name, values in kinds.items())
        cause = "several columns: write --relation COLUMN=NAME" if holding else "no column"
        raise source.error(f"the relation {wanted!r} is in {cause} ({choices or 'none is spare'})")
    source.relation = None
    return np.array([category(cell) == category(wanted) for cell in columns[holding[0]]])


def _may_be_relations(distinct: int, rows: int) -> bool:
    """Tell whether a column's values repeat as relations do. One for each row is a note."""
    return 1 < distinct <= max(rows / 2, min(rows - 1, _MOST_CATEGORIES))


def _listed(values: Floats) -> str:
    """List the first few values for a message."""
    return ", ".join(f"{value:g}" for value in values[:_MOST_CATEGORIES]) + (
        ", ..." if len(values) > _MOST_CATEGORIES else ""
    )
