"""Reshape a history's table into four columns, with a row for each round and unit."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from netbandit.field.history_layout import HELD_BACK, OFFERED, ROLES, HistoryLayout
from netbandit.inputs.source import counted, quoted
from netbandit.inputs.table import Block, Column, Table
from netbandit.inputs.words import TOTAL, heading
from netbandit.networks.network import Network

Cells = dict[str, Column]  # by role
_SPLIT_NUMBER = re.compile(r"\D?-?\d{1,3},\d{3}(\.\d+)?")


def cells_of(layout: HistoryLayout, network: Network) -> Cells:
    """Return the column of each role, in the long form and without totals or captions."""
    layout = layout._replace(table=_with_rows_among_comments(layout, network))
    _require_whole_rows(layout.table, layout.columns.get("outcome", layout.table.width - 1))
    cells = _wide_cells(layout) if layout.pairs else _long_cells(layout)
    return _without_captions(layout.table, cells, network)


def _with_rows_among_comments(layout: HistoryLayout, network: Network) -> Table:
    """Take a line that starts with # for a row, if it starts with a unit or all rounds do."""
    table = layout.table
    unit_at = layout.columns.get("unit", 0)
    labels = {str(label).casefold() for label in network.labels} if table.comments else set()
    rows = [
        row
        for row in table.comments
        if row.line > table.header.line
        and len(row.cells) > 2
        and row.cell(unit_at).casefold() in labels
    ]
    read_as_rows = rows if unit_at == 0 or not table.blocks else []
    if read_as_rows:
        table = replace(table, blocks=[*table.blocks, Block.of(read_as_rows)])
    table.warn_of_comments(read_as_rows)
    return table


def _require_whole_rows(table: Table, outcome_at: int) -> None:
    for line, cells in table.odd_rows():
        # Between spaces an empty cell leaves no trace, so only a last outcome may be left out.
        is_shifted = table.delimiter == " " and not len(cells) == outcome_at == table.width - 1
        if any(cells[table.width :]) or is_shifted:
            raise table.error(
                line,
                f"is ambiguous: it has {len(cells)} cells and the header {table.width}; "
                "quote cells that hold the separator, and write NA for a missing outcome",
            )


def _long_cells(layout: HistoryLayout) -> Cells:
    """Return each role's column, and refuse a number that a comma may have split in two."""
    table = layout.table
    held = [
        k
        for k, name in enumerate(table.names)
        if heading(name) == HELD_BACK and k not in layout.used
    ]
    columns = layout.columns | ({HELD_BACK: held[0]} if held else {})
    if layout.offers is not None:
        columns[OFFERED] = layout.offers
    after = columns["outcome"] + 1
    if table.is_ragged and table.delimiter == "," and after not in columns.values():
        for line, cells in table.rows():
            if _SPLIT_NUMBER.fullmatch(text := ",".join(cells[after - 1 : after + 1])):
                raise table.error(
                    line,
                    f"is ambiguous: the cells {text} may be one number with a thousands mark, "
                    "since rows differ in length; quote such numbers",
                )
    return {role: table.column(index) for role, index in columns.items()}


def _wide_cells(layout: HistoryLayout) -> Cells:
    """Stack the pairs of columns of a wide table into the long form."""
    table = layout.table
    ((role, index),) = layout.columns.items()
    key_column = table.column(index)
    parts = list[Cells]()
    empty = []
    for suffix, pair in layout.pairs.items():
        treated, outcome = map(table.column, pair)
        if any(treated.texts) or any(outcome.texts):
            named = Column(
                pa.chunked_array([pa.repeat(suffix, len(key_column.lines))]), key_column.lines
            )
            other = "round" if role == "unit" else "unit"
            parts.append({role: key_column, other: named, "treated": treated, "outcome": outcome})
        else:  # a form may have columns for rounds that are yet to come
            empty.append(suffix)
    if empty:
        table.source.warn(f"left out the empty columns for {quoted(empty)}")
    lines = np.tile(key_column.lines, len(parts))
    return {
        name: Column(
            pa.chunked_array(
                [chunk for part in parts for chunk in part[name].cells.chunks], pa.string()
            ),
            lines,
        )
        for name in ROLES
    }


def _without_captions(table: Table, cells: Cells, network: Network) -> Cells:
    """Drop the rows of totals, and a row of measuring units under the header."""
    units = cells["unit"]
    is_nobody = [
        not text or bool(TOTAL.fullmatch(text) and text not in network.labels)
        for text in units.texts
    ]
    if not any(is_nobody):
        return cells
    marked = np.array(is_nobody)[units.codes]
    rows = np.flatnonzero(marked).tolist()
    for row in rows:
        unit, when, outcome = (cells[k].text(row) for k in ("unit", "round", "outcome"))
        is_caption = not row and not any(map(str.isdigit, when + outcome))
        if not (unit or TOTAL.fullmatch(when) or is_caption):
            raise table.error(units.lines[row], "the unit is missing")
    table.source.warn(
        f"left out {counted(len(rows), 'row')} of totals or captions", units.lines[rows[0]]
    )
    return {role: column.take(np.flatnonzero(~marked)) for role, column in cells.items()}
