"""Splits delimited text into rows, whatever program saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple, Self

import numpy as np

from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.inputs.source import Source

# Rarest first: a semicolon file may hold commas, but seldom the other way round.
DELIMITERS = ("\t", ";", ",", "|", " ")
COMMENT_MARKS = ("#", "%", "//")
_LINES_TO_INSPECT = 200
# A line drawn under a header, as in Markdown or a database's output.
RULE = re.compile(r"[\s|+:,;]*[-=]{3}[-=\s|+:,;]*")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class TextTable:
    def __init__(self, source: Source, data: bytes, delimiters: Sequence[str] = DELIMITERS) -> None:
        self.source, self.data, self.delimiters = source, data, delimiters
        self.name = ""  # of its sheet, in a workbook
        self.last_place = cache(data.rfind)  # of a byte; each search may cross the whole file
        self.line_count = _count_breaks(data) + (not data.endswith(b"\n"))
        require_at_most("rows", self.line_count - 1, source.path)

    @classmethod
    def of_cells(cls, source: Source, rows: Iterable[Sequence[str]]) -> Self:
        """Sheets and data sets take the same path as text, a row for a line."""
        cells = [[cell.replace("\n", " ").replace("\r", " ") for cell in row] for row in rows]
        width, text = max(map(len, cells), default=0), io.StringIO()
        require_at_most("bytes", 10 * width * len(cells), source.path)
        for row in cells:
            quoting = (
                csv.QUOTE_ALL if row and is_comment(row[0]) and any(row[1:]) else csv.QUOTE_MINIMAL
            )
            writer = csv.writer(text, lineterminator="\n", quoting=quoting)  # type: ignore[arg-type]
            writer.writerow([*row, *[""] * (width - len(row))])
        return cls(source, text.getvalue().encode(), delimiters=[","])

    def error(self, line: int, cause: str) -> InputError:
        return self.source.error(cause, line)

    def lines(self, after: int = 0) -> Iterator[tuple[int, str]]:
        for number, line in islice(enumerate(io.BytesIO(self.data), start=1), after, None):
            yield number, line.decode().rstrip("\n")

    def comments(self) -> Iterator[tuple[int, str]]:
        if any(self.last_place(ord(mark[0])) >= 0 for mark in COMMENT_MARKS):
            line, position = 1, 0
            for match in re.finditer(rb"^[ \t]*(?:#|%|//).*", self.data, re.MULTILINE):
                line += self.data.count(b"\n", position, match.start())
                position = match.start()
                yield line, match[0].decode()

    @cached_property
    def likely_delimiter(self) -> str:
        """The one that splits most of the last lines, where no title can be."""
        if len(self.delimiters) == 1:
            return self.delimiters[0]
        tail = self.data[-(2**20) :].decode(errors="ignore").rsplit("\n", 2 * _LINES_TO_INSPECT)
        sample = [line for line in tail if not (_is_blank(line) or is_comment(line))]
        sample = sample[-_LINES_TO_INSPECT:]
        counts = {each: sum(len(split(line, each)) > 1 for line in sample) for each in DELIMITERS}
        marks = [each for each, count in counts.items() if 2 * count >= len(sample) and each != " "]
        return max(marks, key=counts.__getitem__) if marks else " "

    def candidate_headers(self) -> Iterator[tuple[Row, str]]:
        """Each early line under each delimiter. Comments come last: some tools mark headers so."""
        early = islice(self.lines(), _LINES_TO_INSPECT)
        for number, line in sorted(early, key=lambda each: is_comment(each[1])):
            if number > 10 and len(line) > 2000:  # a row of a large matrix
                continue
            for delimiter in self.delimiters:
                cells = split(line.lstrip("#% ") if is_comment(line) else line, delimiter)
                if len(cells) > 1:
                    yield Row(number, cells), delimiter

    def line(self, number: int) -> str:
        return next(self.lines(after=number - 1))[1]

    def rows(
        self, delimiter: str, after: int = 0, is_data: Callable[[str], bool] = lambda line: False
    ) -> Iterator[Row]:
        """Trimmed cells of each row that is not blank, a rule or, unless `is_data`, a comment."""
        start = 0

        def wanted_lines() -> Iterator[str]:
            nonlocal start
            for number, line in self.lines(after):
                if not _is_blank(line) and (not is_comment(line) or is_data(line)):
                    start = start or number
                    yield _prepared(line, delimiter) + "\n"

        reader = csv.reader(wanted_lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                row, start = Row(start, [cell.strip() for cell in cells]), 0
                if any(row.cells):
                    yield row
        except csv.Error:
            raise self.error(start, "a quotation mark is not closed, or text follows it") from None


def _is_blank(line: str) -> bool:
    return not line.strip() or RULE.fullmatch(line) is not None


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(COMMENT_MARKS)


def split(line: str, delimiter: str) -> list[str]:
    try:
        reader = csv.reader(
            [_prepared(line, delimiter)], delimiter=delimiter, skipinitialspace=True
        )
        return [cell.strip() for cell in next(reader, [])]
    except csv.Error:
        return []


def category(text: str) -> str:
    """The name of an arm, a group or a relation, without what typing it may change."""
    plain = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return plain.removesuffix(".0").removesuffix(".")


def heading(cell: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", cell.casefold())


def natural_order(label: str) -> tuple[list[str | int], str]:
    """Sorts 2 before 10, and gives labels an order that no file's layout affects."""
    parts = re.split(r"([0-9]{1,18})", label.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], label


def _prepared(line: str, delimiter: str) -> str:
    if delimiter == " ":
        return line.replace("\t", " ").strip()
    return re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', line) if '" ' in line else line


def _count_breaks(data: bytes) -> int:
    """Four times as fast as `bytes.count`."""
    codes, step = np.frombuffer(data, np.uint8), 2**18
    return sum(int(np.count_nonzero(codes[k : k + step] == 10)) for k in range(0, len(data), step))
