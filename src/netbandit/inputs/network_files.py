"""Decide how a network file is read. Its content decides, and not its name."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from scipy.sparse import csr_array

from netbandit.basics.validation import unknown_name
from netbandit.errors import InputError
from netbandit.inputs.adjacency_list import read_adjacency_list, split_at_colons
from netbandit.inputs.edge_list import read_edge_list
from netbandit.inputs.graphs import read_gexf, read_gml, read_graphml
from netbandit.inputs.layout import Layout, layout_at, layout_by_given_names, layout_by_header
from netbandit.inputs.layout_by_content import body_of, layout_by_content
from netbandit.inputs.links import Links
from netbandit.inputs.margins import titles_of, without_margins
from netbandit.inputs.matrix_market import read_matrix_market
from netbandit.inputs.matrix_shape import Grid, find_grid
from netbandit.inputs.matrix_text import read_matrix
from netbandit.inputs.pajek import read_pajek
from netbandit.inputs.source import Source, as_names, quoted
from netbandit.inputs.table import Table
from netbandit.inputs.tables import table_in
from netbandit.inputs.words import (
    heading,
    number_of,
    plain,
)
from netbandit.networks.network import Network, as_network, square_matrix

Columns = str | Sequence[str | int] | None

# Formats that announce themselves: how each begins, and its reader.
_GRAPH_FORMATS = {
    "matrix-market": (r"%+ ?matrixmarket", read_matrix_market),
    "graphml": (r"(?=<).*<(\w+:)?graphml\b", read_graphml),
    "gexf": (r"(?=<).*<gexf\b", read_gexf),
    "gml": (r"((#|creator\b|version\b)[^\n]*\s+)*graph\s*\[", read_gml),
    "pajek": (r"(%[^\n]*\s+)*\*(network|vertices)\s", read_pajek),
}
_NOT_READ = {
    "UCINET DL": r"dl\b[\s,]*(n[rcm]?\s*=|n\s+[0-9]|format\b)",
    "NetDraw VNA": r"\*(node|tie) (data|properties)",
    "GUESS GDF": r"nodedef>",
    "Graphviz DOT": r"((//|#)[^\n]*\s+)*(strict\s+)?(di)?graph\b[^\n,;]*\s*\{",
    "JSON": r"\{\s*[\"}]|\[\s*[\[{\"]",
    "LEDA": r"(#[^\n]*\s+)*leda\.graph",
    "DIMACS": r"(c( [^\n]*)?\s+)*p (edge|sp|col|max|min) [0-9]+ [0-9]+",
    "Tulip TLP": r"\(tlp\b",
    "Trivial Graph Format (TGF)": r"([0-9]+ [a-z][^\n,;]*\n)+#\n[0-9]+ [0-9]+",
    "RTF": r"\{\\rtf",
    "HTML": r"<(!doctype html|html|table)\b",
    "XGMML": r"(?=<).*xgmml",
    "a printed list of pairs": r"(\([^(),\n]+,[^()\n]+\),?\s*){2}",
    "XML of another kind": r"<\?xml",
}
FORMATS = {
    "edges": "edge list",
    "adjacency": "adjacency list",
    "matrix": "matrix",
    "labelled-matrix": "matrix",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "pajek": "Pajek",
    "matrix-market": "Matrix Market",
}


class NetworkFile(NamedTuple):
    """A NetworkFile holds the links or effects of a file, and says how it was read."""

    path: str | Path
    format: str
    links: Links

    def network(self, directed: bool) -> Network:
        support = as_network(self.links.matrix, directed=directed).support
        return Network(self.links.labels or range(1, support.shape[0] + 1), support)

    def effects(self) -> csr_array:
        """Return X, whose row is the person affected. In a list, that person is the target."""
        matrix = self.links.matrix
        return square_matrix(
            matrix.T if self.links.is_list else matrix, f"{self.path}: the effects"
        )


def read_network(
    path: str | Path,
    directed: bool = False,
    *,
    format: str | None = None,
    columns: Columns = None,
    encoding: str | None = None,
    tie_values: str | Sequence[float] | None = None,
    relation: str | None = None,
) -> Network:
    r"""Read a network from a file.

    The content decides how the file is read, and whatever is left out gives an `InputWarning`.
    docs/files.md describes the formats.

    Parameters
    ----------
    path : str or Path
        An edge list, a survey form or a matrix, as text, Excel or Stata; or a graph file.
    directed : bool
        If true, a link from a to b (row a, column b) means that treating a affects b, but not the
        other way round.
    format : str, optional
        One of "edges", "adjacency", "matrix", "labelled-matrix", "graphml", "gexf", "gml", "pajek"
        and "matrix-market", for a file that has two readings.
    columns : str or sequence, optional
        The source, the target and any tie column, by name or by number from 1.
    encoding : str, optional
        The code page of text that is neither Unicode nor Windows-1252.
    tie_values : str or sequence of float, optional
        The values that mean a link. By default all but zero do.
    relation : str, optional
        The relation to keep, in a file that has several.

    Returns
    -------
    Network

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in two ways.

    Examples
    --------
    >>> import pathlib, netbandit
    >>> _ = pathlib.Path("friends.csv").write_text("source,target\nann,bo\nbo,cy\n")
    >>> netbandit.read_network("friends.csv").labels
    ['ann', 'bo', 'cy']
    """
    file = open_network(path, False, format, columns, encoding, (), tie_values, relation)
    return file.network(directed)


def read_effects(path: str | Path, **options: Any) -> csr_array:
    """Read X itself, from a list or a matrix whose row i, column j is the effect of j on i."""
    return open_network(path, True, **options).effects()


def read_for_workflow(path: str, holds_effects: bool, directed: bool, **options: Any) -> csr_array:
    """Return the effects in an experiment's file, or else the support of its network."""
    if holds_effects:
        return read_effects(path, **options)
    return read_network(path, directed, **options).support


