"""Which of a file's values and relations are links. Whatever is merged unasked is named."""

from collections.abc import Mapping, Sequence

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.inputs.source import Source, quoted
from netbandit.inputs.words import (
    category,
    heading,
)

_FEW, _SMALL = 12, 100


def are_links(source: Source, values: Floats) -> Flags:
    """Any value but zero, unless --tie-values says which. NaN is none."""
    found, told = np.unique(values[~np.isnan(values)]), source.tie_values
    if told is not None:
        source.tie_values = None
        if not np.isin(told, found).any():
            raise source.error(f"has none of the --tie-values; it holds {_shown(found)}")
        return np.isin(values, told)
    taken = found[found != 0]
    if 1 < len(taken) <= _FEW and not (taken % 1).any() and np.abs(taken).min() < _SMALL:
        source.warn(
            f"took the values {_shown(taken)} all for links; if some are codes, such as for "
            "missing or for dislike, name those that mean a link with --tie-values"
        )
    return np.isin(values, taken)


def in_relation(source: Source, columns: Mapping[str, Sequence[str]]) -> Flags | bool:
    """The rows that --relation asks for, given those columns that the reading does not use."""
    kinds = {name: list(dict.fromkeys(filter(None, cells))) for name, cells in columns.items()}
    if source.relation is None:
        # A value of its own for each of many rows is a note.
        few = [
            name
            for name, found in kinds.items()
            if 1 < len(found) <= max(len(columns[name]) / 2, min(len(columns[name]) - 1, _FEW))
        ]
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
        for name, found in kinds.items()
        if category(wanted) in map(category, found) and heading(column) in ("", heading(name))
    ]
    if len(holding) != 1:
        choices = "; ".join(f"{name!r} has {quoted(found)}" for name, found in kinds.items())
        cause = "several columns: write --relation COLUMN=NAME" if holding else "no column"
        raise source.error(f"the relation {wanted!r} is in {cause} ({choices or 'none is spare'})")
    source.relation = None
    return np.array([category(cell) == category(wanted) for cell in columns[holding[0]]])


def _shown(values: Floats) -> str:
    return ", ".join(f"{value:g}" for value in values[:_FEW]) + (
        ", ..." if len(values) > _FEW else ""
    )
