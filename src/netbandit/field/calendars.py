"""Work out from the names of rounds in which order they came, and whether any were skipped."""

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
    """Return the steps from each round to the next: 1, or more where rounds were skipped.

    The usual distance is one step. Names that are neither numbers nor dates skip nothing.
    """
    no_gaps = np.ones(max(len(names) - 1, 0), dtype=np.int64)
    if len(names) <= 2:
        return no_gaps
    for values in readings_of(list(map(_with_separators, names))):
        distances = np.array(_distances(values), dtype=float)
        if np.all((distances > 0) & np.isfinite(distances)):
            usual = np.quantile(distances, 0.5, method="lower")
            return np.clip(np.round(distances / usual), 1, _LONGEST_GAP).astype(np.int64)
    return no_gaps


def _with_separators(name: str) -> str:
    """Rewrite a compact date so that it can be read.

    20200106 is a day, 202001 a part of a year, and 2020-01-06/2020-01-12 starts on a day.
    """
    if match := re.fullmatch(rf"({_YEAR})-?(\d\d)-?(\d\d)(/.*)?", name):
        return "-".join(match.groups()[:3])
    return re.sub(rf"^({_YEAR})(\d\d)$", r"\1 part \2", name)


def _distances(values: list[Any]) -> list[float]:
    """Return the distance from each value to the next, in days or in the values' own unit."""
    if isinstance(values[0], datetime):
        return [(after - before) / timedelta(days=1) for before, after in pairwise(values)]
    if isinstance(values[0], tuple):  # a number, or a year and its part
        in_year = min(max(value[-1] for value in values), 52)  # only some years have a 53rd week
        return [
            after[-1] - before[-1] + (after[0] - before[0]) * max(in_year, before[-1])
            if len(before) > 2
            else after[-1] - before[-1]
            for before, after in pairwise(values)
        ]
    return list(np.diff(values))


@lru_cache(maxsize=4096)
def dates_of(name: str) -> dict[str, datetime]:
    """Return the date that a name means with the "month" first, and with the "day" first.

    A reading that gives no date is left out. A month may stand alone.
    """
    day, *time = re.split(r"[ T]+(?=\d\d?:\d\d)", name, maxsplit=1)
    text = "/".join(re.findall(r"\d+|[^\W\d]+", day))
    if not _DATE.fullmatch(text):
        return {}
    doubtful = re.fullmatch(r"(\d\d?)/\d\d?/\d+", text)
    dates = {}
    for first_part in ("month", "day"):
        day_first = bool(doubtful) and first_part == "day"
        with suppress(ValueError, ArithmeticError):
            # dateutil fills in what the text lacks, so two defaults show what it has.
            date, other = (
                parse(" ".join([text, *time]), default=default, dayfirst=day_first, ignoretz=True)
                for default in _DEFAULTS
            )
            is_whole = date.month == other.month and (date.year == other.year or text.isalpha())
            if is_whole and (not doubtful or int(doubtful[1]) == getattr(date, first_part)):
                dates[first_part] = date
    return dates


def readings_of(names: list[str]) -> Iterator[list[Any]]:
    """Yield each way in which all the names are numbers or dates, the likeliest first."""
    with suppress(ValueError):
        yield [float(name.replace(",", ".").replace("\u2212", "-")) for name in names]
    date_readings = _as_dates(names)
    for days in sorted(date_readings, key=lambda days: max(days) - min(days)):
        turns = sum(a > b for a, b in zip(days, [*days[1:], days[0]], strict=True))
        over_new_year = names[0].isalpha() and days[-1] < days[0] and turns == 1
        if not over_new_year or (len(days) == 2 and days[0].month - days[1].month < 6):
            yield days
    if not date_readings and (numbers := _as_numbered_words(names)):
        yield numbers


def _as_dates(names: list[str]) -> list[list[datetime]]:
    """Return the names as dates, with the month first and with the day first, where all can be."""
    if not dates_of(names[0]):
        return []
    dates = [dates_of(name) for name in names]
    return [
        [readings[order] for readings in dates]
        for order in dates[0]
        if all(order in readings for readings in dates)
    ]


def _as_numbered_words(names: list[str]) -> list[tuple[int, ...]]:
    """Return the numbers in names that differ in nothing else, as wave 2, 2020-W05 or Q42020.

    Any year comes first in a name's tuple. The list is empty if the names are not of that kind.
    """
    year_at_end = rf"(?<=[a-z]\d)({_YEAR})$|(?<=[a-z]\d\d)({_YEAR})$"
    spaced = [re.sub(year_at_end, r" \g<0>", name.lower()) for name in names]
    if len({re.sub(r"[\d\s_]+", "", name) for name in spaced}) > 1:
        return []
    numbers = [re.findall(r"\d{1,18}", name) for name in spaced]
    varying = [column for column in zip(*numbers, strict=False) if len(set(column)) > 1]
    years = [column for column in varying if all(re.fullmatch(_YEAR, text) for text in column)]
    if len(set(map(len, numbers))) == 1 and (len(varying) == 1 or (years and len(varying) == 2)):
        return [tuple(map(int, parts)) for parts in zip(*years, *varying, strict=True)]
    return []
