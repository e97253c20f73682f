"""Any file is read into a table of text cells, in which each row keeps the number of its line."""

import heapq
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbandit.arrays import Flags, Integers
from netbandit.errors import InputError
from netbandit.inputs.source import Source, counted, quoted
from netbandit.inputs.words import is_missing

COMMENT_MARKS = ("#", "%", "//")
SAMPLE_ROWS = 3000
HEADER_LINES = 200  # a header stands among these first ones
_RULE_SIGNS = "-=+|:,; \t"  # of a line drawn under a header, as in Markdown
_CELLS_AT_ONCE = 50_000
_MARKED_LABEL = re.compile(r"[#%/]+[^\s#%/]")  # as in #rain, where a remark would have a space


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Column:
    cells: pa.ChunkedArray
    lines: Integers

    @classmethod
    def of(cls, texts: Sequence[str], lines: Sequence[int]) -> Self:
        return cls(pa.chunked_array([texts], pa.string()), np.array(lines, dtype=np.int64))

    @property
    def texts(self) -> list[str]:
        """Return the column's distinct texts, without the spaces around them."""
        return self._coded[0]

    @property
    def codes(self) -> Integers:
        """Return each row's index into `texts`."""
        return self._coded[1]

    @cached_property
    def _coded(self) -> tuple[list[str], Integers]:
        """Return the distinct trimmed texts, and each row's index into them."""
        encoded = self.cells.dictionary_encode().combine_chunks()
        index_of = dict[str, int]()
        distinct = encoded.dictionary
        trimmed = [
            index_of.setdefault(text.strip(), len(index_of)) for text in distinct.to_pylist()
        ]
        return list(index_of), np.array(trimmed, np.int32)[encoded.indices.to_numpy()]

    def text(self, row: int) -> str:
        return str(self.cells[row].as_py()).strip()

    def line_of(self, text: str) -> int:
        """Return the first line on which the column has this text."""
        return int(self.lines[np.argmax(self.codes == self.texts.index(text))])

    def take(self, rows: Integers) -> "Column":
        return Column(self.cells.take(rows), self.lines[rows])


