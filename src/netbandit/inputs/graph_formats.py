"""Reads GraphML and Matrix Market, through NetworkX and SciPy."""

import io
import re
from xml.etree.ElementTree import ParseError

from scipy.io import mminfo, mmread

from netbandit.errors import InputError
from netbandit.inputs.links import Links
from netbandit.inputs.text_table import TextTable
from netbandit.networks.network import square_matrix

_LARGEST_SIZE = 10**7  # a header of a few bytes can ask for any amount of memory


def read_graphml(table: TextTable, with_values: bool) -> Links:
    import networkx

    try:
        graph = networkx.parse_graphml(re.sub(r"<\?xml.*?\?>", "", table.text, count=1))
    except (ParseError, networkx.NetworkXError, KeyError, ValueError) as error:
        raise InputError(f"{table.path}: is not valid GraphML: {error}") from None
    if not graph:
        raise InputError(f"{table.path}: the graph has no nodes")
    attribute = None
    if with_values:
        shared = {"effect", "weight"}.intersection(*(data for *_, data in graph.edges(data=True)))
        if not shared:
            raise InputError(f"{table.path}: every edge needs an attribute named effect or weight")
        attribute = min(shared)
    labels = [str(node).strip() for node in graph]
    names = [str(name).strip() for _, name in graph.nodes(data="name") if name is not None]
    if labels == [f"n{index}" for index in range(len(graph))] and len(set(names)) == len(graph):
        labels = names  # igraph numbers the nodes and keeps the labels in an attribute
    try:
        matrix = networkx.to_scipy_sparse_array(graph, weight=attribute, dtype=float, format="coo")
    except ValueError:
        raise InputError(f"{table.path}: an edge's {attribute} is not a number") from None
    return Links.sorted(labels, matrix, is_list=True)


def read_matrix_market(table: TextTable) -> Links:
    banner, *rest = (line.strip() for line in "\n".join(table.lines).strip().split("\n"))
    lines = ["%%MatrixMarket" + banner[len("%%MatrixMarket") :].lower()]
    lines += [line if not line.startswith("%") else "" for line in rest]
    content = ("\n".join(lines) + "\n").encode()
    try:
        rows, columns, entries, _, field, _ = mminfo(io.BytesIO(content))
        if max(rows, columns) > _LARGEST_SIZE or entries > 2 * len(content):
            raise ValueError(f"it declares {rows} by {columns} with {entries} entries")
        if field == "complex" or b"," in content:
            raise ValueError("the values must be real numbers with a decimal point")
        matrix = mmread(io.BytesIO(content))
    except (ValueError, OverflowError) as error:
        raise InputError(f"{table.path}: is not valid Matrix Market: {error}") from None
    return Links(None, square_matrix(matrix, f"{table.path}: the matrix"))