def open_network(
    path: str | Path,
    with_values: bool = False,
    format: str | None = None,
    columns: Columns = None,
    encoding: str | None = None,
    people: Sequence[str] = (),
    tie_values: Any = None,
    relation: object = None,
) -> NetworkFile:
    """Read a file's links, and their effects if `with_values` is set.

    `people` are labels that are known to be people, even if they look like a code for nobody.
    """
    source = Source(path, encoding, people, tie_values, relation)
    names = as_names(columns)
    format = _known_format(format) if format else _graph_format(source)
    if format in _GRAPH_FORMATS:
        if names:
            raise source.error(f"is {FORMATS[format]}, which has no --columns")
        links = _GRAPH_FORMATS[format][1](source, with_values)
    elif format in (None, "adjacency") and not names and (lists := split_at_colons(source)):
        format = "adjacency"
        links = read_adjacency_list(Layout(lists, 0, []), with_values)
        lists.warn_of_comments()
    else:
        table = table_in(source, fits=partial(_layout_by_names, format=format, columns=names))
        format, links = _read_table(table, format, names, with_values)
    if source.tie_values is not None:
        raise source.error("has no values for --tie-values; a tie column is the third of --columns")
    if source.relation is not None:
        raise source.error("names no relations for --relation to choose from")
    _warn_of_near_duplicates(source, links.labels or [])
    source.warn_of_code_page(links.labels or [])
    return NetworkFile(path, FORMATS[format] + source.format_phrase, links)


def _known_format(name: str) -> str:
    """Return the format that --format names, however it is spelled, or refuse it."""
    for known in FORMATS:
        if heading(known) == heading(name):
            return known
    raise InputError(f"--format: {unknown_name('format', name, FORMATS)}")


def _graph_format(source: Source) -> str | None:
    """Return the graph format that the file's start announces, and refuse one that we lack."""
    start = (
        "" if source.container else source.content[:5000].decode(errors="ignore").lstrip().lower()
    )
    for format, (signature, _) in _GRAPH_FORMATS.items():
        if re.match(signature, start, re.DOTALL):
            return format
    for name, signature in _NOT_READ.items():
        if re.match(signature, start, re.DOTALL):
            raise source.not_read(name)
    if kind := _spatial_weights([line.split() for line in start.splitlines()[:-1]]):
        raise source.error(
            f"is {kind}, GeoDa's spatial weights, which netbandit does not read; save the pairs "
            "of neighbours as CSV, with the header source,target"
        )
    return None


