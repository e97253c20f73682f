"""Find the columns of a history that hold the round, the unit, the treatment and the outcome."""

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
        return [
            *self.columns.values(),
            *(column for pair in self.pairs.values() for column in pair),
        ]


def find_layout(table: Table, given_columns: list[str]) -> HistoryLayout:
    """Return the layout under the first header that has all the roles, or say what is lacking."""
    given = _given_roles(given_columns)
    if len(given) == len(ROLES) and all(name.isdecimal() for name in given.values()):
        return _by_position(table, {role: int(given[role]) - 1 for role in ROLES})
    near_misses = []
    for row in table.candidate_headers():
        candidates = _candidates(row.cells, given)
        lacking = [role for role in ROLES if not candidates[role]]
        wide = _wide_pairs(row.cells) if lacking[1:] == ["treated", "outcome"] else {}
        if (wide or not lacking) and _has_rows(table, row):
            layout = _layout_under(table, row, candidates, wide)
            return layout if wide or "treated" in given else _with_offers(layout)
        near_misses.append((lacking, row))
    nothing = list(ROLES), Row(1, [])
    lacking, row = min(near_misses, key=lambda miss: len(miss[0]), default=nothing)
    if "outcome" in lacking and (
        advice := [cell for cell in row.cells if heading(cell) in _ADVICE]
    ):
        cause = f"lacks the outcome: {quoted(advice)} is our own advice, not what was measured"
        remedy = "add a column named outcome, or name yours with --history-columns outcome=NAME"
        raise table.error(row.line, f"{cause}; {remedy}")
    lacks = ", ".join(given.get(role, role) for role in lacking) or "rows"
    raise table.error(
        row.line,
        f"the header lacks {lacks}, among {quoted(row.cells)}; name the columns of "
        f"{', '.join(ROLES)} in that order with --history-columns",
    )


def _layout_under(
    table: Table, header: Row, candidates: dict[str, list[int]], wide: dict[str, tuple[int, int]]
) -> HistoryLayout:
    """Return the layout below this header, and refuse a role that two columns may have."""
    for role, columns in candidates.items():
        if len(columns) > 1:
            raise table.error(
                header.line,
                f"is ambiguous: two columns may be the {role}, "
                f"{quoted(map(header.cell, columns))}; give --history-columns {role}=NAME",
            )
    body = table.under(header)
    shift = body.width - len(header.cells)
    chosen = {role: columns[0] + shift for role, columns in candidates.items() if columns}
    return HistoryLayout(body, chosen, {k: (a + shift, b + shift) for k, (a, b) in wide.items()})


def _with_offers(layout: HistoryLayout) -> HistoryLayout:
    """Add to the layout a spare column that may hold the offers, if there is one."""
    spare = {heading(name): k for k, name in enumerate(layout.table.names) if k not in layout.used}
    return layout._replace(offers=next((spare[name] for name in _OFFERS if name in spare), None))


def is_advice(cell: str) -> bool:
    """Tell whether a column is one that `recommend` prints."""
    return heading(cell) in (*_ADVICE, "treat")


def names_the_unit(cell: str) -> bool:
    return any(re.fullmatch(pattern, heading(cell)) for pattern in _NAMES["unit"])


def _given_roles(given_columns: list[str]) -> dict[str, str]:
    """Return the column that --history-columns gives each role."""
    pairs = [name.partition("=") for name in given_columns]
    if all(equals and role.strip().lower() in ROLES for role, equals, _ in pairs):
        return {role.strip().lower(): name.strip() for role, _, name in pairs}
    if len(set(given_columns)) != len(ROLES):
        order = ",".join(ROLES)
        raise InputError(f"--history-columns: give four names for {order}, or such as outcome=NAME")
    return dict(zip(ROLES, given_columns, strict=True))


def _candidates(cells: list[str], given: dict[str, str]) -> dict[str, list[int]]:
    """Return, for each role, the columns of this header that may have it."""
    by_role = {role: _given_column(name, cells) for role, name in given.items()}
    taken = {column for columns in by_role.values() for column in columns}
    # A unit of measure, as in "outcome (kg)", is no part of the name.
    names = {
        k: heading(re.sub(r"\(.*\)$", "", cell)) for k, cell in enumerate(cells) if k not in taken
    }
    for role in ROLES:
        if role in given:
            continue
        matches = (
            [k for k, name in names.items() if re.fullmatch(pattern, name)]
            for pattern in _NAMES[role]
        )
        by_role[role] = next(filter(None, matches), [])
    taken = {column for columns in by_role.values() for column in columns}
    rest = [k for k, name in names.items() if name and not is_advice(name) and k not in taken]
    if len(rest) == 1 and "outcome" not in given and all(by_role[role] for role in ROLES[:3]):
        by_role["outcome"] = by_role["outcome"] or rest  # such as income: nothing else can be it
    return {role: by_role[role] for role in ROLES}


def _wide_pairs(cells: list[str]) -> dict[str, tuple[int, int]]:
    """Return the treatment and outcome columns of each round, as in treated_1 or week1_arm."""
    by_round: dict[str, dict[str, int]] = defaultdict(dict)
    stems = [(role, stem) for role in _SHORT for stem in _NAMES[role] if stem != _TREATMENT_LETTER]
    stems += [("treated", _TREATMENT_LETTER), *_SHORT.items()]  # a letter is a last resort
    forms = r"(?:{})(?:[ _.-]+|(?=[0-9]))(?P<rest>.+)", r"(?P<rest>.+?)[ _.-]+(?:{})"
    for column, cell in enumerate(cells):
        for (role, stem), form in product(stems, forms):
            if match := re.fullmatch(form.format(stem), cell, re.IGNORECASE):
                by_round[match["rest"]].setdefault(role, column)
                break
    return {
        rest: (roles["treated"], roles["outcome"])
        for rest, roles in by_round.items()
        if len(roles) == 2
    }


def _has_rows(table: Table, header: Row) -> bool:
    """Tell whether data of this shape follows the row. A title may also have all four words."""
    following = next(table.from_line(header.line + 1).rows(), header)
    least = len(header.cells) - 1
    return len(following.cells) >= (least if table.delimiter == " " else min(3, least))


def _by_position(table: Table, columns: dict[str, int]) -> HistoryLayout:
    """Return the layout with these columns. A first row without a leading digit is a header."""
    width = max((len(row.cells) for row in table.sample[:50]), default=0)
    if not 0 <= min(columns.values()) <= max(columns.values()) < width:
        raise InputError(f"--history-columns: {table.source.path} has the columns 1 to {width}")
    first = table.sample[0]
    if len(first.cells) == width and not any(cell[:1].isdigit() for cell in first.cells):
        return HistoryLayout(table.under(first), columns, {})
    return HistoryLayout(table.from_line(first.line, width), columns, {})


def _given_column(name: str, cells: list[str]) -> list[int]:
    """Return the column that a name or a number means, in a list that is empty if none does."""
    if name.isdecimal() and 0 < int(name) <= len(cells):
        return [int(name) - 1]
    return [] if (column := position(name, cells)) is None else [column]
