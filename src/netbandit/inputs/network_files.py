"""Reads a user's network or effects. The content, not the file's name, decides the format."""

import logging
from collections import Counter
from pathlib import Path

from scipy.sparse import csr_array

from netbandit.errors import InputError
from netbandit.inputs.edge_list import find_header, read_under_header, read_without_header
from netbandit.inputs.graph_formats import read_graphml, read_matrix_market
from netbandit.inputs.links import Links
from netbandit.inputs.matrix_text import read_matrix
from netbandit.inputs.text_numbers import is_numeral
from netbandit.inputs.text_table import Row, TextTable
from netbandit.networks.network import Network, as_network, square_matrix


def read_network(path: str | Path, directed: bool = False) -> Network:
    """An edge list, an adjacency matrix, GraphML or Matrix Market.

    If `directed`, a link from a to b (row a, column b) means that treating a affects b.
    """
    links = _read_links(TextTable(path), with_values=False)
    support = as_network(links.matrix, directed=directed).support
    return Network(links.labels or range(1, support.shape[0] + 1), support)


def read_effects(path: str | Path) -> csr_array:
    """X itself: a matrix whose row i, column j is the effect of treating j on i, or a list."""
    links = _read_links(TextTable(path), with_values=True)
    return square_matrix(links.matrix.T if links.is_list else links.matrix, f"{path}: the effects")


def _read_links(table: TextTable, with_values: bool) -> Links:
    links = _read_by_format(table, with_values)
    first_spelling: dict[str, str] = {}
    for label in links.labels or []:
        if (other := first_spelling.setdefault(label.casefold(), label)) != label:
            # Generated identifiers can differ in case alone, so this is no error.
            logging.getLogger(__name__).warning(
                "warning: %s: %r and %r are read as two people", table.path, other, label
            )
            break
    return links


def _read_by_format(table: TextTable, with_values: bool) -> Links:
    start = table.text[:5000].lstrip().casefold()
    if start.startswith("%%matrixmarket"):
        return read_matrix_market(table)
    if start.startswith("<?xml") or (start.startswith("<") and "<graphml" in start):
        return read_graphml(table, with_values)
    header = find_header(table)
    if header is not None:
        return read_under_header(table, header, with_values)
    delimiter = table.likely_delimiter()
    rows = _without_empty_margins(list(table.rows(delimiter)))
    if not rows:
        raise InputError(f"{table.path}: holds no network")
    body = _without_title(rows, delimiter)
    matrix = read_matrix(table, body, delimiter)
    if matrix is not None:
        return matrix
    for row in rows[: len(rows) - len(body)]:
        if len(row.cells) > 1 and delimiter != " ":
            raise table.error(
                row.line,
                "is ambiguous: a title, or a person without links; add the header source,target",
            )
    return read_without_header(table, body, delimiter, with_values)


def _without_empty_margins(rows: list[Row]) -> list[Row]:
    """Spreadsheets export the empty columns beside a table."""
    used = {index for row in rows for index, cell in enumerate(row.cells) if cell}
    first, last = min(used, default=0), max(used, default=0)
    return [Row(row.line, row.cells[first : max(last, first + 1) + 1]) for row in rows]


def _without_title(rows: list[Row], delimiter: str) -> list[Row]:
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    # Split at spaces, a title has any number of cells. A matrix's header may lack its corner.
    labels = {row.cells[0] for row in rows[1:]}
    for index, row in enumerate(rows):
        worded = not is_numeral(row.cells[0]) and row.cells[0] not in labels
        if delimiter == " ":
            is_title = len(row.cells) != width and worded and not row.cells[-1].endswith("}")
        else:
            is_title = not any(row.cells[1:]) and worded
        if not is_title:
            return rows[index:]
    return rows


def read_for_workflow(path: str, holds_effects: bool, directed: bool) -> csr_array:
    """X, or the support, for the workflow."""
    return read_effects(path) if holds_effects else read_network(path, directed).support
