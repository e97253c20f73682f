"""Order a history's rounds by value if all are numbers or dates, and else as they come."""

import re

import numpy as np

from netbandit.arrays import Integers
from netbandit.field.calendars import dates_of, readings_of
from netbandit.inputs.source import Source, quoted
from netbandit.inputs.table import Column
from netbandit.inputs.words import (
    heading,
)

_LAST_WEEKS = (52, 53)
_CALENDAR_ENDS = (12, *_LAST_WEEKS)  # the last month or week of a year


def rounds_of(
    source: Source, column: Column, units: Integers, people: int
) -> tuple[Integers, list[str]]:
    """Return the index of each row's round, and the rounds' names in order."""
    names = [_number_or_name(text) for text in column.texts]
    respellings = _respellings(names, column.codes, units, people)
    if respellings:
        name, first = next(iter(respellings.items()))
        more = ", and so on" if len(respellings) > 1 else ""
        source.warn(f"read {name!r} and {first!r} as one round{more}")
    ordered = _in_order(source, [name for name in dict.fromkeys(names) if name not in respellings])
    index_of = {name: index for index, name in enumerate(ordered)}
    indices = np.array([index_of[respellings.get(name, name)] for name in names], dtype=np.int32)
    rounds = indices[column.codes]
    _check_for_restart(source, ordered, rounds, units, column.texts)
    return rounds, ordered


def _respellings(names: list[str], codes: Integers, units: Integers, people: int) -> dict[str, str]:
    """Map each name that only respells an earlier one to that name.

    Two spellings are one round only if nobody has a row under both. `codes` has each row's index
    into `names`.
    """
    respellings: dict[str, str] = {}
    first_with_meaning: dict[object, int] = {}
    for code in np.flatnonzero(np.bincount(codes) < people).tolist():
        name = names[code]
        loose_name = name if name[-1:].isdigit() and not name[0].isalpha() else heading(name)
        for meaning in [loose_name, *dates_of(name).values()]:
            other = first_with_meaning.setdefault(meaning, code)
            if names[other] == name or name in respellings or names[other] in respellings:
                continue
            if not np.isin(units[codes == code], units[codes == other]).any():
                respellings[name] = names[other]
    return respellings


def _check_for_restart(
    source: Source, ordered: list[str], rounds: Integers, units: Integers, texts: list[str]
) -> None:
    """Refuse weeks, months or days whose numbers start again in the course of the file.

    Weeks that lie around New Year, but in an order that shows no restart, get a warning.
    `rounds` has each row's index into `ordered`, and `texts` the names in the file's order.
    """
    numbers = _calendar_numbers(ordered)
    if len(numbers) < 2:
        return
    steps = np.diff(numbers)
    start = int(rounds[0])
    usual_step = np.quantile(steps, 0.5, method="lower")
    doubt = (
        f"the order of the rounds is ambiguous: {ordered[0]!r} may come first, or follow "
        f"{ordered[-1]!r} in a calendar that starts again"
    )
    # Neither 10, 11, 8, 9, which is sorted as text, nor 3, 4, 1, 2 looks like a calendar.
    may_restart = start > 0 and texts != sorted(texts)
    looks_like_calendar = steps[start - 1] > usual_step or numbers[-1] in _CALENDAR_ENDS
    if may_restart and looks_like_calendar and _wraps_for_everybody(rounds, units, len(ordered)):
        raise source.error(f"{doubt}; give each round's date, or number the rounds in their order")
    if numbers[-1] in _LAST_WEEKS and usual_step == 1 and steps.max() > numbers[-1] / 2:
        source.warn(f"{doubt}. It is taken to come first; if it does not, give each round's date")


def _wraps_for_everybody(rounds: Integers, units: Integers, count: int) -> bool:
    """Tell whether each unit's rows count on from the file's first round, as no shuffle does."""
    by_unit = np.argsort(units, kind="stable")
    since_start = (rounds[by_unit] - rounds[0]) % count
    is_next_unit = np.diff(units[by_unit]) > 0
    return bool((is_next_unit | (np.diff(since_start) >= 0)).all())


def _calendar_numbers(ordered: list[str]) -> list[int]:
    """Give the rounds' numbers, as in `50` or `week 50`, if they could count parts of a year."""
    values = next(readings_of(ordered), [])
    if values and isinstance(values[0], tuple) and len(values[0]) == 1:
        values = [number for (number,) in values]
    if all(isinstance(value, int | float) and value in range(367) for value in values):
        return [int(value) for value in values]
    return []


def _number_or_name(text: str) -> str:
    """Return a whole number in one spelling, so that 1, 01 and 1.0 are one round."""
    whole = re.fullmatch(r"([+-]?[0-9]{1,18})([.,]0{1,2})?", text.replace("\u2212", "-"))
    return str(int(whole[1])) if whole else text


def _in_order(source: Source, names: list[str]) -> list[str]:
    """Sort the rounds' names. Of several readings, one that agrees with the file's order wins."""
    orders = [
        [name for _, name in sorted(zip(keys, names, strict=True))] for keys in readings_of(names)
    ]
    if names in orders or len(names) < 2:
        return names
    order = orders[0] if orders else names
    if not orders or any(other != order for other in orders):
        cause = (
            "can be ordered in several ways" if orders else "are neither all numbers nor all dates"
        )
        way = "this order is taken" if orders else "they are kept in the order of first appearance"
        source.warn(f"the rounds {cause}, so {way}: {quoted(order)}")
    return order
