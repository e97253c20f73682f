"""Splits a delimited text file into rows, whatever program saved it."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from netbandit.basics.files import read_bytes
from netbandit.errors import InputError
from netbandit.inputs.decoding import decode

# Rarest first: a semicolon file may hold commas, but seldom the other way round.
DELIMITERS = ("\t", ";", ",", "|", " ")
COMMENT_MARKS = ("#", "%", "//")
_LINES_TO_INSPECT = 200


class Row(NamedTuple):
    line: int
    cells: list[str]


class TextTable:
    def __init__(self, path: str | Path) -> None:
        self.path = path
        self.text = unicodedata.normalize("NFC", decode(read_bytes(path), path))
        self.lines = self.text.replace("\xa0", " ").split("\n")

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")

    def likely_delimiter(self) -> str:
        """The first that splits at least half of the last lines, where no title can be."""
        sample = [line for line in self.lines if line.strip() and not is_comment(line)]
        sample = sample[-_LINES_TO_INSPECT:]
        counts = {each: sum(len(split(line, each)) > 1 for line in sample) for each in DELIMITERS}
        common = [each for each, count in counts.items() if 2 * count >= len(sample)]
        marks = [each for each in common if each != " "]
        return max(marks, key=counts.__getitem__) if marks else " "

    def candidate_headers(self) -> Iterator[tuple[Row, str]]:
        """Each early line under each delimiter. Comments come last: some tools mark headers so."""
        early = list(enumerate(self.lines[:_LINES_TO_INSPECT], start=1))
        for number, line in sorted(early, key=lambda each: is_comment(each[1])):
            for delimiter in DELIMITERS:
                cells = split(line.lstrip("#% ") if is_comment(line) else line, delimiter)
                if len(cells) > 1:
                    yield Row(number, cells), delimiter

    def rows(
        self, delimiter: str, after: int = 0, is_data: Callable[[str], bool] = lambda line: False
    ) -> Iterator[Row]:
        """Trimmed cells of each row that is not blank or, unless `is_data`, a comment."""
        start = 0

        def wanted_lines() -> Iterator[str]:
            nonlocal start
            for number in range(after + 1, len(self.lines) + 1):
                line = self.lines[number - 1]
                if line.strip() and (not is_comment(line) or is_data(line)):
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
