"""Reads the history of a live experiment: who was treated in each round, and what followed."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbandit.arrays import Flags, Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.field.history_cells import number_types, treatments_of, units_of
from netbandit.field.history_layout import HELD_BACK, ROLES, HistoryLayout, find_layout, is_advice
from netbandit.field.rounds import rounds_of
from netbandit.inputs.columns import Body, Coded
from netbandit.inputs.people import TOTAL
from netbandit.inputs.source import Source, as_names, as_numbers, counted, quoted
from netbandit.inputs.tables import container_note, table_in
from netbandit.inputs.text_numbers import far_off_codes, parse_numbers
from netbandit.inputs.text_table import Row, TextTable, heading, is_comment, split
from netbandit.networks.network import Network

_MOST_CODES = 3
_ABSENT = "give --absent untreated, if those who were absent were not treated"


class _Fields(NamedTuple):
    labels: list[str]
    actions: Floats  # rounds by people, +1 or -1
    outcomes: Floats  # NaN where missing
    rounds: Sequence[str] = ()
    format: str = "empty"
    columns: Sequence[str] = ()  # those that were used


class History(_Fields):
    # No field of the tuple, which programs may unpack. None if the file has no such column.
    held_back: Flags | None = None


def empty_history(network: Network) -> History:
    nothing = np.empty((0, network.size))
    return History([str(label) for label in network.labels], nothing, nothing)


def read_history(
    path: str | Path,
    network: Network,
    *,
    columns: str | Sequence[str] | Mapping[str, str] | None = None,
    encoding: str | None = None,
    missing: str | float | Sequence[float] | None = None,
    absent: str | None = None,
    treated_value: str | None = None,
) -> History:
    """`columns` names the round, unit, treatment and outcome, if the header does not.

    `missing` has the numbers that stand for no outcome, or is "none". With `absent="untreated"`,
    a unit without a row in some round was not treated then. `treated_value` names the treated arm.
    """
    codes = as_numbers(missing, "--missing")
    if absent is not None and absent.lower() != "untreated":
        raise InputError(f"--absent: can only be untreated, not {absent!r}")
    told = (
        [f"{k}={v}" for k, v in columns.items()]
        if isinstance(columns, Mapping)
        else as_names(columns)
    )
    source = Source(path, encoding)
    table = table_in(source, fits=partial(find_layout, told=told))
    if all(is_comment(line) or not line.strip() for _, line in table.lines()):
        return empty_history(network)
    layout = find_layout(table, told)
    body = layout.body
    others = {k: name for k, name in enumerate(body.names) if name and k not in layout.used}
    if unused := [name for name in others.values() if not is_advice(name)]:
        source.warn(f"left out the column{'s' if len(unused) > 1 else ''} {quoted(unused, 12)}")
    _sort_out_comments(layout, network)
    held_at = [k for k, name in others.items() if heading(name) == HELD_BACK][:1]
    cells, line_of = _wide_cells(layout) if layout.pairs else _long_cells(layout, network, held_at)
    people, is_text = Coded.of(cells["unit"]), cells["unit"].type == pa.string()
    if is_text and len(captions := _caption_rows(table, cells, people, line_of, network)):
        cells, line_of = _without(captions, cells, line_of)
        people = Coded.of(cells["unit"])
    if not len(cells.pop("unit")):
        return empty_history(network)
    units, labels = units_of(table, people, network, line_of)
    actions = treatments_of(table, Coded.of(cells.pop("treated")), line_of, treated_value)
    named = Coded.of(cells.pop("round"))
    if "" in named.texts:
        raise table.error(line_of(named.first_row(named.texts.index(""))), "the round is missing")
    rounds, names = rounds_of(source, named, units, network.size)
    values = parse_numbers(table, cells.pop("outcome"), line_of, body.delimiter)
    pa.default_memory_pool().release_unused()
    _blank_out_codes(source, values, codes, line_of)
    for row in np.flatnonzero((actions == 0) & ~(np.isnan(values) & bool(absent)))[:1]:
        way = "write it in" if np.isfinite(values[row]) else f"write it in, or {_ABSENT}"
        raise table.error(line_of(row), f"the treatment is missing; {way}")
    require_at_most("rows", len(names) * network.size, f"{path}: with every unit in every round")
    cell_of = np.ravel_multi_index((rounds, units), (len(names), network.size))
    _require_each_cell_once(layout, cell_of, line_of, names, labels, bool(absent))
    played, outcomes = (np.full((len(names), network.size), fill) for fill in (-1.0, np.nan))
    played.ravel()[cell_of], outcomes.ravel()[cell_of] = np.where(actions > 0, 1, -1), values
    form = ("wide table" if layout.pairs else "long table") + container_note(source)
    history = History(labels, played, outcomes, names, form, [body.name(k) for k in layout.used])
    if HELD_BACK in cells:
        history.held_back = np.zeros(played.shape, dtype=bool)
        marks = treatments_of(table, Coded.of(cells[HELD_BACK]), line_of, None, "held_back")
        history.held_back.ravel()[cell_of] = marks > 0
    return history


def _blank_out_codes(
    source: Source, values: Floats, told: list[float] | None, line_of: Callable[[int], int]
) -> None:
    """Unasked, only a far-off negative code is dropped. A positive one may well be real."""
    if told is None:
        _refuse_codes_among_flags(source, values, line_of)
    for code in far_off_codes(values) if told is None else []:
        rows = np.flatnonzero(values == code)
        if code < 0:
            values[rows] = np.nan
        reading = (
            "is read as a code for missing; --missing none keeps it"
            if code < 0
            else f"is kept as an outcome; if it is a code for missing, give --missing {code:.0f}"
        )
        found = f"{code:.0f}, in {counted(len(rows), 'row')}, lies far from all other values"
        source.warn(f"{found} and {reading}", line_of(int(rows[0])))
    if told:
        values[np.isin(values, told)] = np.nan


def _refuse_codes_among_flags(
    source: Source, values: Floats, line_of: Callable[[int], int]
) -> None:
    """Such as a 9 among zeros and ones. With a 2, or with many values, they are counts."""
    odd = np.flatnonzero((values != 0) & (values != 1) & ~np.isnan(values))
    if not 0 < len(odd) < np.count_nonzero(~np.isnan(values)) / 2 or not (values == 1).any():
        return
    found = np.unique(values[odd])
    codes = [code for code in found if code > 0 or code not in far_off_codes(values)]
    are_codes = len(found) <= _MOST_CODES and not (found % 1).any() and np.abs(found).min() > 2
    if codes and are_codes:
        listed = ",".join(f"{code:.0f}" for code in found)
        raise source.error(
            f"the outcomes are 0 and 1, but for {listed} in {counted(len(odd), 'row')}; if that "
            f"stands for missing, give --missing {listed}, and if it is real, --missing none",
            line_of(int(odd[0])),
        )


def _sort_out_comments(layout: HistoryLayout, network: Network) -> None:
    """A line that starts with # is a row if it starts with a unit, or all rounds start so."""
    body, unit_at = layout.body, layout.columns.get("unit", 0)
    labels: set[str] = set()
    rows = {}
    for line, text in body.table.comments():
        labels = labels or {str(label).casefold() for label in network.labels}
        cells = split(text, body.delimiter)
        if (
            line > body.after
            and len(cells) > max(unit_at, 2)
            and cells[unit_at].casefold() in labels
        ):
            rows[text] = line
    if rows and (unit_at == 0 or next(body.rows(), None) is None):
        body.is_data = rows.__contains__
    elif rows:
        body.table.source.warn(
            f"left out {counted(len(rows), 'row')} marked as a comment", min(rows.values())
        )


