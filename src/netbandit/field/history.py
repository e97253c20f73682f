"""Read a live programme's history: who was offered the treatment, and what followed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from netbandit.arrays import Flags, Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.field.history_cells import treatments_of, units_of
from netbandit.field.history_layout import HELD_BACK, OFFERED, HistoryLayout, find_layout, is_advice
from netbandit.field.history_rows import Cells, cells_of
from netbandit.field.offers import offers_of
from netbandit.field.rounds import rounds_of
from netbandit.inputs.numbers import far_off_codes, parse_numbers
from netbandit.inputs.source import Source, as_names, as_numbers, counted, quoted
from netbandit.inputs.table import Column, Table
from netbandit.inputs.tables import table_in
from netbandit.networks.network import Network

_MOST_CODES = 3
_ABSENT = "give --absent untreated, if those who were absent were not treated"


@dataclass(frozen=True)
class History:
    """A History holds what was read from a history file. `netbandit.read_history` returns one.

    Attributes
    ----------
    labels : list of str
        The people, in the network's order.
    actions : array, rounds by people
        It has +1 for those who were offered the treatment, and -1 for the others.
    outcomes : array, rounds by people
        NaN marks a missing outcome.
    rounds : sequence of str
        The rounds' names, in order.
    format : str
        How the file was read, such as "long table in Excel".
    columns : sequence of str
        The columns that were used.
    held_back : array of bool, rounds by people, or None
        Who was chosen and then held back, if the file says so.
    """

    labels: list[str]
    actions: Floats
    outcomes: Floats
    rounds: Sequence[str] = ()
    format: str = "empty"
    columns: Sequence[str] = ()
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
    r"""Read who was treated in each round, and the outcomes, from a file.

    Whatever is left out gives an `InputWarning`. docs/files.md describes the columns.

    Parameters
    ----------
    path : str or Path
        A table in text, Excel or Stata, with the columns round, unit, treated and outcome.
    network : Network
        The people whom the units name.
    columns : str, sequence or mapping, optional
        The names or numbers of those four columns, or of some, as in ``{"outcome": "income"}``.
    encoding : str, optional
        The code page of text that is neither Unicode nor Windows-1252.
    missing : str, float or sequence of float, optional
        The numbers that stand for no outcome, or "none".
    absent : str, optional
        With "untreated", a unit without a row in some round was not treated then.
    treated_value : str, optional
        The name of the treated arm.

    Returns
    -------
    History
        Its `actions` and `outcomes` can be passed to a policy's `update`, or to `evaluate`.

    Examples
    --------
    >>> import pathlib, netbandit
    >>> network = netbandit.as_network([[0, 1], [1, 0]], labels=["ann", "bo"])
    >>> text = "round,unit,treated,outcome\n1,ann,yes,3.5\n1,bo,no,2\n"
    >>> _ = pathlib.Path("history.csv").write_text(text)
    >>> netbandit.read_history("history.csv", network).actions
    array([[ 1., -1.]])
    """
    codes = as_numbers(missing, "--missing")
    if absent is not None and absent.lower() != "untreated":
        raise InputError(f"--absent: can only be untreated, not {absent!r}")
    if isinstance(columns, Mapping):
        columns = [f"{role}={name}" for role, name in columns.items()]
    history = _read(
        Source(path, encoding), network, as_names(columns), codes, bool(absent), treated_value
    )
    pa.default_memory_pool().release_unused()  # the fit that follows needs the room
    return history


def _read(
    source: Source,
    network: Network,
    given_columns: list[str],
    missing_codes: list[float] | None,
    gaps_allowed: bool,
    treated_value: str | None,
) -> History:
    """Read the file's rows, and spread them into tables of rounds by people."""
    table = table_in(source, fits=partial(find_layout, given_columns=given_columns))
    if not table.blocks:
        return empty_history(network)
    layout = find_layout(table, given_columns)
    source.content = b""  # a large file should not be held twice
    cells = cells_of(layout, network)
    if not cells["unit"].texts:
        return empty_history(network)

    units, labels = units_of(table, cells["unit"], network)
    source.warn_of_code_page(cells["unit"].texts)
    layout, actions, held_back = _treatments(layout, cells, units, treated_value)
    _warn_of_unused(layout)
    if "" in cells["round"].texts:
        raise table.error(cells["round"].line_of(""), "the round is missing")
    rounds, names = rounds_of(source, cells["round"], units, network.size)
    outcomes = _outcomes(table, cells["outcome"], actions, missing_codes, gaps_allowed)

    shape = len(names), network.size
    require_at_most("rows", shape[0] * shape[1], f"{source.path}: with every unit in every round")
    cell_of = np.ravel_multi_index((rounds, units), shape)
    _require_each_cell_once(layout, cell_of, cells["unit"].lines, names, labels, gaps_allowed)
    return History(
        labels=labels,
        actions=_spread(np.where(actions > 0, 1, -1), cell_of, shape, fill=-1.0),
        outcomes=_spread(outcomes, cell_of, shape, fill=np.nan),
        rounds=names,
        format=("wide table" if layout.pairs else "long table") + source.format_phrase,
        columns=list(map(layout.table.name, layout.used)),
        held_back=_spread(held_back, cell_of, shape, fill=False) if HELD_BACK in cells else None,
    )


