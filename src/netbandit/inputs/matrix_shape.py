"""Tell whether a table is a matrix, and which of its cells are labels."""

import re
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple, NoReturn

from netbandit.errors import InputError
from netbandit.inputs.numbers import is_numeral
from netbandit.inputs.source import quoted
from netbandit.inputs.table import Row, Table
from netbandit.inputs.words import (
    FLAGS,
    TOTAL,
    are_flags,
    heading,
    is_count,
    is_missing,
    number_of,
)

_NO_LINK = ("0", "0.0", "0,0", "false", "no", "x")


class Grid(NamedTuple):
    labels: list[str] | None
    rows: list[Row]  # the values alone, with columns in the order of the rows
    width: int


def find_grid(table: Table, rows: list[Row], format: str | None) -> Grid | None:
    """Return the matrix in these rows, or None if they are better read as a list.

    `format` is what the user gave under --format.
    """
    first = rows[0]
    count = len(rows)
    width = len(rows[-1].cells)
    if count < 2 and format is None:
        return Grid(None, rows, 1) if width == 1 and is_numeral(first.cells[0]) else None
    if format == "labelled-matrix" or _has_both_labels(table, rows, format):
        return _with_both_labels(table, rows)
    has_format = format is not None
    unlabelled = _without_first_cell(rows)
    if count == width and _mostly_values(rows) and (has_format or any(map(_is_value, first.cells))):
        if has_format or not _could_be_pairs(rows):
            return Grid(None, rows, width)
        if count > 2:
            raise _ambiguity_error(
                table,
                first,
                f"a {count} by {count} matrix, or {count} links with further columns",
                "edges",
            )
    if (
        count == width + 1
        and _are_labels(first.cells)
        and _is_body(rows[1:], has_format, first.cells)
    ):
        return Grid(first.cells, rows[1:], width)
    labels = [row.cells[0] for row in rows]
    if count == width - 1 > 1 and _are_labels(labels) and _is_body(unlabelled, has_format, labels):
        return Grid(labels, unlabelled, count)
    for body in (rows, rows[1:], unlabelled, unlabelled[1:]):
        if len(body) > 1 and len(body[-1].cells) > 2 and _looks_like_adjacency(body):
            return Grid(None, rows, width) if body is rows else _refuse_not_square(table, body)
    return Grid(None, rows, width) if has_format else None


def _refuse_not_square(table: Table, body: list[Row]) -> NoReturn:
    shape = f"{len(body)} by {len(body[-1].cells)}"
    cause = f"a matrix must be square with one label a person, but this is {shape}"
    way = "if it is a list, give --format edges or adjacency"
    if {cell for row in body for cell in row.cells[1:]} <= {"", "0", "1"}:
        way = "if its columns are groups or events, save a list of the people who share one instead"
    raise table.error(body[-1].line, f"{cause}; {way}")


def _ambiguity_error(table: Table, row: Row, readings: str, other: str) -> InputError:
    flags = f"--format matrix or --format {other}"
    return table.error(row.line, f"the file is ambiguous: {readings}; give {flags}")


def _has_both_labels(table: Table, rows: list[Row], format: str | None) -> bool:
    """Tell whether the first row and one column name the same people."""
    header = rows[0].cells
    body = rows[1:]
    if len(body) < 2 or len(body[0].cells) - len(header) not in (0, 1):
        return False
    corner = _corner(rows)
    lacks_corner = len(body[0].cells) > len(header)
    if is_numeral(header[corner]) and not lacks_corner:
        return format != "matrix" and _repeats_its_ids(table, rows)
    names = header if lacks_corner else header[:corner] + header[corner + 1 :]
    labels = [row.cells[corner] for row in body]
    inner = _without_first_cell(body)
    matches = len(_columns_of(labels, names))
    half = max(len(names), len(labels)) / 2
    is_square = len(names) == len(body) and not _could_be_pairs(inner)
    if len(names) <= 2:
        is_from_pandas = is_square and matches > 0 and not header[0]
        return _mostly_values(inner) and (sorted(names) == sorted(labels) or is_from_pandas)
    if not (corner or _mostly_values([Row(0, row.cells[: len(body)]) for row in inner])):
        return False
    if len(set(map(heading, names)) & set(map(heading, labels))) > half:
        return True
    if matches > half:
        return is_square or _looks_like_adjacency(inner)
    return is_square and not header[0] and _looks_like_adjacency(inner)


