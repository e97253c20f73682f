"""Reads whole columns of a table: by pyarrow if the text is large and regular, else row by row."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from netbandit.arrays import Integers
from netbandit.inputs.text_table import COMMENT_MARKS, Row, TextTable

_LARGE_BYTES = 100_000
_ROWS_AT_ONCE = 50_000


class Coded(NamedTuple):
    """A column as its distinct texts, and each row's index into them."""

    codes: Integers
    texts: list[str]

    @classmethod
    def of(cls, column: pa.ChunkedArray) -> "Coded":
        if not len(column):
            return cls(np.empty(0, dtype=np.int32), [])
        encoded = pc.dictionary_encode(column).unify_dictionaries()
        places: dict[str, int] = {}
        found = encoded.chunk(0).dictionary.to_pylist()
        trimmed = np.array(
            [places.setdefault(text.strip(), len(places)) for text in found], np.int32
        )
        codes: Any = np.concatenate([np.from_dlpack(chunk.indices) for chunk in encoded.chunks])
        return cls(codes if len(places) == len(found) else trimmed[codes], list(places))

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

    def columns(self, wanted: list[int], fit: Callable[[Row], list[str]]) -> list[pa.ChunkedArray]:
        """`fit` pads or refuses a row of another width."""
        if len(self.table.data) > _LARGE_BYTES and (fast := self._by_pyarrow(wanted)):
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

    def _by_pyarrow(self, wanted: list[int]) -> list[pa.ChunkedArray] | None:
        data, start, end = self.table.data, 0, len(self.table.data)
        for _ in range(self.after):
            start = data.index(b"\n", start) + 1
        while end > start and data[end - 1 : end] in f"\n{self.delimiter}".encode():
            end -= 1
        end = data.find(b"\n", end) if b"\n" in data[end:] else len(data)  # without empty last rows
        if not self._is_regular(max(start - 1, 0), end):
            return None
        names = [str(column) for column in range(self.width)]
        used = list(dict.fromkeys(names[column] for column in wanted))
        try:
            table = csv.read_csv(
                pa.py_buffer(data)[start:end],
                csv.ReadOptions(column_names=names, use_threads=False, block_size=2**22),
                csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=b'"' in data),
                csv.ConvertOptions(
                    column_types=dict.fromkeys(used, pa.string()), include_columns=used,
                    check_utf8=False,
                ),
            )  # fmt: skip
        except pa.ArrowInvalid:
            return None
        return [table[names[column]] for column in wanted]

    def _is_regular(self, start: int, end: int) -> bool:
        """Whether the text is free of all that `rows` skips or mends."""
        data, mark = self.table.data, self.delimiter
        signs = {each[0]: [f"\n{each}"] for each in COMMENT_MARKS}
        signs['"'] = [f'{mark} "', f'" {mark}', '" \n']
        signs[" "] = ["\n ", *(["  ", " \n"] if mark == " " else [])]
        signs["\t"] = ["\t"] * (mark == " ")
        signs[mark] = [*signs.get(mark, []), "\n" + mark * max(1, self.width - 1)]
        if self.header and self.after:
            signs["\n"] = ["\n" + self.table.line(self.after)]
        # Looking for one byte is far quicker than looking for several, so that comes first.
        return not data.startswith(tuple(map(str.encode, COMMENT_MARKS)), start) and not any(
            data.find(sign.encode(), start, end) >= 0
            for needed, longer in signs.items()
            if data.find(needed.encode(), start, end) >= 0
            for sign in longer
        )