def _spatial_weights(lines: list[list[str]]) -> str | None:
    """Return "GAL" or "GWT" if these lines are spatial weights, and else None.

    Both start with the number of areas, alone or as in `0 7 districts CODE`.
    """
    top, *rows = lines or [[]]
    named = len(top) >= 4 and top[0] == "0" and top[1].isdecimal() and not top[-1].isdecimal()
    if not (named or (len(top) == 1 and top[0].isdecimal())) or len(rows) < 2:
        return None
    # GAL has an area and its number of neighbours, and then a line of those neighbours.
    pairs = list(zip(rows[::2], rows[1::2], strict=False))[:20]
    if all(head[1:] == [str(len(others))] for head, others in pairs):
        return "GAL"
    has_distances = named or any("." in row[-1] for row in rows[:20] if row)
    return "GWT" if has_distances and all(len(row) == 3 for row in rows[:20]) else None


def _read_table(
    table: Table, format: str | None, columns: list[str], with_values: bool
) -> tuple[str, Links]:
    """Return the table's format and links.

    The user's flags count first, then a header that names the ends, and last the table's shape.
    """
    if columns and "matrix" in (format or ""):
        raise InputError("--columns: a matrix has no columns to choose")
    layout = _layout_by_names(table, format, columns)
    if layout is None:
        table = _without_titles(table, format)
        if not columns and (grid := _grid(table, format)):
            table.warn_of_comments()
            return "matrix", read_matrix(table, grid, with_values)
        layout = _layout_without_names(table, format, columns)
    layout = layout.with_omissions_named()
    read = read_edge_list if layout.format == "edges" else read_adjacency_list
    links = read(layout, with_values)
    people = set(links.labels or [])
    for line, cells in table.comments:
        if cells[0] in people:
            raise table.error(line, "is ambiguous: a comment or a link; put the label in quotes")
    layout.table.warn_of_comments()
    return layout.format, links


def _layout_by_names(table: Table, format: str | None, columns: list[str]) -> Layout | None:
    """Return the layout that --columns or the header gives by name, or else None."""
    if columns:
        return layout_by_given_names(table, columns, format)
    layout = None if "matrix" in (format or "") else layout_by_header(table)
    if layout and format == "adjacency" and len(layout.targets) == 1:
        return Layout(layout.table, layout.source, [])
    return layout


def _without_titles(table: Table, format: str | None) -> Table:
    """Drop the titles above the table with a warning, and refuse one that may be a person."""
    if not table.sample:
        raise table.source.error("holds no network")
    titles = [] if format == "adjacency" else titles_of(table)  # a person may have no links
    rest = table.without([row.line for row in titles])
    for line, cells in titles:
        if len(cells) > 1 and table.delimiter != " " and not _grid(rest, format):
            readings = "a title, or a person without links; add the header source,target"
            raise table.error(line, f"is ambiguous: {readings}, or give --format adjacency")
    if titles:
        line, cells = titles[0]
        table.source.warn(f"left out {quoted([' '.join(filter(None, cells))])} as a title", line)
    return rest


def _grid(table: Table, format: str | None) -> Grid | None:
    """Return the table as a matrix, or None if it is none."""
    if format not in (None, "matrix", "labelled-matrix"):
        return None
    most = 2 * len(table.sample[-1].cells) + 2
    rows = list(islice(table.rows(), most + 1))
    grid = find_grid(table, without_margins(rows), format) if len(rows) <= most else None
    if format and not grid:
        raise table.error(rows[-1].line, "a matrix must be square, but this has far more rows")
    return grid


def _layout_without_names(table: Table, format: str | None, columns: list[str]) -> Layout:
    """Return the layout from the columns' numbers under --columns, or else from their content."""
    if not all(name.isdecimal() for name in columns):
        line, cells = table.sample[0]
        raise table.error(
            line, f"has no columns named {quoted(columns)}; it begins with {quoted(cells)}"
        )
    body = body_of(table, has_flags=bool(columns or format))
    if not columns:
        return layout_by_content(body, format)
    as_named = set(columns) <= set(body.names)  # pandas calls its columns 0, 1, 2
    return layout_at(
        body, [body.names.index(k) if as_named else int(k) - 1 for k in columns], format
    )


def _warn_of_near_duplicates(source: Source, labels: list[str]) -> None:
    """Warn of two labels that differ only in case, spacing or zeros, as generated ids may."""
    first_spelling: dict[object, str] = {}
    for label in labels:
        key = plain(label).rstrip(".,;: ") if number_of(label) is None else number_of(label)
        if (other := first_spelling.setdefault(key, label)) != label:
            source.warn(f"{other!r} and {label!r} are read as two people")
            return