def _repeats_its_ids(table: Table, rows: list[Row]) -> bool:
    """Tell whether the first row and column are the same ids, with a number in the corner."""
    ids = rows[0].cells[1:]
    inner = _without_first_cell(rows[1:])
    are_ids = len(ids) >= 3 and _are_labels(ids) and all(map(str.isdecimal, ids))
    if not are_ids or sorted(ids) != sorted(row.cells[0] for row in rows[1:]):
        return False
    cells = [cell for row in inner for cell in row.cells]
    if not are_flags(cells) and sum(cell in _NO_LINK for cell in cells) > len(inner):
        readings = "its first row and column may be weights or labels"
        raise _ambiguity_error(table, rows[0], readings, "labelled-matrix")
    return are_flags(cells)


def _corner(rows: list[Row]) -> int:
    """Return the column of labels: the first, unless another's cells are the header's names."""
    header = rows[0].cells
    body = rows[1:]
    if len(body) < 3 or any(len(row.cells) != len(header) for row in body):
        return 0
    names = set(map(heading, header)) - {""}
    for column, name in enumerate(header):
        if not is_numeral(name) and heading(body[0].cells[column]) in names:
            named = names.intersection(heading(row.cells[column]) for row in body)
            if len(named) == len(body):
                return column
    return 0


def _columns_of(labels: list[str], names: list[str]) -> dict[str, int]:
    """Return each row label's column, by name however it is respelled, or else by position."""
    letters = takewhile(lambda column: len(set(column)) == 1, zip(*names, strict=False))
    prefix = "".join(column[0] for column in letters).rstrip("0123456789")
    keys: list[Callable[[str], object]] = [
        str,
        heading,
        lambda name: heading(name.removeprefix(prefix)),
        lambda name: number_of(re.sub(r"^[^\W0-9]+[ _.]?", "", name)),
    ]
    best: dict[str, int] = {}
    for key in keys:
        index_of = {key(name): k for k, name in enumerate(names) if key(name) not in ("", None)}
        columns = {
            label: index_of.get(key(label), index_of.get(heading(label))) for label in labels
        }
        matched = {label: column for label, column in columns.items() if column is not None}
        best = matched if len(set(matched.values())) == len(matched) > len(best) else best
    if len(best) < len(labels) == len(names) and (is_count(names) or is_count(labels)):
        # Two counts that start alike would have matched, so one side is only positions.
        return {label: index for index, label in enumerate(labels)}
    return best


def _with_both_labels(table: Table, rows: list[Row]) -> Grid:
    """Return the matrix under a header and beside row labels, without any totals."""
    header = rows[0]
    body = rows[1:]
    corner = _corner(rows)
    names = ([""] if len(body[0].cells) > len(header.cells) else []) + header.cells if body else []
    if len(body) > 2 and TOTAL.fullmatch(body[-1].cells[corner]):
        totals = body.pop()
        table.source.warn(f"left out {totals.cells[corner]!r} as a row of totals", totals.line)
    for row in body:
        if len(row.cells) != len(names):
            raise table.error(
                row.line, f"has {len(row.cells) - 1} values, where {len(names) - 1} are expected"
            )
    others = [k for k in range(len(names)) if k != corner]
    summed = [k for k in others[-1:] if TOTAL.fullmatch(names[k])]
    others = others[: len(others) - len(summed)]
    labels = [row.cells[corner] for row in body]
    column_of = _columns_of(labels, [names[k] for k in others])
    seen = set()
    for row, label in zip(body, labels, strict=True):
        if label not in column_of or label in seen:
            cause = (
                "is repeated or has no column: a matrix is square, with the same people both ways"
            )
            raise table.error(row.line, f"row {label!r} {cause}")
        seen.add(label)
    columns = [others[column_of[label]] for label in labels]
    _leave_out_columns(
        table, header.line, names, body, sorted({*others} - {*columns}), summed, columns
    )
    above = [names[k] for k in columns]
    numbers_rows = is_count(labels) and labels[0].isdecimal()
    if numbers_rows and not is_count(above) and columns == sorted(columns):
        labels = labels if set(labels) & set(names) else above
    return Grid(labels, [Row(row.line, [row.cells[k] for k in columns]) for row in body], len(body))


