"""The rounds of a history, in order: by value if all are numbers or dates, else as they come."""

import re

import numpy as np

from netbandit.arrays import Integers
from netbandit.inputs.source import Source, quoted
from netbandit.inputs.table import Column
from netbandit.inputs.words import (
    heading,
)
from netbandit.posterior.round_names import dates_of, readings_of


def rounds_of(
    source: Source, column: Column, units: Integers, people: int
) -> tuple[Integers, list[str]]:
    """Each row's round, and the rounds' names."""
    names = [_number_or_name(text) for text in column.texts]
    same, by_meaning = {}, dict[object, int]()
    # Two spellings are one round only if nobody has a row under both.
    for code in np.flatnonzero(np.bincount(column.codes) < people).tolist():
        name = names[code]
        meanings = [name if name[-1:].isdigit() and not name[0].isalpha() else heading(name)]
        for other in (
            by_meaning.setdefault(each, code) for each in [*meanings, *dates_of(name).values()]
        ):
            differ = names[other] != name and name not in same and names[other] not in same
            if differ and not np.isin(*(units[column.codes == k] for k in (code, other))).any():
                same[name] = names[other]
    for name, first in list(same.items())[:1]:
        source.warn(
            f"read {name!r} and {first!r} as one round" + (", and so on" if len(same) > 1 else "")
        )
    ordered = _in_order(source, [name for name in dict.fromkeys(names) if name not in same])
    place = {name: index for index, name in enumerate(ordered)}
    places = np.array([place[same.get(name, name)] for name in names], dtype=np.int32)
    return places[column.codes], ordered


def _number_or_name(text: str) -> str:
    """1, 01 and 1.0 are one round."""
    whole = re.fullmatch(r"([+-]?[0-9]{1,18})([.,]0{1,2})?", text.replace("\u2212", "-"))
    return str(int(whole[1])) if whole else text


def _in_order(source: Source, names: list[str]) -> list[str]:
    """Of several readings, one that agrees with the file's order is taken."""
    orders = [
        [name for _, name in sorted(zip(keys, names, strict=True))] for keys in readings_of(names)
    ]
    if names in orders or len(names) < 2:
        return names
    order = orders[0] if orders else names
    if not orders or any(each != order for each in orders):
        cause = (
            "can be ordered in several ways" if orders else "are neither all numbers nor all dates"
        )
        way = "this order is taken" if orders else "they are kept in the order of first appearance"
        source.warn(f"the rounds {cause}, so {way}: {quoted(order)}")
    return order
