"""Which columns of a list hold what, when no header says so: those that name the same people."""

import re
from collections import Counter
from itertools import combinations, islice, pairwise

from netbandit.errors import InputError
from netbandit.inputs.columns import Body
from netbandit.inputs.layout import (
    SAMPLE_ROWS,
    Layout,
    are_flags,
    are_values,
    body_under,
    cells_in,
    value_column,
)
from netbandit.inputs.people import number_of
from netbandit.inputs.source import listed
from netbandit.inputs.text_numbers import CODES, is_numeral
from netbandit.inputs.text_table import Row, TextTable, heading

# What programs write over columns that have no names: V1, X0, Column 2, or just 0, 1, 2.
AUTOMATIC_NAME = re.compile("(v|x|var|col|column|unnamed)?[0-9]+")


def body_of(table: TextTable, rows: list[Row], told: bool = False) -> Body:
    """`rows` are the first ones after any title. If `told`, a doubtful header is a link."""
    first, delimiter = rows[0], table.likely_delimiter
    if _is_header(table, first, rows[1:], told):
        return body_under(table, first, delimiter)
    plain = [row for row in rows if not row.cells[-1].endswith("}")] or rows
    width = len(plain[0].cells) if delimiter == " " else max(len(row.cells) for row in rows)
    return Body(table, delimiter, first.line - 1, [], max(width, 2))


def layout_by_content(body: Body, format: str | None) -> Layout:
    rows = list(islice(body.rows(), SAMPLE_ROWS))
    width = max((len(row.cells) for row in rows), default=0)
    used = [
        column
        for column in range(width)
        if any(any(row.cells[column : column + 1]) for row in rows)
    ]
    if len(used) > 2 and _is_row_number(body, rows, used):
        used = used[1:]
    source = used[0] if used else 0
    target, *others = used[1:] or [source + 1]
    if format == "adjacency":
        return Layout(body, source, [])
    if others and not any(row.cells[-1].endswith("}") for row in rows):
        if format is None and (survey := _as_survey(body, rows, used)):
            return survey
        if format is None and (moved := _other_ends(body, rows, used)):
            return moved
        if body.names and not AUTOMATIC_NAME.fullmatch(heading(body.name(others[0]))):
            return _under_unknown_names(body, rows, used, format)
        if are_values(cells_in(rows, others[0])):
            _warn_if_first_is_no_end(body, rows, used)
            return Layout(body, source, [target], others[0])
    return Layout(body, source, [target])


def _is_header(table: TextTable, first: Row, rows: list[Row], told: bool) -> bool:
    names = [cell for cell in first.cells if cell]
    below = {cell for row in rows for cell in row.cells} - {""}
    ends = {cell for row in rows for cell in row.cells[:2]} - {""}
    headings = list(map(heading, names))
    if len(names) < 2 or not below or first.cells[-1].endswith("}"):
        return False
    if names == [str(number) for number in range(len(names))]:  # pandas' own, or a link?
        return (not first.cells[0] and bool(rows[0].cells[0])) or not any(map(is_numeral, ends))
    people = {cell.removesuffix(":") for cell in below}
    if any(is_numeral(name) or name.removesuffix(":") in people for name in names):
        return False
    if any(name.endswith("?") and " " in name for name in names):  # a survey's question
        return True
    automatic = all(map(AUTOMATIC_NAME.fullmatch, headings)) and headings[0][-1] in "01"
    if automatic and not any(
        AUTOMATIC_NAME.fullmatch(heading(each)) and not is_numeral(each) for each in ends
    ):
        return True
    numbers_below = [are_values(cells_in(rows, column)) for column in range(len(first.cells))]
    if (
        any(numbers_below[2:])
        or all(map(is_numeral, ends))
        or headings[:2] in (["u", "v"], ["i", "j"])
    ):
        return True
    if sum(name[-1].isdigit() for name in names) > 1 and not any(
        each[-1].isdigit() for each in below
    ):
        return True  # such as choice1, choice2
    doubt = f"{listed(names[:2])} may be column names or two people"
    if told or set(map(_shape, names[:2])) <= set(map(_shape, ends)):
        table.source.warn(
            f"{doubt}, and are read as people; if not, give --columns {','.join(names[:2])}",
            first.line,
        )
        return False
    raise table.error(
        first.line,
        f"is ambiguous: {doubt}; give --columns {','.join(names[:2])} or --columns 1,2",
    )


def _shape(label: str) -> str:
    letters = "".join("A" if each.isupper() else "a" if each.isalpha() else each for each in label)
    return re.sub("[0-9]+", "9", letters)


def _is_row_number(body: Body, rows: list[Row], used: list[int]) -> bool:
    if body.names and heading(body.names[used[0]]) in ("", "index", "unnamed0"):
        return True
    counted = cells_in(rows, used[0]) in (
        [str(k + start) for k in range(len(rows))] for start in (0, 1)
    )
    return counted and not any(are_values(cells_in(rows, column)) for column in used[1:3])


