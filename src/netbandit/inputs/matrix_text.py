"""Read a square matrix in a table, once its labels have been told from its values."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.arrays import Flags, Floats, Integers
from netbandit.inputs.links import Links, linked_cells
from netbandit.inputs.matrix_shape import Grid
from netbandit.inputs.numbers import CODES, parse_numbers
from netbandit.inputs.source import counted
from netbandit.inputs.table import Column, Table
from netbandit.inputs.words import (
    is_missing,
)


def read_matrix(table: Table, grid: Grid, with_values: bool) -> Links:
    """Return the grid's links, or with `with_values` its effects."""
    cells, coordinates = _filled_cells(table, grid)
    values = (
        _effects(table, cells)
        if with_values
        else _ties(table, cells, coordinates[0] != coordinates[1])
    )
    matrix = coo_array((values, tuple(coordinates)), shape=(grid.width, grid.width))
    if not with_values:
        matrix = linked_cells(table.source, _without_totals(table, matrix))
    if grid.labels is None:
        return Links(None, csr_array(matrix))
    return Links.sorted(grid.labels[: matrix.shape[0]], matrix)


def _filled_cells(table: Table, grid: Grid) -> tuple[Column, Integers]:
    """Return the non-zero cells, and their rows and columns. A crossed-out diagonal is empty."""
    texts = []
    lines = []
    coordinates = []
    for index, (line, cells) in enumerate(grid.rows):
        if len(cells) != grid.width:
            raise table.error(line, f"has {len(cells)} values, where {grid.width} are expected")
        for column, cell in enumerate(cells):
            if cell not in ("0", "") and not (column == index and cell in ("x", "X", "*")):
                texts.append(cell)
                lines.append(line)
                coordinates.append((index, column))
    if grid.width != len(grid.rows):
        raise table.error(line, f"a matrix must be square, not {len(grid.rows)} by {grid.width}")
    return Column.of(texts, lines), np.array(coordinates, dtype=np.int64).reshape(-1, 2).T


def _effects(table: Table, cells: Column) -> Floats:
    values = parse_numbers(table, cells)
    if np.isnan(values).any():
        index = np.isnan(values).argmax()
        cause = f"{cells.text(int(index))!r} is not a number; write 0 for no effect"
        raise table.error(cells.lines[index], cause)
    return values


def _ties(table: Table, cells: Column, off_diagonal: Flags) -> Floats:
    """Return the cells as numbers, with ticks as 1, and blanks and codes for missing as 0."""
    if {text.casefold() for text in cells.texts if not is_missing(text)} == {"x"}:  # ticked boxes
        by_text = [np.nan if is_missing(text) else 1.0 for text in cells.texts]
        values = np.array(by_text)[cells.codes]
    else:
        values = parse_numbers(table, cells)
    codes = np.isin(values, [*CODES, 9])
    are_yes_or_no = set(values[~codes & ~np.isnan(values)]) - {0} == {1}
    if are_yes_or_no and table.source.tie_values is None:
        values[codes] = np.nan
    if len(missing := np.flatnonzero(np.isnan(values) & off_diagonal)):
        count = counted(len(missing), "missing value")
        example = cells.text(missing[0])
        cause = f"read {count}, such as {example!r}, as no link (see --tie-values)"
        table.source.warn(cause, cells.lines[missing[0]])
    return np.nan_to_num(values)


def _without_totals(table: Table, matrix: coo_array) -> coo_array:
    """Drop the last row and column, if they hold the sums of the others."""
    whole = csr_array(matrix)
    inner = whole[:-1, :-1]
    right = whole[:-1, [-1]].toarray()
    below = whole[[-1], :-1].toarray()
    by_row = inner.sum(axis=1)
    by_column = inner.sum(axis=0)
    are_sums = np.allclose(by_row, right.ravel()) and np.allclose(by_column, below.ravel())
    if are_sums and len(by_row) > 2 and by_row.max() > inner.max():
        table.source.warn("left out the last row and column, which hold totals")
        return coo_array(inner)
    return matrix
