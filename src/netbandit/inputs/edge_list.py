"""Read a table with a pair of people in each row, and perhaps whether they are linked."""

import numpy as np

from netbandit.arrays import Flags, Floats
from netbandit.errors import InputError
from netbandit.inputs.layout import Layout
from netbandit.inputs.links import Links
from netbandit.inputs.numbers import far_off_codes, parse_numbers
from netbandit.inputs.people import Ends, people_of
from netbandit.inputs.source import counted, quoted
from netbandit.inputs.table import Column, Table
from netbandit.inputs.ties import are_links, in_relation
from netbandit.inputs.words import are_flags


def read_edge_list(layout: Layout, with_values: bool) -> Links:
    """Return the links that the rows give. With `with_values`, each has its effect."""
    table = layout.table
    source = layout.table.source
    if with_values and layout.value is None:
        cause = "a list of effects needs a column named effect, or a third under --columns"
        raise table.error(max(table.header.line, 1), cause)
    _require_whole_rows(table, layout.used if with_values else layout.used[:2])
    starts, ends, *value = map(table.column, layout.used)
    people = people_of(table, starts, ends, survey=False)
    others = {table.name(k): [row.cell(k) for row in table.rows()] for k in layout.spare_columns()}
    is_unasked = source.relation is None and not with_values
    lists_all_pairs = is_unasked and bool(others or value) and _has_every_pair(people)
    names_ties = source.tie_values is not None
    values: Floats = np.ones(len(people.rows))
    if not lists_all_pairs or len(people.rows) > len(people.labels) ** 2:  # else none are merged
        values *= np.broadcast_to(in_relation(source, others), len(starts.lines))[people.rows]
    if with_values:
        values *= _effects(table, people, *value)
    elif value:
        values *= _linked(table, table.name(layout.used[2]), value[0], people)
    kept = values != 0
    links_all = lists_all_pairs and kept.all() and not names_ties
    if links_all and (others or (parse_numbers(table, *value) != 1).any()):
        raise _all_linked_error(layout, others)
    links = Links.from_list(
        source, people.labels, people.starts[kept], people.ends[kept], values[kept]
    )
    return links.using(*map(table.name, layout.used))


def _require_whole_rows(table: Table, needed: list[int]) -> None:
    """Refuse a row that lacks a needed column, or has cells beyond the header."""
    for line, cells in table.odd_rows():
        if len(cells) <= max(needed):
            what = "a source, a target and an effect" if len(needed) > 2 else "two people"
            raise table.error(line, f"a link needs {what}, but this has {cells}")
        if table.names and any(cells[table.width :]):
            raise table.error(line, f"has {len(cells)} cells, but the header has {table.width}")
        if table.delimiter == " " and not table.names and not cells[-1].endswith("}"):
            raise table.error(
                line,
                f"is ambiguous: it has {len(cells)} cells and others have {table.width}; quote "
                "labels that hold spaces, or give --format adjacency if a row lists several links",
            )


def _all_linked_error(layout: Layout, others: dict[str, list[str]]) -> InputError:
    """Return the error for a table of all pairs, which names the columns that may be its tie."""
    ties = [name for name, cells in others.items() if are_flags(list(filter(None, cells)))]
    ends = ",".join(map(layout.table.name, layout.used[:2]))
    return layout.table.source.error(
        "has a row for every pair, so everybody would be linked to everybody; name the column "
        f"that says who is linked with --columns {ends},{ties[0] if len(ties) == 1 else 'TIE'}"
        + (f", where TIE may be {quoted(ties, 12)}" if len(ties) > 1 else "")
        + ", and if need be its values with --tie-values. If all are linked, save only the "
        "two columns of people"
    )


def _has_every_pair(people: Ends) -> bool:
    size = len(people.labels)
    wanted = size * (size - 1) // 2
    if size <= 3 or len(people.starts) < wanted:
        return False
    low, high = np.sort([people.starts, people.ends], axis=0).astype(np.int64)
    return len(np.unique((low * size + high)[low < high])) == wanted


def _linked(table: Table, name: str, column: Column, people: Ends) -> Flags:
    """Tell for each pair whether the tie column links it, and warn of zeros and blanks."""
    values = parse_numbers(table, column)
    if table.source.tie_values is not None:
        return are_links(table.source, values[people.rows])
    values[np.isin(values, far_off_codes(values))] = np.nan
    values = values[people.rows]
    missing = np.isnan(values)
    zeros = int((values == 0).sum())
    if zeros:
        table.source.warn(
            f"left out {counted(zeros, 'pair')} with zero or false in column {name!r}; "
            "to keep them, name only the two people under --columns"
        )
    # Where some pairs are marked as unlinked, a blank is no evidence of a link.
    if missing.any():
        blanks = counted(missing.sum(), "blank or code", "blanks or codes")
        table.source.warn(
            f"column {name!r} has {blanks} for missing, read as {'no' if zeros else 'a'} link; "
            "--tie-values names the values that mean a link",
            column.lines[people.rows[missing.argmax()]],
        )
    return np.where(missing, not zeros, are_links(table.source, values))


def _effects(table: Table, people: Ends, column: Column) -> Floats:
    """Return each link's effect, and refuse one that is missing, stray or given in two ways."""
    given = parse_numbers(table, column)
    values = given[people.rows]
    lines = column.lines[people.rows]
    if np.isnan(values).any():
        raise table.error(lines[np.isnan(values)][0], "the effect is missing")
    given[people.rows] = given[people.totals] = np.nan
    if not np.isnan(given).all():
        raise table.error(column.lines[~np.isnan(given)][0], "has an effect but no target")
    cells = people.starts * len(people.labels) + people.ends
    _, first, link = np.unique(cells, return_index=True, return_inverse=True)
    conflicts = np.flatnonzero(values != values[first[link]])
    if len(conflicts):
        earlier_line = lines[first[link[conflicts[0]]]]
        raise table.error(lines[conflicts[0]], f"gives line {earlier_line}'s link another effect")
    return values
