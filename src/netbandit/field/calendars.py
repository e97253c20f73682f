"""What the names of rounds say about their order, and about rounds that were skipped."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from dateutil.parser import parse

from netbandit.arrays import Integers

_LONGEST_GAP = 100  # rounds; no effect is taken to last that long
_DATE = re.compile(r"(?i)[a-z]{3,}|\w+/\d{4}|\d{4}/\d+|(\d+|[a-z]{3,})/(\d+|[a-z]{3,})/\d+")
_DEFAULTS = datetime(1900, 1, 1), datetime(1901, 7, 1)
_YEAR = r"(?:19|20)\d\d"


def steps_between(names: Sequence[str]) -> Integers:
    """From each round to the next: 1, or more where some were skipped.

    The usual distance is one step. Names that are neither numbers nor dates skip nothing.
    """
    for values in readings_of(list(map(_with_separators, names))) if len(names) > 2 else ():
        distances = np.array(_distances(values), dtype=float)
        if np.all((distances > 0) & np.isfinite(distances)):
            usual = np.quantile(distances, 0.5, method="lower")
            return np.clip(np.round(distances / usual), 1, _LONGEST_GAP).astype(np.int64)
    return np.ones(max(len(names) - 1, 0), dtype=np.int64)


def _with_separators(name: str) -> str:
    """20200106 is a day, 202001 a part of a year, and 2020-01-06/2020-01-12 starts on a day."""
    if found := re.fullmatch(rf"({_YEAR})-?(\d\d)-?(\d\d)(/.*)?", name):
        return "-".join(found.groups()[:3])
    return re.sub(rf"^({_YEAR})(\d\d)$", r"\1 part \2", name)


def _distances(values: list[Any]) -> list[float]:
    if isinstance(values[0], datetime):
        return [(after - before) / timedelta(days=1) for before, after in pairwise(values)]
    if isinstance(values[0], tuple):  # a number, or a year and its part
        in_year = min(max(each[-1] for each in values), 52)  # only some years have a 53rd week
        return [
            after[-1] - before[-1] + (after[0] - before[0]) * max(in_year, before[-1])
            if len(before) > 2
            else after[-1] - before[-1]
            for before, after in pairwise(values)
        ]
    return list(np.diff(values))


@lru_cache(maxsize=4096)
def dates_of(name: str) -> dict[str, datetime]:
    """What it means with the month first, and with the day first. A month may stand alone."""
    day, *time = re.split(r"[ T]+(?=\d\d?:\d\d)", name, maxsplit=1)
    text = "/".join(re.findall(r"\d+|[^\W\d]+", day))
    found, doubtful = {}, re.fullmatch(r"(\d\d?)/\d\d?/\d+", text)
    for part in ("month", "day") if _DATE.fullmatch(text) else ():
        how: Any = {"dayfirst": bool(doubtful) and part == "day", "ignoretz": True}
        with suppress(ValueError, ArithmeticError):
            # dateutil takes what it can, and fills in the rest.
            date, other = (
                parse(" ".join([text, *time]), default=each, **how) for each in _DEFAULTS
            )
            is_whole = date.month == other.month and (date.year == other.year or text.isalpha())
            if is_whole and (not doubtful or int(doubtful[1]) == getattr(date, part)):
                found[part] = date
    return found


def readings_of(names: list[str]) -> Iterator[list[Any]]:
    """Each way in which all the names are numbers or dates, the likeliest first."""
    with suppress(ValueError):
        yield [float(name.replace(",", ".").replace("\u2212", "-")) for name in names]
    dates = [dates_of(name) for name in names] if dates_of(names[0]) else [{}]
    readings = [[each[f] for each in dates] for f in dates[0] if all(f in each for each in dates)]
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