class Block(NamedTuple):
    """A Block holds the rows that have one length."""

    lines: Integers
    cells: pa.Table

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Self:
        """Make a block of these rows, with short ones filled up by empty cells."""
        width = max((len(row.cells) for row in rows), default=0)
        cells = {str(k): pa.array([row.cell(k) for row in rows], pa.string()) for k in range(width)}
        return cls(np.array([row.line for row in rows], dtype=np.int64), pa.table(cells))

    @property
    def width(self) -> int:
        return int(self.cells.num_columns)

    def rows(self) -> Iterator[Row]:
        lines = iter(self.lines)
        for batch in self.cells.to_batches(1 + _CELLS_AT_ONCE // self.width):
            for cells in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                yield Row(int(next(lines)), [cell.strip() for cell in cells])

    def filtered(self, kept: Flags) -> "Block":
        first = int(kept.argmax())
        count = int(kept.sum())
        if kept[first : first + count].all():  # which copies nothing
            return Block(self.lines[first : first + count], self.cells.slice(first, count))
        return Block(self.lines[kept], self.cells.filter(kept))

    def rows_spelled(self, cells: Sequence[str], ignored: str) -> "Block":
        """Return the rows that have these cells, but for the `ignored` signs at their ends."""
        matching = self
        for index, cell in enumerate(cells):
            if len(matching.lines):
                same = pc.equal(pc.utf8_trim(matching.cells[index], ignored), cell)
                matching = matching.filtered(same.to_numpy())
        return matching


@dataclass(frozen=True)
class Table:
    source: Source
    blocks: list[Block]
    delimiter: str = ""  # a sheet has none
    sheet: str = ""
    comments: list[Row] = field(default_factory=list)
    header: Row = field(default=Row(0, []))
    width: int = 0  # that its rows should have
    unsaved_formulas: Sequence[int] = ()  # the line of each formula that has no saved value

    def tidied(self, comment_lines: Iterable[int]) -> "Table":
        """Return the table with those lines set aside as comments, and without blanks and rules."""
        marked = list(comment_lines)
        comments = list(self._where(lambda lines: np.isin(lines, marked)).rows())
        rest = self.without(marked)
        blank = [
            row.line
            for block in rest.blocks
            for row in block.rows_spelled([""] * block.width, _RULE_SIGNS).rows()
            if not any(row.cells) or re.search("[-=]{3}", ",".join(row.cells))
        ]
        return replace(rest.without(blank), comments=comments)

    def without(self, lines: Sequence[int] | Integers) -> "Table":
        return self._where(lambda numbers: ~np.isin(numbers, lines))

    def from_line(self, line: int, width: int = 0) -> "Table":
        return replace(self._where(lambda lines: lines >= line), width=width)

    def under(self, header: Row) -> "Table":
        """Return the rows below a header, without the copies of it that joined files have."""
        body = self.from_line(header.line + 1)
        for block in body.blocks:
            if block.width == len(header.cells):
                body = body.without(block.rows_spelled(header.cells, " \t").lines)
        names = [""] * body._has_row_names(len(header.cells)) + header.cells
        return replace(body, header=Row(header.line, names), width=len(names))

    def _has_row_names(self, columns: int) -> bool:
        """Tell whether the rows start with R's row numbers, over which it writes no name."""
        rows = list(islice(self.rows(), 50))
        numbers = {row.cells[0] for row in rows if row.cells[0].isdecimal()}
        if len(numbers) < len(rows) or {len(row.cells) for row in rows} != {columns + 1}:
            return False
        starts_like_r = rows[0].cells[0] == "1" or self.source.quotes(rows[0].cells[0])
        return starts_like_r and any(row.cells[-1] for row in rows)

    def _where(self, wanted: Callable[[Integers], Any]) -> "Table":
        """Return the rows whose line numbers pass the test `wanted`."""
        masks = ((block, wanted(block.lines)) for block in self.blocks)
        return replace(self, blocks=[block.filtered(kept) for block, kept in masks if kept.any()])

    def rows(self) -> Iterator[Row]:
        return heapq.merge(*(block.rows() for block in self.blocks))

    def odd_rows(self) -> Iterator[Row]:
        """Yield the rows that are longer or shorter than they should be."""
        return heapq.merge(*(block.rows() for block in self.blocks if block.width != self.width))

    @cached_property
    def sample(self) -> list[Row]:
        """Return the first few thousand rows, on which the layout is decided."""
        return list(islice(self.rows(), SAMPLE_ROWS))

    def filled(self, column: int) -> list[str]:
        """Return a column's cells in the sample, without those that are missing."""
        return [row.cell(column) for row in self.sample if not is_missing(row.cell(column))]

    def column(self, index: int) -> Column:
        """Return one column, with an empty cell for each row that is too short."""
        chunks: list[pa.Array] = []
        for lines, cells in self.blocks:
            has_it = index < cells.num_columns
            chunks += cells[index].chunks if has_it else [pa.repeat("", len(lines))]
        whole = Column(pa.chunked_array(chunks, pa.string()), self._lines)
        return whole.take(np.argsort(whole.lines, kind="stable")) if self.is_ragged else whole

    @cached_property
    def _lines(self) -> Integers:
        return np.concatenate([np.empty(0, np.int32), *(block.lines for block in self.blocks)])

    @property
    def is_ragged(self) -> bool:
        return len(self.blocks) > 1

    @property
    def names(self) -> list[str]:
        """Return the header's cells, of which there are none without a header."""
        return self.header.cells

    def name(self, column: int) -> str:
        """Return a column's name for a message, or else its number."""
        return self.header.cell(column) or str(column + 1)

    def candidate_headers(self) -> Iterator[Row]:
        """Yield the early rows and then the early comments, since some headers are marked so."""
        early = self._where(lambda lines: lines <= HEADER_LINES)
        for row in early.rows():
            if len(row.cells) > 1 and (row.line <= 10 or len(row.cells) < 500):  # no matrix's row
                yield row
        for line, (first, *others) in self.comments[:HEADER_LINES]:
            start = first.lstrip("#% ").strip('"')
            yield Row(line, [start, *others] if start or self.delimiter != " " else others)

    def warn_of_comments(self, read_as_rows: Iterable[Row] = ()) -> None:
        """Name the comments that may be data, apart from those that were `read_as_rows`."""
        read_lines = {row.line for row in read_as_rows}
        widths = {block.width for block in self.blocks} - {1}
        first_line = self.header.line or min((block.lines[0] for block in self.blocks), default=0)
        doubtful = [
            row
            for row in self.comments
            if row.line > self.header.line
            and row.line not in read_lines
            and (
                _MARKED_LABEL.match(row.cells[0])
                or (row.line > first_line and len(row.cells) in widths)
            )
        ]
        if doubtful:
            starts = quoted(dict.fromkeys(row.cells[0] for row in doubtful), 3)
            self.source.warn(
                f"left out {counted(len(doubtful), 'comment')}, starting with {starts}; "
                "if that is a label, put it in quotation marks",
                doubtful[0].line,
            )

    def error(self, line: int, cause: str) -> InputError:
        return self.source.error(cause, line)
