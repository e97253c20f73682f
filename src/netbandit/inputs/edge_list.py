"""Reads a table with a pair of people in each row, and perhaps whether they are linked."""

from functools import partial

import numpy as np
import pyarrow as pa

from netbandit.arrays import Flags, Floats
from netbandit.inputs.columns import Body, Coded
from netbandit.inputs.layout import Layout, are_flags
from netbandit.inputs.links import Links
from netbandit.inputs.people import Ends, people_of
from netbandit.inputs.source import counted, quoted
from netbandit.inputs.text_numbers import far_off_codes, parse_numbers
from netbandit.inputs.text_table import Row
from netbandit.inputs.ties import are_links, in_relation


def read_edge_list(layout: Layout, with_values: bool) -> Links:
    body, table = layout.body, layout.body.table
    if with_values and layout.value is None:
        cause = "a list of effects needs a column named effect, or a third under --columns"
        raise table.error(max(body.after, 1), cause)
    wanted = [layout.source, *layout.targets, *([] if layout.value is None else [layout.value])]
    fit = partial(_fitted, body, wanted, with_values)
    source, target, *value = body.columns(wanted, fit)
    if not len(source):
        raise table.error(table.line_count, "the file ends before any link")
    people = people_of(table, Coded.of(source), Coded.of(target), body.line_of, survey=False)
    spare = layout.spare_columns()
    cells = zip(spare, body.columns(spare, fit) if spare else [], strict=True)
    others = {body.name(k): each.to_pylist() for k, each in cells}
    lists_all_pairs = bool(others or value) and not with_values and _has_every_pair(people)
    unasked, names_ties = table.source.relation is None, table.source.tie_values is not None
    once_each = len(people.starts) <= len(people.labels) ** 2  # so no rows are merged
    chosen = (
        True if lists_all_pairs and unasked and once_each else in_relation(table.source, others)
    )
    values: Floats = np.broadcast_to(chosen, len(source))[people.rows].astype(float)
    if with_values:
        values *= _effects(body, people, *value)
    elif value:
        values *= _linked(body, body.name(wanted[2]), value[0], people)
    kept = values != 0
    says_all_are_linked = names_ties or (bool(value) and not others and _all_yes(body, *value))
    if lists_all_pairs and kept.all() and unasked and not says_all_are_linked:
        ties = [name for name, each in others.items() if are_flags(list(filter(None, each)))]
        ends = ",".join(map(body.name, wanted[:2]))
        raise table.source.error(
            "has a row for every pair, so everybody would be linked to everybody; name the column "
            f"that says who is linked with --columns {ends},{ties[0] if len(ties) == 1 else 'TIE'}"
            + (f", where TIE may be {quoted(ties, 12)}" if len(ties) > 1 else "")
            + ", and if need be its values with --tie-values. If all are linked, save only the "
            "two columns of people"
        )
    links = Links.from_list(
        table.source, people.labels, people.starts[kept], people.ends[kept], values[kept]
    )
    return links.using(*map(body.name, wanted))


def _all_yes(body: Body, column: pa.ChunkedArray) -> bool:
    return bool((parse_numbers(body.table, column, body.line_of, body.delimiter) == 1).all())


def _has_every_pair(people: Ends) -> bool:
    size = len(people.labels)
    wanted = size * (size - 1) // 2
    if size <= 3 or len(people.starts) < wanted:
        return False
    low, high = np.sort([people.starts, people.ends], axis=0).astype(np.int64)
    return len(np.unique((low * size + high)[low < high])) == wanted


def _fitted(body: Body, wanted: list[int], with_values: bool, row: Row) -> list[str]:
    count, error = len(row.cells), partial(body.table.error, row.line)
    if count <= max(wanted if with_values else wanted[:2]):
        needed = "a source, a target and an effect" if with_values else "two people"
        raise error(f"a link needs {needed}, but this has {row.cells}")
    if body.names and any(row.cells[body.width :]):
        raise error(f"has {count} cells, but the header has {body.width}")
    if body.delimiter == " " and not body.names and not row.cells[-1].endswith("}"):
        raise error(
            f"is ambiguous: it has {count} cells and others have {body.width}; quote labels that "
            "hold spaces, or give --format adjacency if a row lists a person's links"
        )
    return row.cells + [""] * (body.width - count)


def _linked(body: Body, name: str, column: pa.ChunkedArray, people: Ends) -> Flags:
    table = body.table
    values = parse_numbers(table, column, body.line_of, body.delimiter)
    if table.source.tie_values is not None:
        return are_links(table.source, values[people.rows])
    values[np.isin(values, far_off_codes(values))] = np.nan
    values = values[people.rows]
    missing, zeros = np.isnan(values), int((values == 0).sum())
    if zeros:
        table.source.warn(
            f"left out {counted(zeros, 'pair')} with zero or false in column {name!r}; "
            "to keep them, name only the two people under --columns"
        )
    # Where some pairs are marked as unlinked, a blank is no evidence of a link.
    if missing.any():
        reading = "no link" if zeros else "a link"
        line = body.line_of(people.rows[missing.argmax()])
        blanks = counted(missing.sum(), "blank or code", "blanks or codes")
        table.source.warn(
            f"column {name!r} has {blanks} for missing, read as "
            f"{reading}; --tie-values names the values that mean a link",
            line,
        )
    return np.where(missing, not zeros, are_links(table.source, values))


def _effects(body: Body, people: Ends, column: pa.ChunkedArray) -> Floats:
    table, rows = body.table, people.rows
    given = parse_numbers(table, column, body.line_of, body.delimiter)
    values = given[rows]
    for index in np.flatnonzero(np.isnan(values))[:1]:
        raise table.error(body.line_of(rows[index]), "the effect is missing")
    given[rows] = given[people.totals] = np.nan
    for row in np.flatnonzero(~np.isnan(given))[:1]:
        raise table.error(body.line_of(row), "has an effect but no target")
    cells = people.starts * len(people.labels) + people.ends
    _, first, link = np.unique(cells, return_index=True, return_inverse=True)
    for index in np.flatnonzero(values != values[first[link]])[:1]:
        earlier = body.line_of(rows[first[link[index]]])
        raise table.error(body.line_of(rows[index]), f"gives line {earlier}'s link another effect")
    return values