def _leave_out_columns(
    table: Table,
    line: int,
    names: list[str],
    body: list[Row],
    extra: list[int],
    summed: list[int],
    columns: list[int],
) -> None:
    """Warn of the columns without a row, and refuse one whose cells look like the matrix's own."""
    binary = are_flags(
        [row.cells[k] for row in body for k in columns if not is_missing(row.cells[k])]
    )
    for column in extra:
        cells = [row.cells[column] for row in body if not is_missing(row.cells[column])]
        if any(map(is_numeral, cells)) and (are_flags(cells) or not binary):
            cause = "has no row, but a matrix must be square; add the row, or remove the column"
            raise table.error(line, f"column {names[column]!r} {cause}")
    if extra or summed:
        table.source.warn(f"left out the columns {quoted(names[k] for k in [*extra, *summed])}")


def _are_labels(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cells)


def _is_body(rows: list[Row], has_format: bool, labels: list[str]) -> bool:
    """Tell whether these rows are the values of a matrix that has these labels on one side."""
    if len({len(row.cells) for row in rows}) > 1 or not _mostly_values(rows):
        return False
    if len(rows) == 2 and all(map(is_numeral, labels)):  # three numbered pairs
        return has_format
    return has_format or not _could_be_pairs(rows)


def _mostly_values(rows: list[Row]) -> bool:
    """Tell whether most cells of each column are values, so that a typo changes no reading."""
    for column in zip(*(row.cells for row in rows[:200]), strict=False):
        odd = [cell for cell in column if cell != "0" and not _is_value(cell)]
        if len(odd) > (len(column) - 1) // 2 * (len(column) > 3):
            return False
    return True


def _is_value(cell: str) -> bool:
    return is_numeral(cell) or is_missing(cell) or cell.casefold() in (*FLAGS, "x")


def _looks_like_adjacency(rows: list[Row]) -> bool:
    """Tell whether the cells are all yes or no, or have an empty diagonal and many zeros."""
    cells = [cell for row in rows[:200] for cell in row.cells]
    filled = [cell for cell in cells if not is_missing(cell)]
    if not filled or not _mostly_values(rows):
        return False
    zeros = sum(cell.casefold() in _NO_LINK for cell in filled)
    return (are_flags(filled) and 2 * len(filled) > len(cells)) or (
        _empty_diagonal(rows) and 4 * zeros > len(cells)
    )


def _empty_diagonal(rows: list[Row]) -> bool:
    diagonal = [row.cells[k] for k, row in enumerate(rows) if k < len(row.cells)]
    return all(
        is_missing(cell) or cell.casefold() in _NO_LINK or re.fullmatch("0[.,]0*(e.00)?", cell)
        for cell in diagonal
    )


def _could_be_pairs(rows: list[Row]) -> bool:
    """Tell whether the first two columns are whole numbers, with no sign of a matrix."""
    cells = [row.cells for row in rows]
    if not all(row[0].isdecimal() and "".join(row[:2]).isdecimal() for row in cells):
        return False
    is_symmetric = len(rows) > 2 and cells == list(map(list, zip(*cells, strict=False)))
    is_binary = are_flags([cell for row in cells for cell in row if cell])
    is_full = len(rows) > 8 and all(map(all, cells))
    zeros = sum(row[2:].count("0") for row in cells)
    loops = sum(len({*row[:2]}) == 1 for row in cells)
    is_odd_as_a_list = len(rows) > 3 and max(zeros, 2 * loops) > len(rows)
    return not any([_empty_diagonal(rows), is_symmetric, is_binary, is_full, is_odd_as_a_list])


def _without_first_cell(rows: list[Row]) -> list[Row]:
    return [Row(row.line, row.cells[1:]) for row in rows]