def _treatments(
    layout: HistoryLayout, cells: Cells, units: Integers, treated_value: str | None
) -> tuple[HistoryLayout, Integers, Flags]:
    """Return the layout with the column that counts, each row's treatment, and who was held back.

    The offers count, if another column of treatments only leaves some of them out.
    """
    actions = treatments_of(layout.table, cells["treated"], treated_value)
    held_back = np.zeros(len(units), dtype=bool)
    if HELD_BACK in cells:
        held_back = treatments_of(layout.table, cells[HELD_BACK], None, "held_back") > 0
    if layout.offers is not None:
        offers = offers_of(layout, cells[OFFERED], actions, held_back, units)
        if offers is not None:
            actions = offers
            layout = layout._replace(columns=layout.columns | {"treated": layout.offers})
    return layout, actions, held_back


def _outcomes(
    table: Table,
    column: Column,
    actions: Integers,
    missing_codes: list[float] | None,
    gaps_allowed: bool,
) -> Floats:
    """Return each row's outcome, and refuse a row without a treatment unless it is a gap."""
    values = parse_numbers(table, column)
    _blank_out_codes(table.source, values, missing_codes, column.lines)
    lacks_treatment = (actions == 0) & ~(np.isnan(values) & gaps_allowed)
    if lacks_treatment.any():
        row = lacks_treatment.argmax()
        way = "write it in" if np.isfinite(values[row]) else f"write it in, or {_ABSENT}"
        raise table.error(column.lines[row], f"the treatment is missing; {way}")
    return values


def _spread(values: Any, cell_of: Integers, shape: tuple[int, int], fill: float) -> Any:
    """Put each row's value into its cell of a table of rounds by people, and `fill` elsewhere."""
    table = np.full(shape, fill)
    table.ravel()[cell_of] = values
    return table


def _blank_out_codes(
    source: Source, values: Floats, given_codes: list[float] | None, lines: Integers
) -> None:
    """Set the codes for missing to NaN, in place.

    Unasked, only a far-off negative code is dropped. A positive one may well be real.
    """
    if given_codes is not None:
        values[np.isin(values, given_codes)] = np.nan
        return
    _refuse_codes_among_flags(source, values, lines)
    for code in far_off_codes(values):
        rows = np.flatnonzero(values == code)
        reading = f"is kept as an outcome; if it is a code for missing, give --missing {code:.0f}"
        if code < 0:
            values[rows] = np.nan
            reading = "is read as a code for missing; --missing none keeps it"
        finding = f"{code:.0f}, in {counted(len(rows), 'row')}, lies far from all other values"
        source.warn(f"{finding} and {reading}", lines[rows[0]])


def _refuse_codes_among_flags(source: Source, values: Floats, lines: Integers) -> None:
    """Refuse a value such as 9 among zeros and ones. With a 2 or many values, they are counts."""
    odd = np.flatnonzero((values != 0) & (values != 1) & ~np.isnan(values))
    if not 0 < len(odd) < np.count_nonzero(~np.isnan(values)) / 2 or not (values == 1).any():
        return
    distinct = np.unique(values[odd])
    codes = [code for code in distinct if code > 0 or code not in far_off_codes(values)]
    are_codes = (
        len(distinct) <= _MOST_CODES and not (distinct % 1).any() and np.abs(distinct).min() > 2
    )
    if codes and are_codes:
        listed = ",".join(f"{code:.0f}" for code in distinct)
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
    """Refuse a unit that has two rows in a round, or none unless gaps are allowed."""
    if len(cell_of) == len(names) * len(labels):
        seen = np.zeros(len(cell_of), dtype=bool)
        seen[cell_of] = True
        if seen.all():
            return

    def error(cell: int, row: int, cause: str) -> InputError:
        round_index, unit = divmod(cell, len(labels))
        location = f"round {names[round_index]}, unit {labels[unit]!r}"
        return layout.table.error(lines[row], f"{location} {cause}")

    order = np.argsort(cell_of, kind="stable")
    cells = cell_of[order]
    if (repeats := np.diff(cells) == 0).any():
        index = repeats.argmax()
        both = lines[order[index : index + 2]].tolist()
        cause = f"is repeated from line {both[0]}{_advice_on_repeated_rows(layout, both)}"
        raise error(cells[index], order[index + 1], cause)
    if gaps_allowed:
        return
    gaps = np.flatnonzero(cells != np.arange(len(cells)))
    absent = int(gaps[0]) if len(gaps) else len(cells)
    cause = f"has no row; add one, with an empty outcome if need be, or {_ABSENT}"
    raise error(absent, int(np.argmax(cell_of // len(labels) == absent // len(labels))), cause)


def _advice_on_repeated_rows(layout: HistoryLayout, lines: list[int]) -> str:
    """Return the end of the message, which names any columns that tell the two rows apart."""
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
