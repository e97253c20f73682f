"""Find the titles and empty columns that people put around a table."""

from collections import Counter

from netbandit.inputs.numbers import is_numeral
from netbandit.inputs.table import Row, Table

_MOST_TITLES = 50


def titles_of(table: Table) -> list[Row]:
    """Return the rows of titles that stand above the table."""
    rows = table.sample
    starts = (k for k in range(min(len(rows), _MOST_TITLES)) if not _is_title(table, rows[k:]))
    return rows[: next(starts, 0)]


def _is_title(table: Table, rows: list[Row]) -> bool:
    """Tell whether the first row is words that stand apart from the table below."""
    words = [cell for cell in rows[0].cells if cell]
    below = rows[1:]
    if is_numeral(words[0].removesuffix(":")) or any(words[0] in row.cells for row in below):
        return False
    if table.delimiter != " ":
        is_corner = not rows[0].cells[0] and any(row.cells[0] for row in below)
        return len(words) == 1 and not is_corner
    # Split at spaces, a title has any number of cells. R's header lacks only its corner.
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    from_r = len(words) == width - 1 and table.source.quotes(words[0])
    names_people = len(words) > 1 and any(words[1] == row.cells[0] for row in below)
    return len(words) != width and not (from_r or names_people or words[-1].endswith("}"))


def without_margins(rows: list[Row]) -> list[Row]:
    """Cut off the empty columns that spreadsheets export beside a table."""
    if len(rows) == len(rows[0].cells) and not any("0" in row.cells for row in rows):
        return rows  # blanks may stand for zeros, and an empty column for a person
    width = max(len(row.cells) for row in rows)
    used = [k for k in range(width) if any(row.cell(k) for row in rows)]
    return [Row(row.line, row.cells[used[0] : max(used[-1], used[0] + 1) + 1]) for row in rows]