Cells = tuple[dict[str, pa.ChunkedArray], Callable[[int], int]]


def _caption_rows(
    table: TextTable,
    cells: dict[str, pa.ChunkedArray],
    people: Coded,
    line_of: Callable[[int], int],
    network: Network,
) -> Integers:
    """Rows of totals, and a row of measuring units under the header."""
    nobody = [
        code
        for code, text in enumerate(people.texts)
        if not text or (TOTAL.fullmatch(text) and text not in network.labels)
    ]
    rows = np.flatnonzero(np.isin(people.codes, nobody))
    for row in rows.tolist():
        unit, when, outcome = (
            (cells[k][row].cast(pa.string()).as_py() or "").strip()
            for k in ("unit", "round", "outcome")
        )
        is_caption = not row and not any(map(str.isdigit, when + outcome))
        if not (unit or TOTAL.fullmatch(when) or is_caption):
            raise table.error(line_of(row), "the unit is missing")
    if len(rows):
        cause = f"left out {counted(len(rows), 'row')} of totals or captions"
        table.source.warn(cause, line_of(int(rows[0])))
    return rows


def _without(
    rows: Integers, cells: dict[str, pa.ChunkedArray], line_of: Callable[[int], int]
) -> Cells:
    kept = np.delete(np.arange(len(cells["unit"])), rows)
    return {k: column.take(kept) for k, column in cells.items()}, lambda k: line_of(kept[k])