def _warn_if_first_is_no_end(body: Body, rows: list[Row], used: list[int]) -> None:
    """A village's or a row's number before each pair looks like a list with weights."""
    first, second, third = (cells_in(rows, column) for column in used[:3])
    counts = first == [str(k + 1) for k in range(len(rows))]
    if (counts or len(set(first)) == 1) and set(second) & set(third) and not are_flags(third):
        body.table.source.warn(
            f"column {used[2] + 1} is read as a weight; if column {used[0] + 1} only numbers the "
            f"rows or the village, give --columns {used[1] + 1},{used[2] + 1}"
        )


def _people(rows: list[Row], column: int) -> list[str]:
    cells = (cell.removesuffix(".0").removesuffix(":") for cell in cells_in(rows, column))
    return [
        cell
        for cell in cells
        if number_of(cell) not in CODES or 0 < int(cell.partition(".")[0]) < len(rows)
    ]


def _as_survey(body: Body, rows: list[Row], used: list[int]) -> Layout | None:
    """A row for each person, who names others that mostly have rows too."""
    if len(set(cells_in(rows, used[0]))) < len(rows):
        return None
    rows = list(body.rows())
    egos = set(_people(rows, used[0]))
    named = {column: _people(rows, column) for column in used[1:]}
    columns = [
        k for k, cells in named.items() if 2 * sum(map(egos.__contains__, cells)) > len(cells)
    ]
    if body.names:
        columns = [k for k in columns if len(egos) < 3 or not are_flags(named[k])]
    elif not (
        set(used[1:3]) <= set(columns)
        or (used[1] in columns and len(used) > 3 and _is_ragged(rows))
    ):
        return None
    lists = [
        [row.cells[k] for k in (used[0], *columns) if k < len(row.cells) and row.cells[k] in egos]
        for row in rows
    ]
    if len(columns) < 2 or 10 * sum(len(set(each)) < len(each) for each in lists) > len(rows):
        return None  # people seldom name themselves, or one friend twice
    numeric, lengths = are_values(named[used[2]]), {sum(map(bool, row.cells)) for row in rows}
    stems = {heading(body.name(column)).rstrip("0123456789") for column in columns}
    if (
        not numeric
        or (len(lengths) > 1 and max(lengths) > 3)
        or (len(stems) == 1 and stems.isdisjoint(["", "v", "x"]))
    ):
        return Layout(body, used[0], columns if body.names else [])
    if len(lengths) > 1 or len(used) > 3:
        raise _ambiguous(
            body,
            rows,
            "pairs with further columns, or a person and those they name; "
            "give --format edges or --format adjacency",
        )
    body.table.source.warn(
        "column 3 is read as a weight; if it names a person too, give --format adjacency"
    )
    return None


def _is_ragged(rows: list[Row]) -> bool:
    return len({sum(map(bool, row.cells)) for row in rows}) > 2


def _other_ends(body: Body, rows: list[Row], used: list[int]) -> Layout | None:
    """If the first two columns share nobody while two others do, the ends are not the first two."""
    people = {column: set(cells_in(rows, column)) for column in used[:6]}
    if people[used[0]] & people[used[1]]:
        return None
    ends = [column for column in people if not are_flags(list(people[column]))]
    shared = [pair for pair in combinations(ends, 2) if people[pair[0]] & people[pair[1]]]
    worded = [pair for pair in shared if not are_values(list(people[pair[1]]))]
    repeats = Counter(cells_in(rows, used[1])).most_common(1)
    is_relation = repeats and repeats[0][1] > 1 and not are_values(list(people[used[1]]))
    if shared == [(used[0], used[2])] and len(used) == 3 and is_relation:  # Ann knows Bo
        return Layout(body, used[0], [used[2]])
    in_order = all(a < b for a, b in pairwise(number_of(c) or 0 for c in cells_in(rows, used[0])))
    if worded or (in_order and shared == [(used[1], used[2])]):
        spaces = "; or names hold spaces, and need quotes" * (body.delimiter == " ")
        first, second = ((column + 1) for column in (worded or shared)[0])
        raise _ambiguous(
            body,
            rows,
            f"the two people may be in columns {used[0] + 1},{used[1] + 1} or "
            f"{first},{second}; choose with --columns{spaces}",
        )
    return None


def _under_unknown_names(
    body: Body, rows: list[Row], used: list[int], format: str | None
) -> Layout:
    source, target, *others = used
    value = value_column(body, rows, source, target, others)
    # A pair's number or its village may come first, and push an end into a later column.
    people = {*cells_in(rows, source), *cells_in(rows, target)}
    before_value = (cells_in(rows, k) for k in others if value is not None and k < value)
    shifted = any(people.intersection(cells) and not are_flags(cells) for cells in before_value)
    if (value is None and format is None) or shifted:
        ends = f"{body.name(source)},{body.name(target)}"
        cause = f"any two of {listed(map(body.name, used))} may be a link's ends"
        raise body.table.error(body.after, f"is ambiguous: {cause}; choose, as in --columns {ends}")
    return Layout(body, source, [target], value)


def _ambiguous(body: Body, rows: list[Row], readings: str) -> InputError:
    return body.table.error(rows[0].line, f"is ambiguous: {readings}")
