"""Read delimited text into a table. PyArrow does all the splitting."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from netbandit.arrays import Integers
from netbandit.basics.limits import require_at_most
from netbandit.inputs.source import Source
from netbandit.inputs.table import COMMENT_MARKS, HEADER_LINES, Block, Table

# Rarest first: a semicolon file may hold commas, but seldom the other way round.
_DELIMITERS = ("\t", ";", ",", "|", " ")
_OPEN_QUOTE = rb'"(?:[^"]++|"")*+'
_NO_DELIMITER = f"[^\n{''.join(_DELIMITERS)}]"
_QUOTED_CELL = re.compile(f'(?<!{_NO_DELIMITER})"(?:[^"\n]++|"")*+"(?!{_NO_DELIMITER})'.encode())
_COMMENT_START = rf"[ \t]*(?:{'|'.join(COMMENT_MARKS)})".encode()
_BLOCK_BYTES = 2**22
_MOST_SPANS = 6  # that a warning lists


def split_samples(source: Source) -> list[Table]:
    """Split the first and last lines at each delimiter, with the most fitting table first."""
    text = source.content
    head = b"".join(islice(io.BytesIO(text), HEADER_LINES))
    tail = text[max(len(head), len(text) - 2**20) :].splitlines(keepends=True)[1:]
    sample = head + b"".join(tail[-400:])
    tables = [split_text(source, sample, delimiter) for delimiter in _DELIMITERS]
    unquoted = _QUOTED_CELL.sub(b"x", sample)  # what stands inside quotes separates nothing

    def share_split(table: Table) -> float:
        """Give the share of the last rows, where no title can be, that have several cells."""
        if table.delimiter == " ":  # spaces separate only if nothing else does
            return 0.499
        if unquoted != sample:
            table = split_text(source, unquoted, table.delimiter)
        lengths = {line: block.width for block in table.blocks for line in block.lines.tolist()}
        last = [lengths[line] > 1 for line in sorted(lengths)[-HEADER_LINES:]]
        return sum(last) / max(len(last), 1)

    return sorted(tables, key=share_split, reverse=True)


def split_whole_file(sample: Table) -> Table:
    """Split all of the file at the delimiter of this sample of it."""
    source = sample.source
    delimiter = sample.delimiter
    width = max(sample.blocks, key=lambda block: len(block.lines)).width if sample.blocks else 1
    if len(source.content) > 2 * 10**7:  # counting is slow, and a smaller file cannot be too long
        require_at_most("rows", source.content.count(b"\n") - 1, source.path)
    return split_text(source, source.content, delimiter, width, strict=True)


def split_text(
    source: Source, text: bytes, delimiter: str, width: int = 1, strict: bool = False
) -> Table:
    """Split text into a table, which is quickest if most rows have that `width`.

    With `strict`, a stray quotation mark is refused, and cells of several lines are named.
    """
    text = _without_padding(_without_open_comments(text, delimiter), delimiter) or b"\n"
    try:
        blocks = _blocks(text, delimiter, width)
    except pa.ArrowInvalid:  # a row does not fit into a block
        spans = _quoted_spans(source, text, delimiter)
        first, _ = max(spans, key=lambda span: span[1] - span[0], default=(0, 0))
        raise source.error(
            f"a row runs on for over {_BLOCK_BYTES // 2**20} MB; look for a stray quotation mark",
            first,
        ) from None
    if b'"' in text and (breaks := _breaks_in_cells(blocks)).any():
        if strict:
            _warn_of_spans(source, _quoted_spans(source, text, delimiter))
        earlier = np.cumsum(breaks) - breaks
        blocks = [Block(numbers + earlier[numbers - 1], cells) for numbers, cells in blocks]
    return Table(source, blocks, delimiter).tidied(_comment_lines(text))


def _blocks(text: bytes, delimiter: str, width: int) -> list[Block]:
    """Split text into one block for each length of row, as PyArrow takes one length at a time.

    The rows are numbered in turn, and not yet by their line.
    """
    others = defaultdict(list)

    def set_aside(row: Any) -> str:
        others[row.actual_columns].append((row.number, row.text))
        return "skip"

    usual = _split(text, delimiter, width, set_aside)
    odd = [number - 1 for rows in others.values() for number, _ in rows]
    numbers = np.arange(1, len(usual) + len(odd) + 1, dtype=np.int32)
    blocks = [Block(np.delete(numbers, odd), usual)]
    for length, rows in others.items():
        text = "".join(f"{line}\n" for _, line in rows).encode()
        blocks.append(
            Block(np.array([number for number, _ in rows]), _split(text, delimiter, length))
        )
    return blocks


def _split(text: bytes, delimiter: str, width: int, set_aside: Any = None) -> pa.Table:
    """Read the rows of that width. PyArrow hands all others to `set_aside`."""
    names = list(map(str, range(width)))
    return csv.read_csv(
        pa.py_buffer(text),
        csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
        csv.ParseOptions(
            delimiter=delimiter,
            newlines_in_values=b'"' in text,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )


def _without_open_comments(text: bytes, delimiter: str) -> bytes:
    """Take the quotation marks out of comments that leave one open, as a cited title may."""
    comment = b"(?m:^)" + _COMMENT_START + b'[^\n"]*+"[^\n]*'
    if b'"' not in text or not _has_comment_mark(text) or not re.search(comment, text):
        return text

    def without_open_quotes(match: re.Match[bytes]) -> bytes:
        is_open = match["comment"] and match[0].count(b'"') % 2
        return match[0].replace(b'"', b"") if is_open else match[0]

    # Quoted cells are matched too, since a line inside one is no comment.
    cell = _edge(delimiter, b"(?<!") + b" *" + _OPEN_QUOTE + b'"'
    return re.sub(b"(?P<comment>" + comment + b")|" + cell, without_open_quotes, text)


def _without_padding(text: bytes, delimiter: str) -> bytes:
    """Remove the spaces around cells.

    To PyArrow each space separates, and a quotation mark after a space is a letter.
    """
    quoted = b"(" + _OPEN_QUOTE + b'")'
    if delimiter == " ":
        spaces = rb"(?m)(?<!\S)" + quoted + rb"|^ +| +$|(?<= ) +"
        return re.sub(spaces, rb"\1", text.replace(b"\t", b" "))
    if b'"' in text and b' "' in text:
        return re.sub(_edge(delimiter, b"(?<!") + b" *" + quoted, rb"\1", text)
    return text


def _edge(delimiter: str, lookaround: bytes) -> bytes:
    """Return a pattern that matches at a cell's start, given "(?<!", or at its end, given "(?!"."""
    return lookaround + b"[^\n" + delimiter.encode() + b"])"