def _long_cells(layout: HistoryLayout, network: Network, held_at: list[int]) -> Cells:
    body, outcome_at = layout.body, layout.columns["outcome"]
    spill = [
        k
        for k in [outcome_at + 1]
        if k < body.width and k not in [*layout.used, *held_at] and body.delimiter == ","
    ]
    fit, types = partial(_fitted, body, outcome_at), number_types(layout, network)
    columns = body.columns([*layout.used, *spill, *held_at], fit, types)
    if spill and body.ragged:
        split_number = pc.and_(
            pc.match_substring_regex(columns[3], r"^\D?-?\d{1,3}$"),
            pc.match_substring_regex(columns[4], r"^\d{3}(\.\d+)?$"),
        )
        if (row := pc.index(split_number, True).as_py()) >= 0:
            raise body.table.error(
                body.line_of(row),
                f"is ambiguous: the cells {columns[3][row]} and {columns[4][row]} may be a number "
                "with a thousands mark, since rows differ in length; quote such numbers",
            )
    held = {HELD_BACK: columns[-1]} if held_at else {}
    return dict(zip(ROLES, columns, strict=False)) | held, body.line_of


def _wide_cells(layout: HistoryLayout) -> Cells:
    """The long form, one pair of columns after another."""
    body, (role,) = layout.body, layout.columns
    own, *rest = body.columns(layout.used, partial(_fitted, body, body.width - 1))
    # A form may have columns for rounds that are yet to come.
    pairs = {
        suffix: pair
        for suffix, *pair in zip(layout.pairs, rest[::2], rest[1::2], strict=True)
        if any(pc.any(pc.not_equal(column, "")).as_py() for column in pair)
    }
    if empty := [suffix for suffix in layout.pairs if suffix not in pairs]:
        body.table.source.warn(f"left out the empty columns for {quoted(empty)}")
    parts = {
        role: [own for _ in pairs],
        "round" if role == "unit" else "unit": [
            pa.chunked_array([pa.repeat(k, len(own))]) for k in pairs
        ],
        "treated": [pair[0] for pair in pairs.values()],
        "outcome": [pair[1] for pair in pairs.values()],
    }
    cells = {
        name: pa.chunked_array(
            [chunk for column in columns for chunk in column.chunks], pa.string()
        )
        for name, columns in parts.items()
    }
    return cells, lambda index: body.line_of(index % len(own))


def _fitted(body: Body, outcome_at: int, row: Row) -> list[str]:
    # Between spaces an empty cell leaves no trace, so only a last outcome may be left out.
    shifted = body.delimiter == " " and not len(row.cells) == outcome_at == body.width - 1
    if any(row.cells[body.width :]) or shifted:
        raise body.table.error(
            row.line,
            f"is ambiguous: it has {len(row.cells)} cells and the header {body.width}; "
            "quote cells that hold the separator, and write NA for a missing outcome",
        )
    return (row.cells + [""] * body.width)[: body.width]


def _require_each_cell_once(
    layout: HistoryLayout,
    cell_of: Integers,
    line_of: Callable[[int], int],
    names: list[str],
    labels: list[str],
    gaps_allowed: bool,
) -> None:
    if len(cell_of) == len(names) * len(labels):
        seen = np.zeros(len(cell_of), dtype=bool)
        seen[cell_of] = True
        if seen.all():
            return

    def error(cell: int, row: int, cause: str) -> InputError:
        round_index, unit = divmod(cell, len(labels))
        place = f"round {names[round_index]}, unit {labels[unit]!r}"
        return layout.body.table.error(line_of(row), f"{place} {cause}")

    order = np.argsort(cell_of, kind="stable")
    cells = cell_of[order]
    for index in np.flatnonzero(np.diff(cells) == 0)[:1]:
        lines = line_of(order[index]), line_of(order[index + 1])
        cause = f"is repeated from line {lines[0]}{_further_round_columns(layout, lines)}"
        raise error(cells[index], order[index + 1], cause)
    if gaps_allowed:
        return
    gaps = np.flatnonzero(cells != np.arange(len(cells)))
    absent = int(gaps[0]) if len(gaps) else len(cells)
    cause = f"has no row; add one, with an empty outcome if need be, or {_ABSENT}"
    raise error(absent, int(np.argmax(cell_of // len(labels) == absent // len(labels))), cause)


def _further_round_columns(layout: HistoryLayout, lines: tuple[int, int]) -> str:
    body = layout.body
    first, second = (split(body.table.line(line), body.delimiter) for line in lines)
    differing = [
        body.name(k)
        for k, (one, other) in enumerate(zip(first, second, strict=False))
        if one != other
        and k not in layout.used
        and body.names
        and body.names[k:][:1] != [""]
        and not is_advice(body.name(k))
    ]
    if not differing:
        return "; keep one row for each round and unit"
    return (
        f", and the two rows differ in {quoted(differing)}; if that is a part of the round, as a "
        "slot is of a day, add a column `round` that numbers the rounds in their order"
    )
