"""Which columns of a history hold the round, the unit, the treatment and the outcome."""

import re
from collections import defaultdict
from itertools import product
from typing import NamedTuple

from netbandit.errors import InputError
from netbandit.inputs.layout import position
from netbandit.inputs.source import quoted
from netbandit.inputs.table import Row, Table
from netbandit.inputs.words import (
    heading,
)

ROLES = ("round", "unit", "treated", "outcome")
_TREATMENT_LETTER = "[zwda]"
# For each role, patterns from the surest to the least sure.
_NAMES = {
    "round": [
        "round",
        "(round|wave|period|week|month|day|date|time|session|step|visit|year)(id|no|nr|number)?",
        "t",
    ],
    "unit": [
        "unit",
        "(unit|person|node|household|hh|user|member|student|participant|subject|respondent"
        "|individual|customer|farmer|ego)(id|no|nr|number|name)?|p?id",
        "name|label|who",
    ],
    "treated": [
        "treated",
        "(is|was)treated|treatment(status|arm|group)?",
        "treat|trt|arm|assigned|assignment|action|condition",
        "offered|invited",
        _TREATMENT_LETTER,
    ],
    "outcome": ["outcome", "outcomes|result|response|reward|y", "value|score"],
}
HELD_BACK = "heldback"
OFFERED = "offered"
_OFFERS = ("treat", OFFERED, "invited")  # the first is what `recommend` prints
_ADVICE = ("effect", "lower", "upper", "probability", HELD_BACK)  # what `recommend` prints
_SHORT = {"treated": "t|tr|tx", "outcome": "out"}  # with a round attached, as in t1 and y1


class HistoryLayout(NamedTuple):
    table: Table
    columns: dict[str, int]  # by role; in the wide form, just the unit or the round
    pairs: dict[str, tuple[int, int]]  # wide: the treatment and outcome columns of each suffix
    offers: int | None = None  # long: a column beside the treatment's that may hold the offers

    @property
    def used(self) -> list[int]:
        return [*self.columns.values(), *(each for pair in self.pairs.values() for each in pair)]


def find_layout(table: Table, told: list[str]) -> HistoryLayout:
    given = _roles_told(told)
    if len(given) == len(ROLES) and all(name.isdecimal() for name in given.values()):
        return _by_position(table, {role: int(given[role]) - 1 for role in ROLES})
    near_misses = []
    for row in table.candidate_headers():
        found = _candidates(row.cells, given)
        lacking = [role for role in ROLES if not found[role]]
        wide = _wide_pairs(row.cells) if lacking[1:] == ["treated", "outcome"] else {}
        if (wide or not lacking) and _has_rows(table, row):
            layout = _layout_under(table, row, found, wide)
            return layout if wide or "treated" in given else _with_offers(layout)
        near_misses.append((lacking, row))
    nothing = list(ROLES), Row(1, [])
    lacking, row = min(near_misses, key=lambda each: len(each[0]), default=nothing)
    if "outcome" in lacking and (advice := [k for k in row.cells if heading(k) in _ADVICE]):
        cause = f"lacks the outcome: {quoted(advice)} is our own advice, not what was measured"
        raise table.error(row.line, f"{cause}; add a column named outcome")
    lacks = ", ".join(given.get(role, role) for role in lacking) or "rows"
    raise table.error(
        row.line,
        f"the header lacks {lacks}, among {quoted(row.cells)}; name the columns of "
        f"{', '.join(ROLES)} in that order with --history-columns",
    )


def _layout_under(
    table: Table, header: Row, found: dict[str, list[int]], wide: dict[str, tuple[int, int]]
) -> HistoryLayout:
    for role, columns in found.items():
        if len(columns) > 1:
            raise table.error(
                header.line,
                f"is ambiguous: two columns may be the {role}, "
                f"{quoted(map(header.cell, columns))}; give --history-columns {role}=NAME",
            )
    body = table.under(header)
    shift = body.width - len(header.cells)
    chosen = {role: columns[0] + shift for role, columns in found.items() if columns}
    return HistoryLayout(body, chosen, {k: (a + shift, b + shift) for k, (a, b) in wide.items()})


