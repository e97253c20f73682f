"""Reads a live experiment's history: who was offered the treatment, and what followed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from netbandit.arrays import Flags, Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.field.history_cells import treatments_of, units_of
from netbandit.field.history_layout import HELD_BACK, OFFERED, HistoryLayout, find_layout, is_advice
from netbandit.field.history_rows import cells_of
from netbandit.field.offers import offers_of
from netbandit.field.rounds import rounds_of
from netbandit.inputs.numbers import far_off_codes, parse_numbers
from netbandit.inputs.source import Source, as_names, as_numbers, counted, quoted
from netbandit.inputs.tables import table_in
from netbandit.networks.network import Network

_MOST_CODES = 3
_ABSENT = "give --absent untreated, if those who were absent were not treated"


@dataclass(frozen=True)
class History:
    """What was read from a history file. Its tables are rounds by people."""

    labels: list[str]
    actions: Floats  # +1 or -1
    outcomes: Floats  # NaN where missing
    rounds: Sequence[str] = ()
    format: str = "empty"
    columns: Sequence[str] = ()  # those that were used
    held_back: Flags | None = None  # None if the file has no such column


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
    history = _read(Source(path, encoding), network, told, codes, bool(absent), treated_value)
    pa.default_memory_pool().release_unused()  # the fit that follows needs the room
    return history


def _read(
    source: Source,
    network: Network,
    told: list[str],
    codes: list[float] | None,
    gaps_allowed: bool,
    treated_value: str | None,
) -> History:
    table = table_in(source, fits=partial(find_layout, told=told))
    if not table.blocks:
        return empty_history(network)
    layout = find_layout(table, told)
    source.content = b""  # a large file should not be held twice
    cells = cells_of(layout, network)
    if not cells["unit"].texts:
        return empty_history(network)
    lines = cells["unit"].lines
    units, labels = units_of(table, cells["unit"], network)
    source.warn_of_code_page(cells["unit"].texts)
    actions = treatments_of(table, cells["treated"], treated_value)
    held_back = np.zeros(len(lines), dtype=bool)
    if HELD_BACK in cells:
        held_back = treatments_of(table, cells[HELD_BACK], None, "held_back") > 0
    if layout.offers is not None:
        offers = offers_of(layout, cells[OFFERED], actions, held_back, units)
        if offers is not None:
            actions = offers
            layout = layout._replace(columns=layout.columns | {"treated": layout.offers})
    _warn_of_unused(layout)
    if "" in cells["round"].texts:
        raise table.error(cells["round"].line_of(""), "the round is missing")
    rounds, names = rounds_of(source, cells["round"], units, network.size)
    values = parse_numbers(table, cells["outcome"])
    _blank_out_codes(source, values, codes, lines)
    for row in np.flatnonzero((actions == 0) & ~(np.isnan(values) & gaps_allowed)):
        way = "write it in" if np.isfinite(values[row]) else f"write it in, or {_ABSENT}"
        raise table.error(lines[row], f"the treatment is missing; {way}")
    shape = len(names), network.size
    require_at_most("rows", shape[0] * shape[1], f"{source.path}: with every unit in every round")
    cell_of = np.ravel_multi_index((rounds, units), shape)
    _require_each_cell_once(layout, cell_of, lines, names, labels, gaps_allowed)
    played, outcomes = np.full(shape, -1.0), np.full(shape, np.nan)
    played.ravel()[cell_of], outcomes.ravel()[cell_of] = np.where(actions > 0, 1, -1), values
    form = ("wide table" if layout.pairs else "long table") + source.note
    columns = list(map(layout.table.name, layout.used))
    held = None
    if HELD_BACK in cells:
        held = np.zeros(shape, dtype=bool)
        held.ravel()[cell_of] = held_back
    return History(labels, played, outcomes, names, form, columns, held)


def _blank_out_codes(
    source: Source, values: Floats, told: list[float] | None, lines: Integers
) -> None:
    """Unasked, only a far-off negative code is dropped. A positive one may well be real."""
    if told is not None:
        values[np.isin(values, told)] = np.nan
        return
    _refuse_codes_among_flags(source, values, lines)
    for code in far_off_codes(values):
        rows = np.flatnonzero(values == code)
        reading = f"is kept as an outcome; if it is a code for missing, give --missing {code:.0f}"
        if code < 0:
            values[rows] = np.nan
            reading = "is read as a code for missing; --missing none keeps it"
        found = f"{code:.0f}, in {counted(len(rows), 'row')}, lies far from all other values"
        source.warn(f"{found} and {reading}", lines[rows[0]])


def _refuse_codes_among_flags(source: Source, values: Floats, lines: Integers) -> None:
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
            lines[odd[0]],
        )


def _require_each_cell_once(
    layout: HistoryLayout,
    cell_of: Integers,
    lines: Integers,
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
        return layout.table.error(lines[row], f"{place} {cause}")

    order = np.argsort(cell_of, kind="stable")
    cells = cell_of[order]
    for index in np.flatnonzero(np.diff(cells) == 0)[:1]:
        both = lines[order[index : index + 2]].tolist()
        cause = f"is repeated from line {both[0]}{_further_round_columns(layout, both)}"
        raise error(cells[index], order[index + 1], cause)
    if gaps_allowed:
        return
    gaps = np.flatnonzero(cells != np.arange(len(cells)))
    absent = int(gaps[0]) if len(gaps) else len(cells)
    cause = f"has no row; add one, with an empty outcome if need be, or {_ABSENT}"
    raise error(absent, int(np.argmax(cell_of // len(labels) == absent // len(labels))), cause)


def _further_round_columns(layout: HistoryLayout, lines: list[int]) -> str:
    table = layout.table
    rows = [next(table.from_line(line).rows()) for line in lines]
    differing = [
        name
        for k, name in enumerate(table.names)
        if name
        and k not in layout.used
        and not is_advice(name)
        and rows[0].cell(k) != rows[1].cell(k)
    ]
    if not differing:
        return "; keep one row for each round and unit"
    return (
        f", and the two rows differ in {quoted(differing)}; if that is a part of the round, as a "
        "slot is of a day, add a column `round` that numbers the rounds in their order"
    )


def _warn_of_unused(layout: HistoryLayout) -> None:
    others = (name for k, name in enumerate(layout.table.names) if k not in layout.used)
    if unused := [name for name in others if name and not is_advice(name)]:
        plural = "s" if len(unused) > 1 else ""
        layout.table.source.warn(f"left out the column{plural} {quoted(unused, 12)}")
