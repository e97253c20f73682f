"""Which columns of a list hold what, when no header says so: those that name the same people."""

import re
from itertools import combinations, islice, pairwise

from netbandit.errors import InputError
from netbandit.inputs.columns import Body
from netbandit.inputs.layout import (
    CHOOSE,
    SAMPLE_ROWS,
    Layout,
    are_flags,
    are_values,
    body_under,
    cells_in,
    names_the_ends,
    stem,
    value_column,
)
from netbandit.inputs.people import number_of
from netbandit.inputs.source import quoted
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
    used = [column for column in range(width) if any(row.cell(column) for row in rows)]
    if len(used) > 2 and _is_row_number(body, rows, used):
        used = used[1:]
    source = used[0] if used else 0
    target, *others = used[1:] or [source + 1]
    if format == "adjacency":
        return Layout(body, source, [])
    if not others or any(row.cells[-1].endswith("}") for row in rows):
        return Layout(body, source, [target])
    if format is None and (survey := _as_survey(body, rows, used)):
        return survey
    source, target = _only_ends(body, rows, used)
    others = [column for column in used if column not in (source, target)]
    if body.names and not AUTOMATIC_NAME.fullmatch(heading(body.name(used[2]))):
        value = value_column(body, rows, source, target, others)
        if value is None and format is None and target == used[1]:
            names = quoted(map(body.name, used), 12)
            raise _ambiguous(body, rows, f"any of {names} may hold people; {CHOOSE}[,TARGET...]")
        return Layout(body, source, [target], value)
    return Layout(
        body, source, [target], others[0] if are_values(cells_in(rows, others[0])) else None
    )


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
    if (told and names_the_ends(names)) or any(k.endswith("?") and " " in k for k in names):
        return True  # the latter is a survey's question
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
    doubt = f"{quoted(names[:2])} may be column names or two people"
    if told or set(map(_shape, names[:2])) <= set(map(_shape, ends)):
        table.source.warn(
            f"{doubt}, and are read as people; if not, give their names under --columns",
            first.line,
        )
        return False
    raise table.error(
        first.line,
        f"is ambiguous: {doubt}; if names, give those of the two people under --columns; "
        "if people, give their columns' numbers",
    )


def _shape(label: str) -> str:
    letters = "".join("A" if each.isupper() else "a" if each.isalpha() else each for each in label)
    return re.sub("[0-9]+", "9", letters)


def _is_row_number(body: Body, rows: list[Row], used: list[int]) -> bool:
    if body.names and heading(body.names[used[0]]) in ("", "index", "unnamed0"):
        return True
    return _counts(rows, used[0]) and not any(are_values(cells_in(rows, k)) for k in used[1:3])


def _counts(rows: list[Row], column: int) -> bool:
    return cells_in(rows, column) in (
        [str(k + start) for k in range(len(rows))] for start in (0, 1)
    )


def _people(rows: list[Row], column: int) -> list[str]:
    cells = (cell.removesuffix(":") for cell in cells_in(rows, column))
    numbered = ((cell, number_of(cell)) for cell in cells)
    return [
        cell if number is None else str(number)
        for cell, number in numbered
        if number not in CODES or 0 < (number or 0) < len(rows)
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
    # Among numbers, an age or a month passes for an id. Numbered questions are surer.
    numeric, stems = are_values(named[used[2]]), [stem(body.name(k)) for k in used]
    asked = [
        k
        for k in columns
        if stems.count(name := stem(body.name(k))) > 1 and name not in ("", "v", "x")
    ]
    columns = asked if numeric and asked else columns
    lists = [[row.cell(k) for k in (used[0], *columns) if row.cell(k) in egos] for row in rows]
    if len(columns) < 2 or 10 * sum(len(set(each)) < len(each) for each in lists) > len(rows):
        return None  # people seldom name themselves, or one friend twice
    lengths = {sum(map(bool, row.cells)) for row in rows}
    if asked or not numeric or (len(lengths) > 1 and max(lengths) > 3):
        return Layout(body, used[0], columns if body.names else [])
    if len(lengths) > 1 or len(used) > 3:
        readings = "pairs with further columns, or a person and those they name"
        flags = "--columns with the pair's two, such as 1,2 or 2,3, or --format adjacency"
        raise _ambiguous(body, rows, f"{readings}; give {flags}")
    return None


def _is_ragged(rows: list[Row]) -> bool:
    return len({sum(map(bool, row.cells)) for row in rows}) > 2


def _only_ends(body: Body, rows: list[Row], used: list[int]) -> tuple[int, int]:
    """The first two columns, unless two others look as much like a link's ends: they share their
    people, and seldom pair one with themselves. Then it says so, or refuses."""
    people = {column: set(_people(rows, column)) for column in used[:6]}
    first = (used[0], used[1])

    def overlap(pair: tuple[int, int]) -> float:
        one, other = (people[column] for column in pair)
        return len(one & other) / max(len(one | other), 1)

    def loops(pair: tuple[int, int]) -> int:
        return sum(row.cell(pair[0]) == row.cell(pair[1]) != "" for row in rows)

    rivals = [
        pair
        for pair in combinations(people, 2)
        if pair != first
        and overlap(pair)
        and not any(are_flags(list(people[k])) for k in pair)
        and (pair in pairwise(used) or not are_values(list(people[pair[1]])))
    ]
    rival = max(rivals, key=overlap, default=(used[1], used[2]))
    is_verb = len(people[used[1]]) < len(rows) and not are_values(list(people[used[1]]))
    if rivals == [(used[0], used[2])] and len(used) == 3 and is_verb and not overlap(first):
        return rival  # Ann knows Bo
    numbers = (f"--columns {a + 1},{b + 1}" for a, b in (first, rival))
    choices = " or ".join(numbers) + ", or --format adjacency if a row names several"
    if body.names:
        choices = f"those of {quoted(map(body.name, used), 12)} as --columns SOURCE,TARGET[,...]"
    spaces = "; names that hold spaces need quotes" if body.delimiter == " " else ""
    if (
        rivals
        and loops(rival) <= loops(first)
        and (
            overlap(rival) > max(2 * overlap(first), 0.4)
            or (loops(rival) < loops(first) and overlap(rival) > 0.8 * overlap(first))
        )
    ):
        raise _ambiguous(body, rows, f"which columns hold the people? Give {choices}{spaces}")
    pairs = {(row.cell(first[0]), row.cell(first[1])) for row in rows}
    repeats = len(pairs) < len({tuple(map(row.cell, used[:3])) for row in rows})
    third_is_ids = all(map(str.isdecimal, people[used[2]])) and not are_flags([*people[used[2]]])
    numbers_rows = _counts(rows, used[0]) or (
        repeats and len(people[used[0]]) < len(people[used[1]])
    )
    if (rivals and 2 * overlap(rival) >= overlap(first)) or (numbers_rows and third_is_ids):
        body.table.source.warn(
            f"took the first two columns for the people; to be sure, give {choices}"
        )
    return first


def _ambiguous(body: Body, rows: list[Row], readings: str) -> InputError:
    return body.table.error(rows[0].line, f"is ambiguous: {readings}")
