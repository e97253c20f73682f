"""Reads a table with one person in each row, and those whom they name: a survey form."""

import re

import numpy as np

from netbandit.inputs.columns import Body, Coded, text_column
from netbandit.inputs.layout import Layout
from netbandit.inputs.links import Links
from netbandit.inputs.people import people_of
from netbandit.inputs.text_table import TextTable, is_comment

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
    lines, sources, targets = [], [], []
    for line, cells in body.rows():
        if layout.targets and body.names and any(cells[body.width :]):
            raise table.error(line, f"has {len(cells)} cells, but the header has {body.width}")
        columns = layout.targets or range(layout.source + 1, len(cells))
        named = [cells[column] for column in columns if column < len(cells) and cells[column]]
        own = cells[layout.source] if layout.source < len(cells) else ""
        for name in named or [""]:
            lines.append(line)
            sources.append(own.removesuffix(":").strip())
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
