"""Reads a table with one person in each row, and those whom they name: a survey form."""

import re
from collections import Counter
from itertools import compress

import numpy as np

from netbandit.arrays import Flags
from netbandit.inputs.columns import Body, Coded, text_column
from netbandit.inputs.layout import Layout
from netbandit.inputs.links import Links
from netbandit.inputs.people import people_of
from netbandit.inputs.source import quoted
from netbandit.inputs.text_table import TextTable, is_comment
from netbandit.inputs.ties import in_relation

_PERSON_AND_COLON = re.compile(r'[^:,;|"\t]+:( .*)?')


def split_at_colons(table: TextTable) -> Body | None:
    """The table's cells, if every line is like `Ann: Bo, Cy` or `Ann: Bo Cy`."""
    lines = (line for _, line in table.lines() if line.strip() and not is_comment(line))
    if not table.data.count(b":", 0, 5000) or not all(map(_PERSON_AND_COLON.fullmatch, lines)):
        return None
    spaced = re.search(rb"(?m)^[^#%/:\n]*[^\s:] +[^\s:][^:\n]*:", table.data)
    mark = next((each for each in ";," if each.encode() in table.data), "," if spaced else " ")
    data = re.sub(rb"(?m)^([^:\n]+):", rb"\1" + mark.encode(), table.data)
    return Body(TextTable(table.source, data, [mark]), mark, 0, [], 2)


def read_adjacency_list(layout: Layout, with_values: bool) -> Links:
    """Without `targets`, every cell after the person's own names somebody."""
    body, table = layout.body, layout.body.table
    if with_values:
        raise table.source.error("is an adjacency list, which holds no effects; list them by pair")
    rows, lines, sources, targets = list(body.rows()), [], [], []
    owners = [row.cell(layout.source).removesuffix(":").strip() for row in rows]
    spare = {body.name(k): [row.cell(k) for row in rows] for k in layout.spare_columns()}
    chosen = np.broadcast_to(_respondents(table, owners, spare), len(rows))
    for (line, cells), own in compress(zip(rows, owners, strict=True), chosen):
        if layout.targets and body.names and any(cells[body.width :]):
            raise table.error(line, f"has {len(cells)} cells, but the header has {body.width}")
        columns = layout.targets or range(layout.source + 1, len(cells))
        named = [cells[column] for column in columns if column < len(cells) and cells[column]]
        for name in named or [""]:
            lines.append(line)
            sources.append(own)
            targets.append(name)
    if not lines:
        raise table.error(table.line_count, "the file ends before any link")
    ends = (Coded.of(text_column(texts)) for texts in (sources, targets))
    people = people_of(table, next(ends), next(ends), lines.__getitem__, survey=bool(body.names))
    ones = np.ones(len(people.rows))
    links = Links.from_list(table.source, people.labels, people.starts, people.ends, ones)
    return (
        links.using(*map(body.name, [layout.source, *layout.targets])) if layout.targets else links
    )


def _respondents(table: TextTable, owners: list[str], spare: dict[str, list[str]]) -> Flags | bool:
    """A form has one row a person. More mean several classes, waves or questions."""
    if table.source.relation is not None:
        return in_relation(table.source, spare)
    if twice := [own for own, count in Counter(owners).items() if count > 1]:
        apart = [
            k
            for k, cells in spare.items()
            if len({*zip(owners, cells, strict=True)}) == len(owners)
        ]
        cause = f"{quoted(twice, 3)} answer more than once, and each is read as one person"
        if name := min(apart, key=lambda name: len(set(spare[name])), default=None):
            parts = quoted(dict.fromkeys(spare[name]))
            cause += (
                f"; the column {name!r} tells those rows apart ({parts}). "
                "If ids start again in each, make them unique, or keep one with --relation NAME"
            )
        table.source.warn(cause)
    return True
