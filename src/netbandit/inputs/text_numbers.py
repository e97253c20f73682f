"""Numbers as people write them: decimal commas, thousands marks, units, words for missing."""

import datetime
import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from netbandit.arrays import Floats
from netbandit.inputs.columns import Coded
from netbandit.inputs.missing import MISSING, MISSING_SPELLINGS
from netbandit.inputs.text_table import TextTable

FLAGS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0, "y": 1.0, "n": 0.0, "t": 1.0, "f": 0.0}
# Numbers by which surveys mark an answer as missing.
CODES = {
    sign * code
    for sign in (1, -1)
    for nines in (10**digits - 1 for digits in range(2, 13))
    for code in (nines, nines - 1, nines - 2, nines // 9 * 8, nines // 9 * 7)
} | {-9, -8}
_TIDY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u202f": " ", "\u2009": " ", "'": " ", "\u2019": " "}
    | {chr(0xFEE0 + ord(plain)): plain for plain in "0123456789+-.,"}  # East Asian full width
)
_NUMERAL = re.compile(r"[+-]?(?=.*[0-9])[0-9.,]+([eEdD][+-]?[0-9]+)?")
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,][0-9]{3})+")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(_[0-9]{2})*(_[0-9]{3})+(\.[0-9]*)?")  # also lakhs
_UNIT = re.compile(
    r"(?:US|R)?\$|[\xa3\xa5\u20a0-\u20bf%]|\b(?:Rs\.?|kr\.?|USD|EUR|GBP|INR|CHF|KES|KSh)(?![a-z])"
)


def is_numeral(text: str) -> bool:
    return _NUMERAL.fullmatch(text.translate(_TIDY)) is not None


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING


def cell_text(value: Any) -> str:
    """A typed cell as text that reads back the same."""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, float | np.floating):
        text = str(value).removesuffix(".0")
        return text + ("0" if _COULD_BE_THOUSANDS.fullmatch(text) else "")
    return "" if value is None else str(value).replace("\xa0", " ")


def parse_numbers(
    table: TextTable, column: pa.ChunkedArray, line_of: Callable[[int], int], delimiter: str
) -> Floats:
    """One value for each cell, NaN where it says that the value is missing."""
    if column.type == pa.float64():
        chunks: Any = [np.from_dlpack(chunk) for chunk in column.fill_null(np.nan).chunks]
        if not np.isinf(values := np.concatenate(chunks)).any():
            return values
        column = column.cast(pa.string()).fill_null("")  # for the message
    if (plain := _plain_numbers(column, delimiter)) is not None:
        return plain
    coded = Coded.of(column)
    values = _parse_texts(
        table, coded.texts, lambda code: line_of(coded.first_row(code)), delimiter
    )
    return values[coded.codes]


def settled_mark(texts: list[str]) -> str | None:
    """The decimal mark, if one of the texts can be read one way only."""
    return next(filter(None, map(_certain_mark, filter(is_numeral, texts))), None)


def _plain_numbers(column: pa.ChunkedArray, delimiter: str) -> Floats | None:
    """At pyarrow's speed, if the first cells settle the decimal mark and the rest agree."""
    mark = settled_mark(column.slice(0, 2000).to_pylist())
    if len(column) <= 2000 or mark is None:
        return None
    blanks = pa.array(MISSING_SPELLINGS)
    values, done = np.empty(len(column)), 0
    with suppress(pa.ArrowInvalid):
        for chunk in column.chunks:
            if mark == "," and not pc.any(pc.match_substring(chunk, ".")).as_py():
                chunk = pc.replace_substring(chunk, ",", ".")
            elif mark == ",":
                return None
            try:
                numbers = chunk.cast(pa.float64())
            except pa.ArrowInvalid:
                chunk = pc.utf8_trim_whitespace(chunk)
                numbers = pc.if_else(pc.is_in(chunk, blanks), "nan", chunk).cast(pa.float64())
            values[done : done + len(chunk)] = np.from_dlpack(numbers)
            done += len(chunk)
        return None if np.isinf(values).any() else values
    return None


def _parse_texts(
    table: TextTable, texts: list[str], line_of: Callable[[int], int], delimiter: str
) -> Floats:
    bare, unit = _without_units(table, texts, line_of)
    decimal_mark = _decimal_mark(table, bare, line_of, delimiter, unit)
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
                raise table.error(line_of(index), f"{texts[index]!r} is not a finite number")
            value = math.nan
        values[index] = value
    return values


def _without_units(
    table: TextTable, texts: list[str], line_of: Callable[[int], int]
) -> tuple[list[str], str]:
    """Also turns an accountant's (3) into -3. All must be in one unit."""
    bare, first_with = [], dict[str, int]()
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
            line_of(other), f"{texts[other]!r} and {texts[one]!r} are in different units"
        )
    return bare, next(iter(first_with), "")


def _certain_mark(text: str) -> str | None:
    marks = [character for character in text if character in ".,"]
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    if marks and (len(set(marks)) == 2 or not _COULD_BE_THOUSANDS.fullmatch(text)):
        return marks[-1]
    return None


def _decimal_mark(
    table: TextTable, texts: list[str], line_of: Callable[[int], int], delimiter: str, unit: str
) -> str:
    """Decided by the first value that can be read one way only."""
    numerals = {
        index: text for index, text in enumerate(texts) if is_numeral(text.replace(" ", ""))
    }
    if mark := next(filter(None, map(_certain_mark, numerals.values())), None):
        return mark
    usual = "," if delimiter == ";" else "."
    doubtful = next(
        (k for k, text in numerals.items() if _COULD_BE_THOUSANDS.fullmatch(text)), None
    )
    if doubtful is None:
        return usual
    text = texts[doubtful]
    # Money has no third decimal, and 1.2 is unlikely beside 950.
    beside_hundreds = any(re.fullmatch("-?[1-9][0-9]{2}", each) for each in numerals.values())
    if unit not in ("", "%") or (usual not in text and beside_hundreds):
        return "," if "." in text else "."
    cause = f"{text!r} is ambiguous: its mark may be decimal or for thousands"
    if usual not in text or beside_hundreds:
        way_out = "write numbers without thousands marks, or with a fourth decimal"
        raise table.error(line_of(doubtful), f"{cause}; {way_out}")
    if usual == ",":
        table.source.warn(f"{cause}; it is read as decimal", line_of(doubtful))
    return usual


def far_off_codes(values: Floats) -> list[float]:
    """Those such as -999 that lie far from all else in their column."""
    large = np.flatnonzero((values <= -8) | (values >= 77))
    places = large[np.isin(values[large], list(CODES))]
    if not len(places):
        return []
    others = np.delete(values, places)
    low, high = np.nanmin(others, initial=np.inf), np.nanmax(others, initial=-np.inf)
    reach = max(high - low, abs(high), abs(low))
    return [
        code
        for code in (np.unique(values[places]).tolist() if low <= high else [])
        if code < low - 2 * reach or code > high + 4 * reach or code <= -77 < 0 <= low
    ]
