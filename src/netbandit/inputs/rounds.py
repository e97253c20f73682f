"""The rounds of a history, in order: by value if all are numbers or dates, else as they come."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any

import numpy as np

from netbandit.arrays import Integers
from netbandit.inputs.columns import Coded
from netbandit.inputs.source import Source, quoted
from netbandit.inputs.text_table import heading

_DATES = (
    "%Y %m %d", "%m %d %Y", "%d %m %Y", "%m %d %y", "%d %m %y", "%d %b %Y", "%d %B %Y", "%d %b %y",
    "%b %d %Y", "%B %d %Y", "%d%b%Y", "%b %Y", "%B %Y", "%m %Y", "%Y %m", "%b", "%B",
)  # fmt: skip
_TIME = re.compile(
    r"(?i)[ T]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(z|utc|[+-][\d:]{2,5})?$"
)
_YEAR = r"(?:19|20)\d\d"


def rounds_of(
    source: Source, column: Coded, units: Integers, people: int
) -> tuple[Integers, list[str]]:
    """Each row's round, and the rounds' names."""
    names = [_number_or_name(text) for text in column.texts]
    same, by_meaning = {}, dict[object, int]()
    # Two spellings are one round only if nobody has a row under both.
    for code in np.flatnonzero(np.bincount(column.codes) < people).tolist():
        name = names[code]
        meanings = [name if name[-1:].isdigit() and not name[0].isalpha() else heading(name)]
        for other in (
            by_meaning.setdefault(each, code) for each in [*meanings, *_dates(name).values()]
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


def _dates(name: str) -> dict[str, datetime]:
    """What it could mean, by format."""
    time, found = _TIME.search(name), {}
    hour, minute, second = (int(each or 0) for each in time.groups()[:3]) if time else (0, 0, 0)
    if time and time[4]:
        hour = hour % 12 + 12 * (time[4].lower() == "pm")
    words = " ".join(re.findall(r"\w+", _TIME.sub("", name)))
    for format in _DATES if (len(name) >= 6 or name.isalpha()) and not name.isdecimal() else ():
        with suppress(ValueError):
            found[format] = datetime.strptime(words, format).replace(
                hour=hour, minute=minute, second=second
            )
    return found


def _in_order(source: Source, names: list[str]) -> list[str]:
    """Of several readings, one that agrees with the file's order is taken."""
    orders = [
        [name for _, name in sorted(zip(keys, names, strict=True))] for keys in _values(names)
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


def _values(names: list[str]) -> Iterator[list[Any]]:
    """Each way in which all the names are numbers or dates, the likeliest first."""
    with suppress(ValueError):
        yield [float(name.replace(",", ".").replace("\u2212", "-")) for name in names]
    dates = [_dates(name) for name in names] if _dates(names[0]) else [{}]
    readings = [[each[f] for each in dates] for f in _DATES if all(f in each for each in dates)]
    for days in sorted(readings, key=lambda days: max(days) - min(days)):
        turns = sum(a > b for a, b in zip(days, [*days[1:], days[0]], strict=True))
        over_new_year = names[0].isalpha() and days[-1] < days[0] and turns == 1
        if not over_new_year or (len(days) == 2 and days[0].month - days[1].month < 6):
            yield days
    # One frame around a number, or around a year and its part: wave 2, 2020-W05, Q42020.
    apart = [
        re.sub(rf"(?<=[a-z]\d)({_YEAR})$|(?<=[a-z]\d\d)({_YEAR})$", r" \g<0>", k.lower())
        for k in names
    ]
    if readings or len({re.sub(r"[\d\s_]+", "", name) for name in apart}) > 1:
        return
    numbers = [re.findall(r"\d{1,18}", name) for name in apart]
    varying = [each for each in zip(*numbers, strict=False) if len(set(each)) > 1]
    years = [each for each in varying if all(re.fullmatch(_YEAR, text) for text in each)]
    if len(set(map(len, numbers))) == 1 and (len(varying) == 1 or (years and len(varying) == 2)):
        yield [tuple(map(int, each)) for each in zip(*years, *varying, strict=True)]
