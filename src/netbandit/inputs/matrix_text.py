"""Reads a square matrix in a table, once its labels have been told from its values."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.inputs.columns import text_column
from netbandit.inputs.links import Links, linked_cells
from netbandit.inputs.matrix_shape import Grid
from netbandit.inputs.source import counted
from netbandit.inputs.text_numbers import CODES, is_missing, parse_numbers
from netbandit.inputs.text_table import TextTable


def read_matrix(table: TextTable, grid: Grid, with_values: bool) -> Links:
    size, texts, places = len(grid.rows), [], []
    for index, row in enumerate(grid.rows):
        if len(row.cells) != grid.width:
            raise table.error(
                row.line, f"has {len(row.cells)} values, where {grid.width} are expected"
            )
        for column, cell in enumerate(row.cells):
            if cell not in ("0", "") and not (column == index and cell in ("x", "X", "*")):
                texts.append(cell)
                places.append((index, column))
    if grid.width != size:
        raise table.error(
            grid.rows[-1].line, f"a matrix must be square, not {size} by {grid.width}"
        )
    marks = {text.casefold() for text in set(texts) if not is_missing(text)}
    if not with_values and marks == {"x"}:
        texts = ["1" if text.casefold() == "x" else text for text in texts]  # ticked boxes
    rows, columns = np.array(places, dtype=np.int64).reshape(-1, 2).T

    def line_of(index: int) -> int:
        return grid.rows[rows[index]].line

    values = parse_numbers(table, text_column(texts), line_of, table.likely_delimiter)
    if not with_values and table.source.tie_values is None:
        codes = np.isin(values, [*CODES, 9])
        if np.isin(values[~codes & ~np.isnan(values)], (0, 1)).all() and (values == 1).any():
            values[codes] = np.nan
    missing = np.flatnonzero(np.isnan(values) & (with_values | (rows != columns)))
    if len(missing) and with_values:
        raise table.error(
            line_of(missing[0]), f"{texts[missing[0]]!r} is not a number; write 0 for no effect"
        )
    if len(missing):
        count, example = counted(len(missing), "missing value"), texts[missing[0]]
        cause = f"read {count}, such as {example!r}, as no link (see --tie-values)"
        table.source.warn(cause, line_of(missing[0]))
    matrix = coo_array((np.nan_to_num(values), (rows, columns)), shape=(size, size))
    if not with_values and _ends_in_totals(matrix):
        table.source.warn("left out the last row and column, which hold totals", grid.rows[-1].line)
        matrix = coo_array(csr_array(matrix)[:-1, :-1])
    if not with_values:
        matrix = linked_cells(table.source, matrix)
    if grid.labels is None:
        return Links(None, csr_array(matrix))
    return Links.sorted(grid.labels[: matrix.shape[0]], matrix)


def _ends_in_totals(matrix: coo_array) -> bool:
    whole = csr_array(matrix)
    inner, right, below = whole[:-1, :-1], whole[:-1, [-1]].toarray(), whole[[-1], :-1].toarray()
    by_row, by_column = inner.sum(axis=1), inner.sum(axis=0)
    return (
        len(by_row) > 2
        and by_row.max() > inner.max()
        and np.allclose(by_row, right.ravel())
        and np.allclose(by_column, below.ravel())
    )
