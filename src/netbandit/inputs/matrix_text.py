"""Recognises and reads a square matrix in delimited text, with or without labels."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.inputs.links import Links
from netbandit.inputs.text_numbers import is_numeral, parse_numbers
from netbandit.inputs.text_table import Row, TextTable

_FLAGS = {"true": "1", "false": "0", "yes": "1", "no": "0", "": "0"}
_WIDEST_EDGE_LIST = 3  # beyond this, rows of nothing but numbers are not taken for links


def read_matrix(table: TextTable, rows: list[Row], delimiter: str) -> Links | None:
    """None if the rows are better read as an edge list."""
    rows = _in_usual_layout(rows)
    first, body = rows[0], rows[1:]
    count, width = len(rows), len(rows[-1].cells)
    row_labels = [row.cells[0] for row in body]
    has_corner = len(first.cells) == width and not is_numeral(first.cells[0])
    names = first.cells[1:] if has_corner else first.cells
    labelled = len(names) == width - 1 and len(set(names)) == len(names) and bool(body)
    if labelled and (not first.cells[0] or _mostly_shared(names, row_labels)):
        return _with_both_labels(table, Row(first.line, names), body, delimiter)
    if count == width and _numeric(rows):
        if count > _WIDEST_EDGE_LIST or not _could_be_links(rows):
            return Links(None, csr_array(_values(table, rows, delimiter, width)))
        if count == _WIDEST_EDGE_LIST:
            raise table.error(
                first.line,
                "the file is ambiguous: a 3 by 3 matrix, or three links with a third column; "
                "label the matrix's rows and columns, or add the header source,target",
            )
    if count == width > _WIDEST_EDGE_LIST and _every_column_mostly_numeric(rows):
        return Links(None, csr_array(_values(table, rows, delimiter, width)))  # or names a typo
    if count == width + 1 and _is_matrix_body(body) and len(set(first.cells)) == width:
        return Links.sorted(first.cells, _values(table, body, delimiter, width))
    labels, unlabelled = [row.cells[0] for row in rows], _without_first_cell(rows)
    if count == width - 1 > 1 and _is_matrix_body(unlabelled) and len(set(labels)) == count:
        return Links.sorted(labels, _values(table, unlabelled, delimiter, count))
    if (
        width > 2
        and count > 1
        and (_binary(rows[-2:]) or _binary(unlabelled[-2:]))
        and _binary(_without_first_cell(body) if width > _WIDEST_EDGE_LIST else body)
    ):
        _values(table, rows, delimiter, width)
        raise table.error(rows[-1].line, f"a matrix must be square, not {count} by {width}")
    return None


def _in_usual_layout(rows: list[Row]) -> list[Row]:
    """A labelled matrix with its labels first, spelled as in the rows, and no column of notes.

    Any other table comes back unchanged.
    """
    header, body = rows[0], rows[1:]
    width = len(header.cells)
    if not _WIDEST_EDGE_LIST <= len(body) < width or any(len(row.cells) != width for row in body):
        return rows
    place = {name.casefold(): index for index, name in enumerate(header.cells)}
    for corner in (index for index in range(width) if not is_numeral(header.cells[index])):
        columns = [place.get(row.cells[corner].casefold(), corner) for row in body]
        if len({corner, *columns}) > len(body):
            others = set(range(width)) - {corner, *columns}
            if any(is_numeral(row.cells[index]) for row in body for index in others):
                break  # perhaps a person whose row is missing
            kept = [Row(row.line, [row.cells[at] for at in (corner, *columns)]) for row in body]
            return [Row(header.line, ["", *(row.cells[corner] for row in body)]), *kept]
    return rows


def _with_both_labels(table: TextTable, header: Row, body: list[Row], delimiter: str) -> Links:
    unused = set(header.cells)
    for row in body:
        if row.cells[0] not in unused:
            raise table.error(row.line, f"row {row.cells[0]!r} is repeated, or has no column")
        unused.remove(row.cells[0])
    if unused:
        raise table.error(header.line, f"column {min(unused)!r} has no row")
    position = {label: index for index, label in enumerate(header.cells)}
    ordered = _without_first_cell(sorted(body, key=lambda row: position[row.cells[0]]))
    return Links.sorted(header.cells, _values(table, ordered, delimiter, len(body)))


def _values(table: TextTable, rows: list[Row], delimiter: str, width: int) -> coo_array:
    texts, lines, places = [], [], []
    for index, row in enumerate(rows):
        if len(row.cells) != width:
            raise table.error(row.line, f"has {len(row.cells)} values, where {width} are expected")
        for column, cell in enumerate(row.cells):
            if cell != "0":
                texts.append(_FLAGS.get(cell.casefold(), cell))
                lines.append(row.line)
                places.append((index, column))
    values = parse_numbers(table, texts, lines, delimiter)
    for index in np.flatnonzero(np.isnan(values)).tolist():
        raise table.error(lines[index], f"{texts[index]!r} is not a number; write 0 for no link")
    coordinates = np.array(places, dtype=np.int64).reshape(-1, 2).T
    return coo_array((values, tuple(coordinates)), shape=(len(rows), width))


def _mostly_shared(names: list[str], row_labels: list[str]) -> bool:
    if len(names) <= 2:
        return sorted(names) == sorted(row_labels) and len(names) == 2
    return 2 * len(set(names) & set(row_labels)) > max(len(names), len(row_labels))


def _could_be_links(rows: list[Row]) -> bool:
    ends = [cell for row in rows for cell in row.cells[:2]]
    zero_diagonal = all(row.cells[index] == "0" for index, row in enumerate(rows))
    return all(cell.isdigit() for cell in ends) and not zero_diagonal and not _binary(rows)


def _is_matrix_body(rows: list[Row]) -> bool:
    return _numeric(rows) and (len(rows) > _WIDEST_EDGE_LIST or not _could_be_links(rows))


def _without_first_cell(rows: list[Row]) -> list[Row]:
    return [Row(row.line, row.cells[1:]) for row in rows]


def _distinct_cells(rows: list[Row]) -> set[str]:
    return {_FLAGS.get(cell.casefold(), cell) for cell in set().union(*(row.cells for row in rows))}


def _numeric(rows: list[Row]) -> bool:
    same_width = len({len(row.cells) for row in rows}) == 1
    return same_width and all(map(is_numeral, _distinct_cells(rows)))


def _every_column_mostly_numeric(rows: list[Row]) -> bool:
    columns = zip(*(row.cells for row in rows), strict=False)
    return all(2 * sum(map(is_numeral, column)) > len(rows) for column in columns)


def _binary(rows: list[Row]) -> bool:
    return _distinct_cells(rows) <= {"0", "1", "0.0", "1.0"}
