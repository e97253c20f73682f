"""Work out which columns of a list hold what when no header says so, and refuse any doubt."""

import re
from itertools import combinations

from netbandit.errors import InputError
from netbandit.inputs.layout import Layout, names_the_ends, stem, value_column
from netbandit.inputs.numbers import CODES, are_values, is_numeral
from netbandit.inputs.source import quoted
from netbandit.inputs.table import Row, Table
from netbandit.inputs.words import are_flags, heading, is_count, is_missing, number_of

# What programs write over columns that have no names: V1, X0, Column 2, or just 0, 1, 2.
_AUTOMATIC_NAME = re.compile("(v|x|var|col|column|unnamed)?[0-9]+")


def body_of(table: Table, has_flags: bool) -> Table:
    """Return the table below its header, if its first row is one.

    `has_flags` says that the user gave --columns or --format. A doubtful row is then a link.
    """
    first = table.sample[0]
    if _is_header(table, has_flags):
        return table.under(first)
    plain = [row for row in table.sample if not _ends_in_attributes(row)] or [first]
    lengths = [len(row.cells) for row in (plain[:1] if table.delimiter == " " else table.sample)]
    return table.from_line(first.line, width=max(*lengths, 2))


def _ends_in_attributes(row: Row) -> bool:
    """Tell whether the row ends in a dictionary, as NetworkX writes an edge."""
    return row.cells[-1].endswith("}")


def _is_header(table: Table, has_flags: bool) -> bool:
    """Tell whether the first row names the columns, and refuse if that cannot be told."""
    first, *rows = table.sample
    names = [cell for cell in first.cells if cell]
    below = {cell.removesuffix(":") for row in rows for cell in row.cells} - {""}
    ends = {cell for row in rows for cell in row.cells[:2]} - {""}
    if len(names) < 2 or not below or _ends_in_attributes(first):
        return False
    if names == list(map(str, range(len(names)))):  # pandas' own, or a link?
        has_index = not first.cells[0] and bool(rows[0].cells[0])
        return has_index or not any(map(is_numeral, ends))
    if any(is_numeral(name) or name.removesuffix(":") in below for name in names):
        return False
    further = ([row.cell(k) for row in rows] for k in range(2, len(first.cells)))
    over_numbers = all(map(is_numeral, ends)) or any(map(are_values, further))
    if over_numbers or _read_like_names(names, ends) or (has_flags and names_the_ends(names)):
        return True
    doubt = f"{quoted(names[:2])} may be column names or two people"
    if not has_flags and not set(map(_letter_pattern, names[:2])) <= set(
        map(_letter_pattern, ends)
    ):
        raise table.error(
            first.line,
            f"is ambiguous: {doubt}; if names, give those of the two people under --columns; "
            "if people, give their columns' numbers",
        )
    way = "if not, give their names under --columns"
    table.source.warn(f"{doubt}, and are read as people; {way}", first.line)
    return False


def _read_like_names(names: list[str], people: set[str]) -> bool:
    """Tell whether the cells are typical names of columns.

    Those are a survey's question, u and v, and numbered words unlike the people's, such as V1 or
    choice2.
    """
    headings = list(map(heading, names))
    if headings[:2] in (["u", "v"], ["i", "j"]) or any(k.endswith("?") and " " in k for k in names):
        return True
    if all(map(_AUTOMATIC_NAME.fullmatch, headings)) and headings[0][-1] in "01":
        return not any(_AUTOMATIC_NAME.fullmatch(heading(k)) and not is_numeral(k) for k in people)
    is_numbered = sum(name[-1].isdigit() for name in names) > 1
    return is_numbered and not any(label[-1].isdigit() for label in people)


def _letter_pattern(label: str) -> str:
    """Reduce a label to its kinds of characters, so that Ann12 becomes Aaa9."""
    letters = "".join("A" if char.isupper() else "a" if char.isalpha() else char for char in label)
    return re.sub("[0-9]+", "9", letters)


def layout_by_content(table: Table, format: str | None) -> Layout:
    """Choose the columns of the people by what their cells hold."""
    width = max((len(row.cells) for row in table.sample), default=0)
    used = [k for k in range(width) if any(row.cell(k) for row in table.sample)] or [0]
    if len(used) > 2 and _numbers_the_rows(table, used):
        used = used[1:]
    source, target, *others = used if len(used) > 1 else [used[0], used[0] + 1]
    if format == "adjacency":
        return Layout(table, source, [])
    if not others or any(map(_ends_in_attributes, table.sample)):
        return Layout(table, source, [target])
    if format is None and (survey := _as_survey(table, used)):
        return survey
    first, *rivals = _shared_people(table, used).values()
    if rivals and first <= 2 * max(rivals):
        if format != "edges" or first < max(rivals):
            raise _ambiguity_error(table, used)
        table.source.warn("took the first two columns for the people; --columns 2,3 takes others")
    if not table.names or _AUTOMATIC_NAME.fullmatch(heading(table.name(others[0]))):
        return Layout(
            table, source, [target], others[0] if are_values(table.filled(others[0])) else None
        )
    value = value_column(table, source, target, others)
    if value is None and format is None:
        raise _ambiguity_error(table, used)
    return Layout(table, source, [target], value)


