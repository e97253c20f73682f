"""The first rows of a table, without the titles and margins that people put around it."""

from collections import Counter

from netbandit.errors import InputError
from netbandit.inputs.layout import SAMPLE_ROWS, layout_by_header
from netbandit.inputs.source import quoted
from netbandit.inputs.text_numbers import is_numeral
from netbandit.inputs.text_table import Row, TextTable, heading


def first_rows(table: TextTable) -> tuple[list[Row], list[Row]]:
    """The titles, and enough rows after them to hold a whole matrix."""
    rows = []
    try:
        for row in table.rows(table.likely_delimiter):
            rows.append(row)
            if len(rows) > max(SAMPLE_ROWS, 2 * len(row.cells) + 20):
                break
    except InputError:
        if not layout_by_header(table):  # the header's own delimiter may suit the quotes
            raise
    starts = (index for index in range(min(len(rows), 50)) if not _is_title(table, rows[index:]))
    start = next(starts, 0)
    return rows[:start], rows[start:]


def _is_title(table: TextTable, rows: list[Row]) -> bool:
    """Whether the first row is words that stand apart from the table below."""
    words, below = [cell for cell in rows[0].cells if cell], rows[1:]
    if is_numeral(words[0].removesuffix(":")) or any(words[0] in row.cells for row in below):
        return False
    if table.likely_delimiter != " ":
        return len(words) == 1 and (bool(rows[0].cells[0]) or not any(r.cells[0] for r in below))
    # Split at spaces, a title has any number of cells. R's header lacks only its corner.
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    from_r = len(words) == width - 1 and table.line(rows[0].line).startswith('"')
    names_people = len(words) > 1 and any(words[1] == row.cells[0] for row in below)
    return len(words) != width and not (from_r or names_people or words[-1].endswith("}"))


def warn_of_titles(table: TextTable, titles: list[Row]) -> None:
    if titles:
        text = " ".join(filter(None, titles[0].cells))
        table.source.warn(f"left out {quoted([text])} as a title", titles[0].line)


def without_margins(rows: list[Row]) -> list[Row]:
    """Spreadsheets export the empty columns beside a table."""
    if len(rows) == len(rows[0].cells) and not any("0" in row.cells for row in rows):
        return rows  # blanks may stand for zeros, and an empty column for a person
    used = [
        k
        for k in range(max(len(row.cells) for row in rows))
        if any(any(r.cells[k : k + 1]) for r in rows)
    ]
    return [Row(row.line, row.cells[used[0] : max(used[-1], used[0] + 1) + 1]) for row in rows]


def has_numbered_columns(rows: list[Row]) -> bool:
    """id1, id2, id3 or friend1, friend2, friend3 may head a matrix instead of naming people."""
    if not rows or len(rows[0].cells) < 3:
        return False
    corner, *names = map(heading, rows[0].cells)
    stems = {name.rstrip("0123456789") for name in names}
    if len(stems) > 1 or not all(name[-1:].isdigit() for name in names):
        return False
    only_flags = all(cell in ("0", "1", "", "NA") for row in rows[1:] for cell in row.cells[1:])
    return corner.rstrip("0123456789") in stems or (only_flags and len(rows) == len(names) + 1)
