"""Find the table in a file, be it text, a workbook or a Stata data set."""

from collections.abc import Callable
from contextlib import suppress

from netbandit.errors import InputError
from netbandit.inputs.delimited import split_samples, split_whole_file
from netbandit.inputs.sheets import read_sheets
from netbandit.inputs.source import Source, counted, quoted
from netbandit.inputs.table import Table


def table_in(source: Source, fits: Callable[[Table], object]) -> Table:
    """Return the first sheet, or splitting of a text, that `fits`, or else the very first."""
    if source.container is None:
        return split_whole_file(_first_that(fits, split_samples(source)))
    sheets = read_sheets(source)
    chosen = _first_that(fits, sheets)
    if others := [table.sheet for table in sheets if table is not chosen]:
        source.warn(f"read the sheet {chosen.sheet!r}, and left out {quoted(others)}")
    if lines := chosen.unsaved_formulas:
        source.warn_of_unread_cells(
            f"{counted(len(lines), 'formula has', 'formulas have')} no saved value, and such cells "
            "are read as empty; open the workbook in a spreadsheet program, and save it again",
            lines[0],
        )
    return chosen


def _first_that(fits: Callable[[Table], object], tables: list[Table]) -> Table:
    for table in tables:
        with suppress(InputError):
            if fits(table):
                return table
    return tables[0]