def _numbers_the_rows(table: Table, used: list[int]) -> bool:
    """Tell whether the first used column is only a row index."""
    if table.names and heading(table.names[used[0]]) in ("", "index", "unnamed0"):
        return True
    first = [row.cell(used[0]) for row in table.sample]
    before_names = not any(are_values(table.filled(k)) for k in used[1:3])
    return first[0].isdecimal() and is_count(first) and before_names


def _people(rows: list[Row], column: int) -> list[str]:
    """Return a column's labels, without blanks and codes for nobody, and with 7.0 as 7."""
    cells = [row.cell(column).removesuffix(":") for row in rows if not is_missing(row.cell(column))]
    return [
        cell if number is None else str(number)
        for cell, number in zip(cells, map(number_of, cells), strict=True)
        if number not in CODES or 0 < (number or 0) < len(rows)
    ]


def _as_survey(table: Table, used: list[int]) -> Layout | None:
    """Return a survey's layout, if each row's person names others who mostly have rows too."""
    ego_column = used[0]
    if len(set(table.filled(ego_column))) < len(table.sample):
        return None
    rows = list(table.rows())
    egos = set(_people(rows, ego_column))
    named = {k: _people(rows, k) for k in used[1:]}
    columns = [k for k in named if 2 * sum(label in egos for label in named[k]) > len(named[k])]
    if table.names:
        columns = [k for k in columns if len(egos) < 3 or not are_flags(named[k])]
    if len(columns) < 2:
        return None

    # Among numbers, an age or a month passes for an id. Numbered questions are surer.
    is_numeric = are_values(named[used[2]])
    asked = _numbered_questions(table, used, columns)
    if is_numeric and asked:
        columns = asked
    if len(columns) < 2 or _often_repeats_people(rows, [ego_column, *columns], egos):
        return None
    lengths = {sum(map(bool, row.cells)) for row in rows}
    is_sure = bool(asked) or not is_numeric or (len(lengths) > 1 and max(lengths) > 3)
    if not is_sure or not (table.names or columns[:2] == used[1:3]):
        raise _ambiguity_error(table, used)
    return Layout(table, ego_column, columns if table.names else [])


def _numbered_questions(table: Table, used: list[int], candidates: list[int]) -> list[int]:
    """Return the candidates that share a stem with another column, as friend1 and friend2 do."""
    stems = [stem(table.name(k)) for k in used]
    questions = {name for name in stems if stems.count(name) > 1} - {"", "v", "x"}
    return [k for k in candidates if stem(table.name(k)) in questions]


def _often_repeats_people(rows: list[Row], columns: list[int], people: set[str]) -> bool:
    """Tell whether over a tenth of the rows name somebody twice, which surveys seldom do."""
    lists = [[row.cell(k) for k in columns if row.cell(k) in people] for row in rows]
    return 10 * sum(len(set(names)) < len(names) for names in lists) > len(rows)


def _shared_people(table: Table, used: list[int]) -> dict[tuple[int, int], float]:
    """Return, for each two columns that may be a link's ends, the share of people in both."""
    people = {k: set(_people(table.sample, k)) for k in used[:6]}
    by_number = any(are_values(list(people[k])) for k in used[:2])

    def may_be_people(cells: set[str]) -> bool:
        are_ids = by_number and all(map(str.isdecimal, cells))
        return not are_flags(list(cells)) and (are_ids or not are_values(list(cells)))

    def overlap(one: int, other: int) -> float:
        return len(people[one] & people[other]) / max(len(people[one] | people[other]), 1)

    candidates = [*used[:2], *(k for k in used[2:6] if may_be_people(people[k]))]
    return {pair: overlap(*pair) for pair in combinations(candidates, 2)}


def _ambiguity_error(table: Table, used: list[int]) -> InputError:
    """Return the error for unclear columns, which suggests the likeliest pairs."""
    among = f" ({quoted(map(table.name, used), 12)})" if table.names else ""
    spaces = "; names that hold spaces need quotes" if table.delimiter == " " else ""
    shares = _shared_people(table, used)
    likely = [pair for pair in shares if 2 * shares[pair] >= max(shares.values())]
    flags = " or ".join(f"--columns {one + 1},{other + 1}" for one, other in likely[:4])
    return table.error(
        table.sample[0].line,
        f"is ambiguous: which of its columns{among} hold the people? For pairs, give their columns "
        f"and then any tie, such as {flags}. If a row has a person and all "
        f"whom they name, give those columns, or --format adjacency{spaces}",
    )
