"""Reads lists of a network's people: who is eligible, and who is in which group."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from netbandit.arrays import Flags, Integers
from netbandit.field.history_cells import UnknownUnit, treatments_of, units_of
from netbandit.field.history_layout import names_the_unit
from netbandit.inputs.delimited import split_text
from netbandit.inputs.source import Source, counted, quoted
from netbandit.inputs.table import Column, Row, Table
from netbandit.inputs.tables import table_in
from netbandit.inputs.words import (
    category,
    heading,
    is_missing,
)
from netbandit.networks.network import Network


def read_eligible(path: str | Path, network: Network, encoding: str | None = None) -> Flags:
    """A unit in each row. A column named eligible may say yes or no to each."""
    table, rows, people, others = _roster(path, network, encoding, "eligible")
    eligible = np.zeros(network.size, dtype=bool)
    eligible[people] = True
    if others and (len(others) > 1 or heading(min(others)) != "eligible"):
        cause = f"has more than units, in {quoted(others)}; a yes or no must be headed eligible"
        raise table.source.error(cause)
    for cells in others.values():
        column = Column.of(cells, [row.line for row in rows])
        said = treatments_of(table, column, None, "eligible")
        eligible[people[said <= 0]] = False
    if not eligible.any():
        table.source.warn("lists nobody as eligible, so nobody is treated")
    return eligible


def read_groups(
    path: str | Path, network: Network, encoding: str | None = None, column: str | None = None
) -> list[str]:
    """Each person's group, from a unit and its group in each row. `column` names the latter."""
    wanted = heading(column or "group")
    table, rows, people, others = _roster(path, network, encoding, wanted, strangers_allowed=True)
    if not others:
        raise table.source.error("needs a unit and its group in each row")
    if len(others) > 1 or (column and heading(min(others)) != wanted):
        cause = f"has no column {column!r}" if column else "is ambiguous"
        raise table.source.error(
            f"{cause}: the groups may be in {quoted(others, 12)}; choose with --group-column NAME"
        )
    groups: dict[int, str] = {}
    for row, person, cell in zip(rows, people.tolist(), *others.values(), strict=True):
        name = category(cell)
        if person >= 0 and not is_missing(cell) and groups.setdefault(person, name) != name:
            raise table.error(row.line, f"gives unit {network.labels[person]!r} a second group")
    if lacking := [label for index, label in enumerate(network.labels) if index not in groups]:
        raise table.source.error(f"gives no group for {quoted(lacking)}")
    return [groups[person] for person in range(network.size)]


def _roster(
    path: str | Path,
    network: Network,
    encoding: str | None,
    second: str,
    strangers_allowed: bool = False,
) -> tuple[Table, list[Row], Integers, dict[str, list[str]]]:
    """The rows, each one's person, and the other columns: the one named `second`, if there is."""
    table = table_in(Source(path, encoding), fits=lambda each: each.sample)
    labels = {str(label).casefold() for label in network.labels}
    rows = list(table.rows())
    if table.delimiter == " " and any(" ".join(row.cells).casefold() in labels for row in rows):
        rows = list(
            split_text(table.source, table.source.content, "\t").rows()
        )  # one name a line, with spaces in it
    read_as_rows = [row for row in table.comments if row.cells[0].casefold() in labels]
    rows = sorted(rows + read_as_rows)
    width = max((len(row.cells) for row in rows[-20:]), default=1)

    def people(some: list[Row], column: int, lenient: bool = False) -> Integers:
        cells = Column.of([row.cell(column) for row in some], [row.line for row in some])
        return units_of(table, cells, network, lenient)[0]

    def is_person(row: Row, column: int) -> bool:
        try:
            return bool(len(people([row], column)))
        except UnknownUnit:
            return False

    top = [k for k, row in enumerate(rows[:5]) if any(map(names_the_unit, row.cells))]
    top = [k for k in top if not any(is_person(rows[k], column) for column in range(width))]
    if not top and len(rows) > 1 and not any(is_person(rows[0], k) for k in range(width)):
        top = [0]
        table.source.warn(f"took {quoted(rows[0].cells)} for a header", rows[0].line)
    header, rows = (rows[top[-1]], rows[top[-1] + 1 :]) if top else (Row(0, []), rows)
    # The units' column is headed so, or else is the one with most different people.
    unit = max(
        range(width),
        key=lambda k: (
            names_the_unit(header.cell(k)),
            len(labels & {r.cell(k).casefold() for r in rows}),
        ),
    )
    others = {
        header.cell(k) or f"column {k + 1}": [row.cell(k) for row in rows]
        for k in range(width)
        if k != unit and any(row.cell(k) for row in rows) and (header.cell(k) or not header.cells)
    }
    replace(table, header=header).warn_of_comments(read_as_rows)
    table.source.warn_of_code_page(cell for row in rows for cell in row.cells)
    named = {name: cells for name, cells in others.items() if heading(name) == second}
    if named and (left_out := [name for name in others if name not in named]):
        table.source.warn(f"left out the columns {quoted(left_out)}")
    found = people(rows, unit, strangers_allowed)
    if (found < 0).all():
        people(rows, unit)  # names the first, and why it may be unknown
    if strangers := [row.cell(unit) for row, person in zip(rows, found, strict=True) if person < 0]:
        who = counted(len(strangers), "unit")
        table.source.warn(f"left out {who} that the network lacks: {quoted(strangers)}")
    return table, rows, found, named or others