def _with_offers(layout: HistoryLayout) -> HistoryLayout:
    spare = {heading(name): k for k, name in enumerate(layout.table.names) if k not in layout.used}
    return layout._replace(offers=next((spare[name] for name in _OFFERS if name in spare), None))


def is_advice(cell: str) -> bool:
    return heading(cell) in (*_ADVICE, "treat")


def names_the_unit(cell: str) -> bool:
    return any(re.fullmatch(pattern, heading(cell)) for pattern in _NAMES["unit"])


def _roles_told(told: list[str]) -> dict[str, str]:
    pairs = [name.partition("=") for name in told]
    if all(equals and role.strip().lower() in ROLES for role, equals, _ in pairs):
        return {role.strip().lower(): name.strip() for role, _, name in pairs}
    if len(set(told)) != len(ROLES):
        order = ",".join(ROLES)
        raise InputError(f"--history-columns: give four names for {order}, or such as outcome=NAME")
    return dict(zip(ROLES, told, strict=True))


def _candidates(cells: list[str], given: dict[str, str]) -> dict[str, list[int]]:
    found = {role: _as_told(name, cells) for role, name in given.items()}
    taken = {column for columns in found.values() for column in columns}
    # A unit of measure, as in "outcome (kg)", is no part of the name.
    names = {
        k: heading(re.sub(r"\(.*\)$", "", cell)) for k, cell in enumerate(cells) if k not in taken
    }
    for role in (role for role in ROLES if role not in given):
        matches = ([k for k, name in names.items() if re.fullmatch(p, name)] for p in _NAMES[role])
        found[role] = next(filter(None, matches), [])
    taken = {column for columns in found.values() for column in columns}
    rest = [k for k, name in names.items() if name and not is_advice(name) and k not in taken]
    if len(rest) == 1 and "outcome" not in given and all(found[role] for role in ROLES[:3]):
        found["outcome"] = found["outcome"] or rest  # such as income: nothing else can be it
    return {role: found[role] for role in ROLES}


def _wide_pairs(cells: list[str]) -> dict[str, tuple[int, int]]:
    """treated_1 with outcome_1, or week1_arm with week1_y."""
    found: dict[str, dict[str, int]] = defaultdict(dict)
    stems = [(role, stem) for role in _SHORT for stem in _NAMES[role] if stem != _TREATMENT_LETTER]
    stems += [("treated", _TREATMENT_LETTER), *_SHORT.items()]  # a letter is a last resort
    forms = r"(?:{})(?:[ _.-]+|(?=[0-9]))(?P<rest>.+)", r"(?P<rest>.+?)[ _.-]+(?:{})"
    for column, cell in enumerate(cells):
        for (role, stem), form in product(stems, forms):
            if match := re.fullmatch(form.format(stem), cell, re.IGNORECASE):
                found[match["rest"]].setdefault(role, column)
                break
    return {
        rest: (each["treated"], each["outcome"]) for rest, each in found.items() if len(each) == 2
    }


def _has_rows(table: Table, header: Row) -> bool:
    """A title may mention all four words, but no data follows it in the same shape."""
    following = next(table.from_line(header.line + 1).rows(), header)
    least = len(header.cells) - 1
    return len(following.cells) >= (least if table.delimiter == " " else min(3, least))


def _by_position(table: Table, columns: dict[str, int]) -> HistoryLayout:
    """There is a header if no cell of the first row starts with a digit."""
    width = max((len(row.cells) for row in table.sample[:50]), default=0)
    if not 0 <= min(columns.values()) <= max(columns.values()) < width:
        raise InputError(f"--history-columns: {table.source.path} has the columns 1 to {width}")
    first = table.sample[0]
    if len(first.cells) == width and not any(cell[:1].isdigit() for cell in first.cells):
        return HistoryLayout(table.under(first), columns, {})
    return HistoryLayout(table.from_line(first.line, width), columns, {})


def _as_told(name: str, cells: list[str]) -> list[int]:
    if name.isdecimal() and 0 < int(name) <= len(cells):
        return [int(name) - 1]
    return [] if (column := position(name, cells)) is None else [column]
