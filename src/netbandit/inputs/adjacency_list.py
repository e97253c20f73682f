"""Read a survey form: a table with one person in each row, and those whom they name."""

import re
from collections import Counter
from itertools import compress

import numpy as np

from netbandit.arrays import Flags
from netbandit.inputs.delimited import split_text
from netbandit.inputs.layout import Layout
from netbandit.inputs.links import Links
from netbandit.inputs.people import people_of
from netbandit.inputs.source import Source, quoted
from netbandit.inputs.table import COMMENT_MARKS, Column, Table
from netbandit.inputs.ties import in_relation

_PERSON_AND_COLON = re.compile(r'[^:,;|"\t]+:( .*)?')


def split_at_colons(source: Source) -> Table | None:
    """Return the file's table if every line is like `Ann: Bo, Cy` or `Ann: Bo Cy`, else None."""
    text = source.content
    if source.container or b":" not in text[:5000]:
        return None
    lines = filter(None, map(str.strip, text.decode().splitlines()))
    if not all(
        _PERSON_AND_COLON.fullmatch(line) or line.startswith(COMMENT_MARKS) for line in lines
    ):
        return None
    spaced = re.search(rb"(?m)^[^#%/:\n]*[^\s:] +[^\s:][^:\n]*:", text)
    mark = next(
        (separator for separator in ";," if separator.encode() in text), "," if spaced else " "
    )
    return split_text(source, re.sub(rb"(?m)^([^:\n]+):", rb"\1" + mark.encode(), text), mark)


def read_adjacency_list(layout: Layout, with_values: bool) -> Links:
    """Link each row's person to those whom the row names.

    If the layout has no `targets`, every cell after the person's own names somebody.
    """
    table = layout.table
    if with_values:
        raise table.source.error("is an adjacency list, which holds no effects; list them by pair")
    rows = list(table.rows())
    lines = []
    sources = []
    targets = []
    owners = [row.cell(layout.source).removesuffix(":").strip() for row in rows]
    spare = {table.name(k): [row.cell(k) for row in rows] for k in layout.spare_columns()}
    is_wanted = np.broadcast_to(_rows_to_read(table, owners, spare), len(rows))
    for row, owner in compress(zip(rows, owners, strict=True), is_wanted):
        if layout.targets and table.names and any(row.cells[table.width :]):
            raise table.error(
                row.line, f"has {len(row.cells)} cells, but the header has {table.width}"
            )
        cells = map(row.cell, layout.targets) if layout.targets else row.cells[layout.source + 1 :]
        for name in list(filter(None, cells)) or [""]:
            lines.append(row.line)
            sources.append(owner)
            targets.append(name)
    ends = Column.of(sources, lines), Column.of(targets, lines)
    people = people_of(table, *ends, survey=bool(table.names))
    ones = np.ones(len(people.rows))
    links = Links.from_list(table.source, people.labels, people.starts, people.ends, ones)
    return links.using(*map(table.name, layout.used)) if layout.targets else links


def _rows_to_read(table: Table, owners: list[str], spare: dict[str, list[str]]) -> Flags | bool:
    """Return the rows that --relation asks for, or True for all.

    A form has one row a person, so a warning says if there are more. Those may be several classes,
    waves or questions.
    """
    if table.source.relation is not None:
        return in_relation(table.source, spare)
    if twice := [owner for owner, count in Counter(owners).items() if count > 1]:
        distinguishing = [
            heading
            for heading, cells in spare.items()
            if len({*zip(owners, cells, strict=True)}) == len(owners)
        ]
        cause = f"{quoted(twice, 3)} answer more than once, and each is read as one person"
        if name := min(distinguishing, key=lambda name: len(set(spare[name])), default=None):
            parts = quoted(dict.fromkeys(spare[name]))
            cause += (
                f"; the column {name!r} tells those rows apart ({parts}). "
                "If ids start again in each, make them unique, or keep one with --relation NAME"
            )
        table.source.warn(cause)
    return True
