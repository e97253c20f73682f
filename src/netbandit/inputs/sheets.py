"""Read the sheets of an Excel workbook, or a Stata data set, as tables."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.inputs.numbers import COULD_BE_THOUSANDS
from netbandit.inputs.source import Source
from netbandit.inputs.table import COMMENT_MARKS, Block, Row, Table

Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]  # each one's name and rows
_FORMULA_TAG = re.compile(rb"<(\w+:)?f[ />]")
_UNSAVED = object()  # stands for a formula without a saved value
_OTHER_ZIPS = {
    "content.xml": "an OpenDocument file",
    "xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "an Apple Numbers file",
}


def read_sheets(source: Source) -> list[Table]:
    """Return a table for each sheet that holds anything."""
    read = _stata if source.container == "Stata" else _xlsx if source.content[:2] == b"PK" else _xls
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            tables = [_table(source, name, rows) for name, rows in read(source)]
    except InputError:
        raise
    except Exception as error:  # these libraries raise whatever their parsers meet
        cause = str(error).strip().split("\n")[0]
        raise source.error(
            f"is a damaged {source.container} file ({cause}); save it as CSV"
        ) from None
    return [table for table in tables if table.blocks or table.comments] or tables[:1]


def _table(source: Source, name: str, values: Iterable[Iterable[Any]]) -> Table:
    """Turn one sheet's typed values into a table of text."""
    rows = []
    unsaved = []
    for line, row in enumerate(map(tuple, values), 1):
        unsaved += [line for value in row if value is _UNSAVED]
        if cells := _texts(row):
            rows.append(Row(line, cells))
    width = max((len(row.cells) for row in rows), default=0)
    require_at_most("bytes", 10 * width * len(rows), source.path)
    notes = (line for line, cells in rows if len(cells) == 1 and cells[0].startswith(COMMENT_MARKS))
    return Table(source, [Block.of(rows)], sheet=name, unsaved_formulas=unsaved).tidied(notes)


def _texts(row: Iterable[Any]) -> list[str]:
    """Return a row's cells as text, without the empty ones at its end."""
    cells = list(map(_text, row))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text(value: Any) -> str:
    """Return a typed cell as text that reads back the same."""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, float | np.floating):
        text = str(value).removesuffix(".0")
        return text + ("0" if COULD_BE_THOUSANDS.fullmatch(text) else "")
    if value is None or value is _UNSAVED:
        return ""
    return str(value).translate(str.maketrans("\xa0\n\r", "   ")).strip()


def _xlsx(source: Source) -> Sheets:
    """Yield each sheet's name and rows, and refuse a zip that is no Excel workbook."""
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
        require_at_most("bytes", 4 * sum(sizes.values()), source.path)
        if "xl/workbook.xml" not in sizes:
            kinds = (kind for name, kind in _OTHER_ZIPS.items() if name in sizes)
            raise source.not_read(next(kinds, "a zip archive"))
        parts = (archive.read(name) for name in sizes if name.startswith("xl/worksheets/"))
        has_formulas = any(map(_FORMULA_TAG.search, parts))
    sheets = _worksheets(source, saved_values=True)
    if not has_formulas:  # looking for them takes a second pass
        yield from ((sheet.title, sheet.iter_rows(values_only=True)) for sheet in sheets)
        return
    for sheet, as_typed in zip(sheets, _worksheets(source, saved_values=False), strict=True):
        rows = zip(sheet.iter_rows(), as_typed.iter_rows(), strict=True)
        yield sheet.title, (map(_saved_value, *row) for row in rows)


def _worksheets(source: Source, saved_values: bool) -> list[Any]:
    """Open a workbook's sheets, whose cells hold either formulas or those formulas' values."""
    import openpyxl

    file = io.BytesIO(source.content)
    sheets = openpyxl.load_workbook(file, read_only=True, data_only=saved_values).worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # the declared size is often wrong
    return list(sheets)


def _saved_value(cell: Any, as_typed: Any) -> Any:
    """Return the value that was saved for a cell, or a marker if its formula has none."""
    # A formula that gave empty text has no value either, but it has the type of text.
    is_unsaved = as_typed.data_type == "f" and cell.value is None and cell.data_type == "n"
    return _UNSAVED if is_unsaved else cell.value


def _xls(source: Source) -> Sheets:
    import pandas as pd

    file = io.BytesIO(source.content)
    for name, sheet in pd.read_excel(
        file, None, header=None, dtype=object, na_filter=False
    ).items():
        yield name, sheet.itertuples(index=False)


def _stata(source: Source) -> Sheets:
    """Yield the one table, with labels for labelled values, whose numbers differ by column."""
    import pandas as pd

    header = source.content[:200]  # the number of rows follows <N>, or in old files six bytes
    start = header.find(b"<N>") + 3
    big_end_first = b"<byteorder>MSF" in header or header[1] == 1
    rows = header[start : header.find(b"</N>")] if start > 2 else header[6:10]
    require_at_most("rows", int.from_bytes(rows, "big" if big_end_first else "little"), source.path)
    data = pd.read_stata(io.BytesIO(source.content), order_categoricals=False)
    columns = ([None if pd.isna(value) else value for value in data[name].array] for name in data)
    yield "", [data.columns, *zip(*columns, strict=True)]
