"""Reads whole columns of a table: by pyarrow if the text is large and regular, else row by row."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from netbandit.arrays import Integers
from netbandit.inputs.missing import MISSING_SPELLINGS
from netbandit.inputs.text_table import COMMENT_MARKS, RULE, Row, TextTable

_LARGE_BYTES = 100_000
_BLOCK_BYTES = 2**22
_ROWS_AT_ONCE = 50_000
Types = dict[int, pa.DataType]


class Coded(NamedTuple):
    """A column as its distinct texts, and each row's index into them."""

    codes: Integers
    texts: list[str]

    @classmethod
    def of(cls, column: pa.ChunkedArray) -> "Coded":
        if not len(column):
            return cls(np.empty(0, dtype=np.int32), [])
        if pa.types.is_integer(column.type):
            low, high = pc.min_max(column).as_py().values()
            if high - low < len(column):
                return cls._of_close_numbers(column, low, high)
        encoded = pc.dictionary_encode(column)
        places: dict[str, int] = {}
        found = encoded.chunks[-1].dictionary.cast(pa.string()).to_pylist()  # all chunks share it
        trimmed = np.array(
            [places.setdefault(text.strip(), len(places)) for text in found], np.int32
        )
        codes: Any = np.concatenate([np.from_dlpack(chunk.indices) for chunk in encoded.chunks])
        return cls(codes if len(places) == len(found) else trimmed[codes], list(places))

    @classmethod
    def _of_close_numbers(cls, column: pa.ChunkedArray, low: int, high: int) -> "Coded":
        """A table of the numbers that occur spares the hashing."""
        codes: Any = np.concatenate([np.from_dlpack(chunk) for chunk in column.chunks])
        codes -= low
        occurs = np.zeros(high - low + 1, dtype=bool)
        occurs[codes] = True
        if not occurs.all():
            codes = (occurs.cumsum(dtype=np.int32) - 1)[codes]
        return cls(codes, list(map(str, (np.flatnonzero(occurs) + low).tolist())))

    def first_row(self, code: int) -> int:
        return int(np.argmax(self.codes == code))


def text_column(texts: list[str]) -> pa.ChunkedArray:
    return pa.chunked_array([texts], pa.string())


@dataclass
class Body:
    """The rows of a table below its header, if it has one."""

    table: TextTable
    delimiter: str
    after: int  # the line of the header
    names: list[str]  # empty without a header
    width: int
    header: list[str] = field(default_factory=list)  # as written, since joined files repeat it
    is_data: Callable[[str], bool] = lambda line: False
    ragged: bool = False  # known once the columns are read

    def rows(self) -> Iterator[Row]:
        rows = self.table.rows(self.delimiter, self.after, self.is_data)
        return (row for row in rows if row.cells != self.header)

    def line_of(self, index: int) -> int:
        """Slow, and so for messages only."""
        return next(islice(self.rows(), index, None)).line

    def name(self, column: int) -> str:
        return (self.names[column] if column < len(self.names) else "") or str(column + 1)

    @property
    def is_large(self) -> bool:
        return len(self.table.data) > _LARGE_BYTES

    def columns(
        self, wanted: list[int], fit: Callable[[Row], list[str]], types: Types | None = None
    ) -> list[pa.ChunkedArray]:
        """`fit` pads or refuses a row of another width. Columns come as text, but in a large
        table those in `types` may come as such numbers, which is much quicker."""
        if self.is_large and (fast := self._by_pyarrow(wanted, types or {})):
            return fast
        chunks: list[list[pa.Array]] = [[] for _ in wanted]
        rows, widths = self.rows(), set()
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            widths |= {len(row.cells) for row in batch}
            cells = [row.cells if len(row.cells) == self.width else fit(row) for row in batch]
            for chunk, column in zip(chunks, wanted, strict=True):
                chunk.append(pa.array([each[column] for each in cells], pa.string()))
        self.ragged = len(widths) > 1
        return [pa.chunked_array(chunk, pa.string()) for chunk in chunks]

    def _by_pyarrow(self, wanted: list[int], types: Types) -> list[pa.ChunkedArray] | None:
        data, start, end = self.table.data, 0, len(self.table.data)
        for _ in range(self.after):
            start = data.index(b"\n", start) + 1
        while end > start and data[end - 1 : end] in f"\n{self.delimiter}".encode():
            end -= 1
        end = data.find(b"\n", end) if b"\n" in data[end:] else len(data)  # without empty last rows
        if not self._is_regular(start, end):
            return None
        if any(self._holds(sign, start, end) for sign in ("0x", "0X")):  # pyarrow reads those
            types = {}
        quoted = self._holds('"', start, end)  # then rows are slower to tell apart
        parse = partial(self._parsed, pa.py_buffer(data)[start:end], quoted, wanted)
        columns = (types and parse(types)) or parse({})
        # Only where a cell is empty can a whole row be, and that is slow to look for.
        empty_row = "\n" + self.delimiter * max(1, self.width - 1)
        if not columns or (_may_have_gaps(columns[0]) and self._holds(empty_row, start, end)):
            return None
        return columns

    def _parsed(
        self, text: pa.Buffer, quoted: bool, wanted: list[int], types: Types
    ) -> list[pa.ChunkedArray]:
        """Nothing if a row has another width, or a cell is not of its type."""
        names = [str(column) for column in range(self.width)]
        used = {names[column]: types.get(column, pa.string()) for column in wanted}
        threads = bool(types)  # text read in parallel takes too much memory
        try:
            table = csv.read_csv(
                text,
                csv.ReadOptions(column_names=names, use_threads=threads, block_size=_BLOCK_BYTES),
                csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=quoted),
                csv.ConvertOptions(
                    column_types=used,
                    include_columns=list(used),
                    check_utf8=False,
                    null_values=MISSING_SPELLINGS,
                ),
            )
        except pa.ArrowInvalid:
            return []
        if any(pa.types.is_integer(each.type) and each.null_count for each in table.columns):
            return []
        return [table[names[column]] for column in wanted]

    def _is_regular(self, start: int, end: int) -> bool:
        """Whether the text is free of all that `rows` skips or mends, but for empty rows."""
        data = self.table.data
        edges = data[start : start + 2000] + b"\n" + data[max(start, end - 2000) : end]
        if any(map(RULE.fullmatch, edges.decode(errors="ignore").split("\n"))):
            return False
        mark = self.delimiter
        signs = [*(f"\n{each}" for each in COMMENT_MARKS), f'{mark} "', f'" {mark}', '" \n', "\n "]
        if mark == " ":
            signs += ["  ", " \n", "\t"]
        if self.header and self.after:
            signs.append("\n" + self.table.line(self.after))
        return not any(self._holds(sign, start, end) for sign in signs)

    def _holds(self, sign: str, start: int, end: int) -> bool:
        """Whether the lines from `start` to `end` have the sign, counting the break before them."""
        data, wanted = self.table.data, sign.encode()
        if wanted.startswith(b"\n") and data.startswith(wanted[1:], start):
            return True
        # Looking for one byte is far quicker than looking for several, so that comes first.
        has_each_byte = all(self.table.last_place(byte) >= start - 1 for byte in wanted)
        return has_each_byte and data.find(wanted, start, end) >= 0


def _may_have_gaps(column: pa.ChunkedArray) -> bool:
    if column.type == pa.string():
        return pc.min(pc.binary_length(column)).as_py() == 0
    return column.null_count > 0
