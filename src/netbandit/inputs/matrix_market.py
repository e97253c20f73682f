"""Read Matrix Market through SciPy, after checks, since SciPy reads the start of a bad number."""

import io
import re

from netbandit.basics.limits import require_at_most
from netbandit.inputs.links import Links, linked_cells
from netbandit.inputs.source import Source
from netbandit.networks.network import square_matrix

_NUMBER = rb"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_ODD_WORD = re.compile(rb"(?<!\S)(?!" + _NUMBER + rb"(?!\S))\S+")


def read_matrix_market(source: Source, with_values: bool) -> Links:
    from scipy.io import mminfo, mmread

    if sizes := re.search(
        rb"(?m)^[ \t]*(\d{1,30})\s+(\d{1,30})(?:[ \t]+(\d{1,30}))?", source.content
    ):
        location = f"{source.path}: the matrix it declares"
        require_at_most("people", max(int(sizes[1]), int(sizes[2])), location)
        require_at_most("links", int(sizes[3] or 0), location)
    banner, _, body = source.content.lower().strip().partition(b"\n")
    body = re.sub(rb"(?m)^[ \t]*%.*", b"", body).replace(b"d", b"e")  # Fortran's exponents
    if odd := _ODD_WORD.search(body):
        line = 2 + body.count(b"\n", 0, odd.start())
        raise source.error("is not valid Matrix Market: values must be plain real numbers", line)
    words = banner.split()[1:]
    if b"integer" in words and re.search(rb"[.e]", body):
        source.warn("its header says integer, but it holds fractions, which are read as they are")
        words[words.index(b"integer")] = b"real"
    body = re.sub(rb"(?m)^[ \t]+|(?<!\S)\+", b"", body)
    content = b" ".join([b"%%MatrixMarket", *words]) + b"\n" + body + b"\n"
    try:
        rows, columns, entries, layout, field, _ = mminfo(io.BytesIO(content))
        if entries > 2 * len(content):
            raise ValueError(f"it declares {rows} by {columns} with {entries} entries")
        if field == "complex":
            raise ValueError("the values must be real numbers")
        per_entry = 2 if field == "pattern" else 3
        if layout == "coordinate" and len(body.split()) != 3 + per_entry * entries:
            raise ValueError(f"it declares {entries} entries of {per_entry} numbers each")
        matrix = mmread(io.BytesIO(content))
    except (ValueError, OverflowError) as error:
        raise source.error(f"is not valid Matrix Market: {error}") from None
    matrix = square_matrix(matrix, f"{source.path}: the matrix")
    return Links(None, matrix if with_values else linked_cells(source, matrix.tocoo()).tocsr())
