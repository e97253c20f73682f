"""The rounds of a history, in order, from names that may be numbers, dates or words."""

import re
from contextlib import suppress
from datetime import datetime

import numpy as np

from netbandit.arrays import Integers
from netbandit.inputs.columns import Coded
from netbandit.inputs.source import Source
from netbandit.inputs.text_table import heading, natural_order

_DATES = (
    "%Y %m %d", "%m %d %Y", "%d %m %Y", "%m %d %y", "%d %m %y", "%d %b %Y", "%d %B %Y", "%d %b %y",
    "%b %d %Y", "%B %d %Y", "%d%b%Y", "%b %Y", "%B %Y", "%m %Y", "%b", "%B",
)  # fmt: skip


def rounds_of(source: Source, column: Coded, people: int) -> tuple[Integers, list[str]]:
    """Each row's round, and the rounds' names."""
    names = [_number_or_name(text) for text in column.texts]
    rows = dict.fromkeys(names, 0)
    for name, count in zip(names, np.bincount(column.codes).tolist(), strict=True):
        rows[name] += count
    # Only a round that lacks rows can be another's second spelling.
    same, by_meaning = {}, dict[object, str]()
    for name in (name for name, count in rows.items() if count < people):
        meanings = [
            heading(name) if not name[-1:].isdigit() or name[0].isalpha() else name,
            *_dates(name).values(),
        ]
        other = next(
            (
                by_meaning[each]
                for each in meanings
                if each in by_meaning and rows[by_meaning[each]] + rows[name] <= people
            ),
            None,
        )
        if other is None:
            by_meaning |= dict.fromkeys(meanings, name)
        else:
            same[name] = other
            rows[other] += rows[name]
    for name, other in list(same.items())[:1]:
        source.warn(
            f"read {name!r} and {other!r} as one round" + ", and others likewise" * (len(same) > 1)
        )
    ordered = _in_order([name for name in rows if name not in same])
    place = {name: index for index, name in enumerate(ordered)}
    places = np.array([place[same.get(name, name)] for name in names], dtype=np.int32)
    return places[column.codes], ordered


def _number_or_name(text: str) -> str:
    """1, 01 and 1.0 are one round."""
    whole, _, fraction = text.replace(",", ".").partition(".")
    return (
        str(int(whole))
        if whole.isdecimal() and len(whole) < 19 and fraction in ("", "0", "00")
        else text
    )


def _dates(name: str) -> dict[str, datetime]:
    """What it could mean, by format."""
    words, found = " ".join(re.findall(r"\w+", re.sub(r"[ T]00:00(:00)?Z?$", "", name))), {}
    for format in _DATES if (len(name) >= 6 or name.isalpha()) and not name.isdecimal() else ():
        with suppress(ValueError):
            found[format] = datetime.strptime(words, format)
    return found


def _in_order(names: list[str]) -> list[str]:
    """By date, if one format fits all. Of two that fit, that which spans less time."""
    dates = [_dates(name) for name in names] if names and _dates(names[0]) else [{}]
    readings = [
        [each[format] for each in dates]
        for format in _DATES
        if all(format in each for each in dates)
    ]
    if not readings:
        return sorted(names, key=natural_order)
    days = min(readings, key=lambda days: max(days) - min(days))
    return [name for _, name in sorted(zip(days, names, strict=True))]
