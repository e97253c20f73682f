"""Read lists of a network's people: who is eligible, and who is in which group."""

from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from netbandit.arrays import Flags, Integers
from netbandit.field.history_cells import treatments_of, units_of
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
    """Flag the people whom the file lists, one a row. A column `eligible` may say yes or no."""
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
    """Return each person's group, from rows of a unit and its group, which `column` may name."""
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
    wanted_column: str,
    strangers_allowed: bool = False,
) -> tuple[Table, list[Row], Integers, dict[str, list[str]]]:
    """Return the table, its rows, each row's person, and the cells of the other columns by name.

    If one of those is called `wanted_column`, it is the only one that is returned.
    """
    table = table_in(Source(path, encoding), fits=lambda candidate: candidate.sample)
    labels = {str(label).casefold() for label in network.labels}
    read_as_rows = [row for row in table.comments if row.cells[0].casefold() in labels]
    rows = sorted(_rows_with_whole_names(table, labels) + read_as_rows)
    width = max((len(row.cells) for row in rows[-20:]), default=1)
    header, rows = _split_header(table, rows, width, network)
    unit_column = _unit_column(header, rows, width, labels)
    replace(table, header=header).warn_of_comments(read_as_rows)
    table.source.warn_of_code_page(cell for row in rows for cell in row.cells)
    columns = [k for k in range(width) if k != unit_column]
    others = _other_columns(table, header, rows, columns, wanted_column)

    people = _people(table, rows, unit_column, network, strangers_allowed)
    if (people < 0).all():
        _people(table, rows, unit_column, network)  # names the first, and why it may be unknown
    if strangers := [row.cell(unit_column) for row in compress(rows, people < 0)]:
        count = counted(len(strangers), "unit")
        table.source.warn(f"left out {count} that the network lacks: {quoted(strangers)}")
    return table, rows, people, others


def _rows_with_whole_names(table: Table, labels: set[str]) -> list[Row]:
    """Return the rows, and do not split them at spaces if a whole line is somebody's name."""
    rows = list(table.rows())
    if table.delimiter == " " and any(" ".join(row.cells).casefold() in labels for row in rows):
        return list(split_text(table.source, table.source.content, "\t").rows())
    return rows


def _split_header(
    table: Table, rows: list[Row], width: int, network: Network
) -> tuple[Row, list[Row]]:
    """Return the header, which is empty if there is none, and the rows below it."""

    def names_a_person(row: Row) -> bool:
        return any(_people(table, [row], k, network, True)[0] >= 0 for k in range(width))

    headers = [
        index
        for index, row in enumerate(rows[:5])
        if any(map(names_the_unit, row.cells)) and not names_a_person(row)
    ]
    if not headers and len(rows) > 1 and not names_a_person(rows[0]):
        headers = [0]
        table.source.warn(f"took {quoted(rows[0].cells)} for a header", rows[0].line)
    if not headers:
        return Row(0, []), rows
    return rows[headers[-1]], rows[headers[-1] + 1 :]


def _unit_column(header: Row, rows: list[Row], width: int, labels: set[str]) -> int:
    """Return the column that is headed as the unit, or else that with most different people."""

    def evidence(column: int) -> tuple[bool, int]:
        people = labels & {row.cell(column).casefold() for row in rows}
        return names_the_unit(header.cell(column)), len(people)

    return max(range(width), key=evidence)


def _other_columns(
    table: Table, header: Row, rows: list[Row], columns: list[int], wanted_column: str
) -> dict[str, list[str]]:
    """Return the cells of the wanted column by its name, or else those of all filled columns."""
    filled = {
        header.cell(k) or f"column {k + 1}": [row.cell(k) for row in rows]
        for k in columns
        if any(row.cell(k) for row in rows) and (header.cell(k) or not header.cells)
    }
    wanted = {name: cells for name, cells in filled.items() if heading(name) == wanted_column}
    if wanted and (left_out := [name for name in filled if name not in wanted]):
        table.source.warn(f"left out the columns {quoted(left_out)}")
    return wanted or filled


def _people(
    table: Table, rows: list[Row], column: int, network: Network, strangers_allowed: bool = False
) -> Integers:
    """Return the person whom each row names in that column, or -1 for an allowed stranger."""
    cells = Column.of([row.cell(column) for row in rows], [row.line for row in rows])
    return units_of(table, cells, network, strangers_allowed)[0]
