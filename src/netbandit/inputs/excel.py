"""Reads the sheets of an Excel workbook, through openpyxl or xlrd."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.inputs.source import Source
from netbandit.inputs.text_numbers import cell_text
from netbandit.inputs.text_table import TextTable

_OTHER_ZIPS = {
    "content.xml": "an OpenDocument file",
    "xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "an Apple Numbers file",
}


def read_sheets(source: Source) -> list[TextTable]:
    """Those that hold anything."""
    tables = []
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            for name, rows in (_xlsx if source.content.startswith(b"PK") else _xls)(source):
                tables.append(TextTable.of_cells(source, map(_texts, rows)))
                tables[-1].name = name
    except InputError:
        raise
    except Exception as error:  # these libraries raise whatever their parsers meet
        raise source.error(f"is a damaged workbook or archive ({error}); save it as CSV") from None
    return [table for table in tables if table.data.strip(b',\n"')] or tables[:1]


def _texts(row: Any) -> list[str]:
    cells = list(map(cell_text, row))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _xlsx(source: Source) -> Iterator[tuple[str, Any]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        names = archive.namelist()
        require_at_most(
            "bytes", 4 * sum(each.file_size for each in archive.infolist()), source.path
        )
    if "xl/workbook.xml" not in names:
        kinds = (kind for name, kind in _OTHER_ZIPS.items() if name in names)
        raise source.not_read(next(kinds, "a zip archive"))
    for sheet in openpyxl.load_workbook(
        io.BytesIO(source.content), True, data_only=True
    ).worksheets:
        sheet.reset_dimensions()  # the declared size is often wrong
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls(source: Source) -> Iterator[tuple[str, Any]]:
    import pandas as pd

    sheets = pd.read_excel(
        io.BytesIO(source.content), sheet_name=None, header=None, dtype=object, na_filter=False
    )
    for name, sheet in sheets.items():
        yield name, sheet.itertuples(index=False)
