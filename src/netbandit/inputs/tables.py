"""The table in a file, be it text, a workbook or a Stata data set."""

from collections.abc import Callable
from contextlib import suppress

from netbandit.errors import InputError
from netbandit.inputs.excel import read_sheets
from netbandit.inputs.source import Source, quoted
from netbandit.inputs.stata import read_stata
from netbandit.inputs.text_table import TextTable


def table_in(source: Source, fits: Callable[[TextTable], object]) -> TextTable:
    """Of several sheets, the first that `fits`, or else the first."""
    if source.container is None:
        return TextTable(source, source.utf8)
    if source.container == "Stata":
        return read_stata(source)
    sheets = read_sheets(source)
    chosen = sheets[0]
    for sheet in reversed(sheets):
        with suppress(InputError):
            chosen = sheet if fits(sheet) else chosen
    if others := [sheet.name for sheet in sheets if sheet is not chosen]:
        source.warn(f"read the sheet {chosen.name!r}, and left out {quoted(others)}")
    return chosen


def container_note(source: Source) -> str:
    """Such as " in Excel"; nothing for UTF-8 text."""
    kind = source.container or {"utf-8": "", "cp1252": "Windows-1252"}.get(
        source.encoding or "utf-8", str(source.encoding).upper()
    )
    return f" in {kind}" if kind else ""