def _breaks_in_cells(blocks: list[Block]) -> Integers:
    """Count the line breaks within each row, since a quoted cell may span several lines."""
    breaks = np.zeros(sum(len(block.lines) for block in blocks), dtype=np.int32)
    for numbers, cells in blocks:
        breaks[numbers - 1] = sum(
            pc.count_substring(column, "\n").to_numpy() for column in cells.columns
        )
    return breaks


def _quoted_spans(source: Source, text: bytes, delimiter: str) -> list[tuple[int, int]]:
    """Give the first and last line of each quoted cell that spans several.

    A quotation mark that is not closed is refused, since PyArrow would take all that follows it
    for one cell.
    """
    pattern = _edge(delimiter, b"(?<!") + _OPEN_QUOTE + b'(" *' + _edge(delimiter, b"(?!") + b")?"
    spans = []
    line = 1
    position = 0
    for cell in re.finditer(pattern, text):
        if b"\n" in cell[0]:
            line += text.count(b"\n", position, cell.start())
            position = cell.start()
            if cell[1] is None:
                raise source.error("a quotation mark is not closed", line)
            spans.append((line, line + cell[0].count(b"\n")))
    return spans


def _warn_of_spans(source: Source, spans: list[tuple[int, int]]) -> None:
    """Name the lines inside quoted cells, since two stray marks swallow the rows between them."""
    if not spans:
        return
    listed = ", ".join(f"{first} to {last}" for first, last in spans[:_MOST_SPANS])
    more = f" and {len(spans) - _MOST_SPANS:,} more" if len(spans) > _MOST_SPANS else ""
    source.warn(
        f"a quoted cell spans the lines {listed}{more}, which are read as one row; if they are "
        "rows of their own, remove the quotation marks there"
    )


def _has_comment_mark(text: bytes) -> bool:
    return any(mark[:1].encode() in text for mark in COMMENT_MARKS)


def _comment_lines(text: bytes) -> Iterator[int]:
    """Yield the number of each line that starts with a comment mark."""
    if _has_comment_mark(text):
        line = 0
        position = 0
        lines = b"\n" + text
        for match in re.finditer(b"\n" + _COMMENT_START, lines):
            line += lines.count(b"\n", position, match.end())
            position = match.end()
            yield line
