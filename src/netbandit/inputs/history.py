"""Reads the history of a live experiment: who was treated in each round, and what followed."""

from array import array
from collections import Counter
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netbandit.arrays import Floats, Integers
from netbandit.errors import InputError
from netbandit.inputs.text_numbers import parse_numbers
from netbandit.inputs.text_table import Row, TextTable, heading, is_comment, natural_order, split
from netbandit.networks.network import Network

COLUMNS = ("round", "unit", "treated", "outcome")
_TREATED = {"true": 1, "yes": 1, "t": 1, "y": 1, "false": -2, "no": -2, "f": -2, "n": -2}


class History(NamedTuple):
    labels: list[str]
    actions: Floats  # rounds by people, +1 or -1
    outcomes: Floats  # NaN where missing


def empty_history(network: Network) -> History:
    nothing = np.empty((0, network.size))
    return History([str(label) for label in network.labels], nothing, nothing)


def read_history(path: str | Path, network: Network) -> History:
    table = TextTable(path)
    if all(is_comment(line) or not line.strip() for line in table.lines):
        return empty_history(network)
    header, delimiter, (round_at, unit_at, treated_at, outcome_at) = _find_header(table)
    width, labels = len(header.cells), empty_history(network).labels
    known = _units_by_spelling(labels)
    if isinstance(network.labels, range):  # known by position, counted from 1 or from 0
        known["0"] = -1
    rounds: dict[str, int] = {}
    lines, round_indices, units, treatments = array("q"), array("q"), array("q"), array("b")
    outcome_texts = []
    round_name, treatment_code = cache(_round_name), cache(_treatment_code)

    def starts_with_unit(line: str) -> bool:
        return unit_at == 0 and split(line, delimiter)[0] in known

    for line, cells in table.rows(delimiter, header.line, is_data=starts_with_unit):
        if len(cells) != width:
            cells = _fitted(table, Row(line, cells), width, delimiter, outcome_at)
        unit = known.get(cells[unit_at])
        if unit is None:
            unit = known.get(cells[unit_at].casefold())
        if unit is None and cells == header.cells:
            continue
        if unit is None:
            raise table.error(line, f"unit {cells[unit_at]!r} is not in the network")
        code = treatment_code(cells[treated_at])
        if code is None:
            found = (
                f"{cells[treated_at]!r} is not understood" if cells[treated_at] else "is missing"
            )
            raise table.error(
                line, f"the treatment {found}; write 1/0, +1/-1, true/false or yes/no"
            )
        if not cells[round_at]:
            raise table.error(line, "the round is missing")
        lines.append(line)
        round_indices.append(rounds.setdefault(round_name(cells[round_at]), len(rounds)))
        units.append(unit)
        treatments.append(code)
        outcome_texts.append(cells[outcome_at])
    values = parse_numbers(table, outcome_texts, lines, delimiter)
    line_of, unit_of, codes = np.asarray(lines), np.asarray(units), np.asarray(treatments)
    if (unit_of < 0).any():
        if unit_of.max() == network.size - 1:
            raise table.error(line_of[unit_of.argmin()], "unit '0' is not in the network")
        unit_of, labels = unit_of + 1, [str(index) for index in range(network.size)]
    if (codes == 0).any() and (codes == -1).any():
        later = max(line_of[codes == 0][0], line_of[codes == -1][0])
        raise table.error(later, "the treatments are ambiguous: both 0 and -1 are used")
    names = sorted(rounds, key=natural_order)
    round_of = np.argsort([rounds[name] for name in names])[np.asarray(round_indices)]
    cell_of = round_of * network.size + unit_of
    _require_each_cell_once(table, cell_of, line_of, names, labels)
    actions, outcomes = np.empty((2, len(names), network.size))
    actions.flat[cell_of], outcomes.flat[cell_of] = np.where(codes == 1, 1.0, -1.0), values
    return History(labels, actions, outcomes)


def _find_header(table: TextTable) -> tuple[Row, str, list[int]]:
    closest, lacking = 1, list(COLUMNS)
    for row, delimiter in table.candidate_headers():
        names = ["treated" if name == "treat" else name for name in map(heading, row.cells)]
        missing = [column for column in COLUMNS if column not in names]
        if len(missing) < len(lacking):
            closest, lacking = row.line, missing
        if missing:
            continue
        # A title may mention all four words, but no data follows it in the same shape.
        following = next(table.rows(delimiter, row.line), row).cells
        if len(following) < len(COLUMNS) - 1 or (
            delimiter == " " and len(following) < len(names) - 1
        ):
            continue
        for column in COLUMNS:
            if names.count(column) > 1:
                raise table.error(row.line, f"is ambiguous: two columns are named {column}")
        return row, delimiter, [names.index(column) for column in COLUMNS]
    raise table.error(
        closest,
        f"the header lacks {', '.join(lacking) or 'rows'}; a history needs {', '.join(COLUMNS)}",
    )


def _units_by_spelling(labels: list[str]) -> dict[str, int]:
    """Also in another letter case, where that is unambiguous, and as `recommend` escapes them."""
    counts = Counter(label.casefold() for label in labels)
    exact = {label: index for index, label in enumerate(labels)}
    folded = {key.casefold(): index for key, index in exact.items() if counts[key.casefold()] == 1}
    escaped = {f"'{key}": index for key, index in exact.items() if not key[:1].isalnum()}
    return escaped | folded | exact


def _fitted(table: TextTable, row: Row, width: int, delimiter: str, outcome_at: int) -> list[str]:
    # Between spaces an empty cell leaves no trace, so only a last outcome may be left out.
    shifted = delimiter == " " and not len(row.cells) == outcome_at == width - 1
    if any(row.cells[width:]) or shifted:
        raise table.error(
            row.line,
            f"is ambiguous: it has {len(row.cells)} cells and the header {width}; "
            "quote cells that hold the separator, and write NA for a missing outcome",
        )
    return (row.cells + [""] * width)[:width]


def _round_name(text: str) -> str:
    """1, 01 and 1.0 are one round. Other names, such as dates, stay as they are."""
    whole, _, fraction = text.replace(",", ".").partition(".")
    return str(int(whole)) if whole.isdecimal() and fraction in ("", "0", "00") else text


def _treatment_code(text: str) -> int | None:
    """1 if treated. Otherwise 0, -1 or -2, by how it was written."""
    if text.casefold() in _TREATED:
        return _TREATED[text.casefold()]
    try:
        value = float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return None
    return int(value) if value in (1, 0, -1) else None


def _require_each_cell_once(
    table: TextTable, cell_of: Integers, line_of: Integers, rounds: list[str], labels: list[str]
) -> None:
    def error(cell: int, line: int, cause: str) -> InputError:
        round_index, unit = divmod(cell, len(labels))
        return table.error(line, f"round {rounds[round_index]}, unit {labels[unit]!r} {cause}")

    order = np.argsort(cell_of, kind="stable")
    cells, lines = cell_of[order], line_of[order]
    for index in np.flatnonzero(np.diff(cells) == 0):
        raise error(cells[index], lines[index + 1], f"is repeated from line {lines[index]}")
    if len(cells) < len(rounds) * len(labels):
        gaps = np.flatnonzero(cells != np.arange(len(cells)))
        absent = int(gaps[0]) if len(gaps) else len(cells)
        round_start = line_of[cell_of // len(labels) == absent // len(labels)].min()
        cause = "has no row, so its treatment is missing; add one, with an empty outcome if need be"
        raise error(absent, round_start, cause)
