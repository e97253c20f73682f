"""Reads a list of links, with or without a header."""

import re
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from netbandit.arrays import Floats
from netbandit.inputs.links import Links
from netbandit.inputs.text_numbers import is_numeral, parse_numbers
from netbandit.inputs.text_table import Row, TextTable, heading, is_comment, split

_THING = "(?:node|vertex|unit|person|people|user|household|hh|member|student|name|label|id)"
_SOURCE = re.compile(
    rf"{_THING}?(source|src|from|ego|sender|origin){_THING}*|{_THING}+[1aiu]{_THING}?|v1"
)
_TARGET = re.compile(
    rf"{_THING}?(target|tgt|dst|dest|destination|to|alter|receiver|recipient|friend|neighbou?r"
    rf"|contact){_THING}*|{_THING}+[2bjv]{_THING}?|v2"
)
_VALUE = re.compile("effect|weight|value")


class Header(NamedTuple):
    row: Row
    delimiter: str
    source: int
    target: int


def find_header(table: TextTable) -> Header | None:
    likely = table.likely_delimiter()
    for row, delimiter in table.candidate_headers():
        names = [heading(cell) for cell in row.cells]
        targets = _matching(_TARGET, names, preferred="target")
        sources = _matching(_SOURCE, names, preferred="source")
        sources = sources or _matching(re.compile(f"{_THING}+"), names)
        if not sources or not targets:
            continue
        following = next(table.rows(delimiter, after=row.line), row)
        # A sentence such as "links from A to B" must not pass for a header,
        in_prose = delimiter == " " or is_comment(table.lines[row.line - 1])
        if in_prose and len(split(table.lines[following.line - 1], likely)) != len(names):
            continue
        # nor a link between people called node1 and node2.
        ends = {row.cells[sources[0]], row.cells[targets[0]]}
        if _SOURCE.fullmatch(names[sources[0]]) and names[sources[0]][-1] in "1a":
            stem = names[sources[0]][:-1]
            if any(heading(cell).startswith(stem) for cell in following.cells[:2]) or any(
                ends & set(each.cells) for each in table.rows(delimiter, after=row.line)
            ):
                continue
        if len(sources) > 1 or len(targets) > 1:
            raise table.error(row.line, "is ambiguous: name just one source and one target column")
        return Header(row, likely if in_prose else delimiter, sources[0], targets[0])
    return None


def read_under_header(table: TextTable, header: Header, with_values: bool) -> Links:
    rows = list(table.rows(header.delimiter, after=header.row.line))
    rows = [row for row in rows if row.cells != header.row.cells]
    width = len(header.row.cells)
    for row in rows:
        if any(row.cells[width:]):
            raise table.error(row.line, f"has {len(row.cells)} cells, but the header has {width}")
    values = _matching(_VALUE, [heading(cell) for cell in header.row.cells], preferred="effect")
    if with_values and not values:
        raise table.error(header.row.line, "a list of effects needs a column named effect")
    columns = [header.source, header.target, *values[:1] * with_values]
    return _links(table, rows, columns, header.delimiter)


def read_without_header(
    table: TextTable, rows: list[Row], delimiter: str, with_values: bool
) -> Links:
    if _starts_with_unknown_header(table, rows):
        rows = rows[1:]
    for row in rows if delimiter == " " else []:
        if len(row.cells) != len(rows[0].cells) and not row.cells[-1].endswith("}"):
            raise table.error(
                row.line,
                f"is ambiguous: it has {len(row.cells)} cells and line {rows[0].line} has "
                f"{len(rows[0].cells)}; quote labels that hold spaces",
            )
    return _links(table, rows, [0, 1, 2] if with_values else [0, 1], delimiter)


def _matching(pattern: re.Pattern[str], names: list[str], preferred: str = "") -> list[int]:
    exact = [index for index, name in enumerate(names) if name and name == preferred]
    return exact or [index for index, name in enumerate(names) if pattern.fullmatch(name)]


def _starts_with_unknown_header(table: TextTable, rows: list[Row]) -> bool:
    first = rows[0].cells[:2]
    others = {cell for row in rows[1:] for cell in row.cells[:2]} - {""}
    if len(first) < 2 or not all(first) or any(map(is_numeral, first)):
        return False
    if not others or others.intersection(first):
        return False
    if all(map(is_numeral, others)) or list(map(heading, first)) in (["u", "v"], ["i", "j"]):
        if len(rows[0].cells) > 2 and heading(rows[0].cells[2]) not in (
            "effect",
            "weight",
            "value",
        ):
            raise table.error(rows[0].line, "is ambiguous: name the link's columns source, target")
        return True
    if set(map(_shape, first)) <= set(map(_shape, others)):
        return False
    raise table.error(
        rows[0].line,
        f"is ambiguous: {first[0]!r} and {first[1]!r} may be column names or two people; "
        "start the file with the header source,target",
    )


def _shape(label: str) -> str:
    letters = "".join("A" if each.isupper() else "a" if each.isalpha() else each for each in label)
    return re.sub("[0-9]+", "9", letters)


def _links(table: TextTable, rows: list[Row], columns: list[int], delimiter: str) -> Links:
    people: dict[str, int] = {}
    ends, listed = [], []
    for row in rows:
        if len(row.cells) <= max(columns):
            needed = "a source, a target and an effect" if len(columns) > 2 else "two people"
            raise table.error(row.line, f"a link needs {needed}, but this has {row.cells}")
        pair = [row.cells[column] for column in columns[:2]]
        if not pair[0]:
            raise table.error(row.line, "the link has no source")
        if not pair[1] and len(columns) > 2 and row.cells[columns[2]]:
            raise table.error(row.line, "has an effect but no target")
        indices = [people.setdefault(label, len(people)) for label in pair if label]
        if len(indices) == 2:  # an empty target lists a person without links
            ends.append(indices)
            listed.append(row)
    if not people:
        raise table.error(len(table.lines), "the file ends before any link")
    for number, line in enumerate(table.lines, start=1):
        if is_comment(line) and split(line, delimiter)[0] in people:
            raise table.error(number, "is ambiguous: a comment or a link; put the label in quotes")
    values: Floats = np.ones(len(ends))
    if len(columns) > 2:
        lines = [row.line for row in listed]
        values = parse_numbers(table, [row.cells[columns[2]] for row in listed], lines, delimiter)
        first_seen: dict[tuple[int, ...], int] = {}
        for index, link in enumerate(ends):
            earlier = first_seen.setdefault(tuple(link), index)
            if np.isnan(values[index]):
                raise table.error(lines[index], "the effect is missing")
            if values[earlier] != values[index]:
                raise table.error(
                    lines[index], f"gives line {lines[earlier]}'s link another effect"
                )
        ends, values = (
            [ends[index] for index in first_seen.values()],
            values[[*first_seen.values()]],
        )
    coordinates = tuple(np.array(ends, dtype=np.int64).reshape(-1, 2).T)
    matrix = coo_array((values, coordinates), shape=(len(people),) * 2)
    return Links.sorted(list(people), matrix, is_list=True)
