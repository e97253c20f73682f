"""Read numbers as people write them, with decimal commas, thousands marks and units."""

import math
import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbandit.arrays import Floats
from netbandit.inputs.table import Column, Table
from netbandit.inputs.words import (
    FLAGS,
    MISSING,
    is_missing,
)

# Numbers by which surveys mark an answer as missing.
CODES = {
    sign * code
    for sign in (1, -1)
    for nines in (10**digits - 1 for digits in range(2, 13))
    for code in (nines, nines - 1, nines - 2, nines // 9 * 8, nines // 9 * 7)
} | {-9, -8}
_MANY = 2000
_TIDY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u202f": " ", "\u2009": " ", "'": " ", "\u2019": " "}
    | {chr(0xFEE0 + ord(plain)): plain for plain in "0123456789+-.,"}  # East Asian full width
)
_NUMERAL = re.compile(r"[+-]?(?=.*[0-9])[0-9.,]+([eEdD][+-]?[0-9]+)?")
COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,][0-9]{3})+")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(_[0-9]{2})*(_[0-9]{3})+(\.[0-9]*)?")  # also lakhs
_UNIT = re.compile(
    r"(?:US|R)?\$|[\xa3\xa5\u20a0-\u20bf%]|\b(?:Rs\.?|kr\.?|USD|EUR|GBP|INR|CHF|KES|KSh)(?![a-z])"
)


def is_numeral(text: str) -> bool:
    return _NUMERAL.fullmatch(text.translate(_TIDY)) is not None


def are_values(cells: list[str]) -> bool:
    """Tell whether most cells that are not missing are numbers, or yes or no."""
    said = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(is_numeral(cell) or cell.casefold() in FLAGS for cell in said) > len(said)


def parse_numbers(table: Table, column: Column) -> Floats:
    """Return a number for each cell, with NaN where the cell says that it is missing."""
    with suppress(pa.ArrowInvalid):
        if (values := _plain_numbers(column.cells)) is not None and not np.isinf(values).any():
            return values
    return _parse_texts(table, column)[column.codes]


def _plain_numbers(cells: pa.ChunkedArray) -> Floats | None:
    """Convert many cells at PyArrow's speed, if the first ones settle the decimal mark."""
    first = filter(is_numeral, cells.slice(0, _MANY).to_pylist())
    mark = next(filter(None, map(_certain_mark, first)), None)
    if len(cells) <= _MANY or mark is None:
        return None
    blanks = pa.array([form(word) for word in MISSING for form in (str, str.upper, str.title)])
    parts = []
    for chunk in map(pc.utf8_trim_whitespace, cells.chunks):
        chunk = pc.if_else(pc.is_in(chunk, blanks), "nan", chunk)
        if mark == ",":  # a point is then for thousands, and must fail here
            chunk = pc.replace_substring(pc.replace_substring(chunk, ".", "_"), ",", ".")
        parts.append(chunk.cast(pa.float64()).to_numpy())
    return np.concatenate(parts)


def _parse_texts(table: Table, column: Column) -> Floats:
    """Return a number for each of the column's distinct texts, and refuse one that is none."""
    texts = column.texts
    bare, unit = _without_units(table, column)
    decimal_mark = _decimal_mark(table, column, bare, unit)
    marks = str.maketrans({" ": "_", ".": "_", ",": "_", "d": "e", "D": "e"} | {decimal_mark: "."})
    values = np.empty(len(texts))
    for index, text in enumerate(bare):
        plain = text.translate(marks)
        try:
            value = float(plain)
        except ValueError:
            value = FLAGS.get(text.casefold(), math.inf)
        if not math.isfinite(value) or ("_" in plain and not _GROUPED.fullmatch(plain)):
            if not (is_missing(texts[index]) or is_missing(text)):
                raise table.error(
                    column.line_of(texts[index]), f"{texts[index]!r} is not a finite number"
                )
            value = math.nan
        values[index] = value
    return values


def _without_units(table: Table, column: Column) -> tuple[list[str], str]:
    """Return the distinct texts without their unit, and that unit, which all must share.

    An accountant's (3) becomes -3.
    """
    texts = column.texts
    bare = []
    first_with = dict[str, int]()
    for index, text in enumerate(texts):
        unit = _UNIT.search(text)
        text = (_UNIT.sub("", text, count=1) if unit else text).translate(_TIDY).strip()
        text = f"-{text[1:-1].strip()}" if text.startswith("(") and text.endswith(")") else text
        bare.append(text.replace("- ", "-"))
        if unit or re.search("[1-9]", text):
            first_with.setdefault(unit[0].rstrip(".") if unit else "", index)
    if "%" not in first_with:  # a sum of money may lack its sign, but 5 is not 5%
        first_with.pop("", None)
    if len(first_with) > 1:
        one, other, *_ = first_with.values()
        raise table.error(
            column.line_of(texts[other]),
            f"{texts[other]!r} and {texts[one]!r} are in different units",
        )
    return bare, next(iter(first_with), "")


def _certain_mark(text: str) -> str | None:
    """Return the decimal mark that this number proves, or None if it proves neither."""
    marks = [character for character in text if character in ".,"]
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    if marks and (len(set(marks)) == 2 or not COULD_BE_THOUSANDS.fullmatch(text)):
        return marks[-1]
    return None


def _decimal_mark(table: Table, column: Column, texts: list[str], unit: str) -> str:
    """Return the column's decimal mark, from the first value that has only one reading."""
    numerals = {
        index: text for index, text in enumerate(texts) if is_numeral(text.replace(" ", ""))
    }
    if mark := next(filter(None, map(_certain_mark, numerals.values())), None):
        return mark
    usual = "," if table.delimiter == ";" else "."
    doubtful = next((k for k, text in numerals.items() if COULD_BE_THOUSANDS.fullmatch(text)), None)
    if doubtful is None:
        return usual
    text = texts[doubtful]
    # Money has no third decimal, and 1.2 is unlikely beside 950.
    beside_hundreds = any(re.fullmatch("-?[1-9][0-9]{2}", numeral) for numeral in numerals.values())
    if unit not in ("", "%") or (usual not in text and beside_hundreds):
        return "," if "." in text else "."
    cause = f"{text!r} is ambiguous: its mark may be decimal or for thousands"
    if usual not in text or beside_hundreds:
        way_out = "write numbers without thousands marks, or with a fourth decimal"
        raise table.error(column.line_of(column.texts[doubtful]), f"{cause}; {way_out}")
    if usual == ",":
        table.source.warn(f"{cause}; it is read as decimal", column.line_of(column.texts[doubtful]))
    return usual


def far_off_codes(values: Floats) -> list[float]:
    """List the usual codes for missing, such as -999, that lie far from all other values."""
    large = np.flatnonzero((values <= -8) | (values >= 77))
    rows = large[np.isin(values[large], list(CODES))]
    if not len(rows):
        return []
    others = np.delete(values, rows)
    low = np.nanmin(others, initial=np.inf)
    high = np.nanmax(others, initial=-np.inf)
    reach = max(high - low, abs(high), abs(low))
    if low > high:  # there are no other values
        return []
    return [
        code
        for code in np.unique(values[rows]).tolist()
        if code < low - 2 * reach or code > high + 4 * reach or code <= -77 < 0 <= low
    ]
