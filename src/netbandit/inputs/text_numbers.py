"""Numbers as people write them: decimal commas, thousands marks, words for missing."""

import math
import re
from collections.abc import Sequence

import numpy as np

from netbandit.arrays import Floats
from netbandit.inputs.text_table import TextTable

_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "missing", ".", "-", "?"}
_TIDY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u202f": " ", "'": " ", "\u2019": " "})
_NUMERAL = re.compile(r"[+-]?(?=.*[0-9])[0-9.,]+([eE][+-]?[0-9]+)?")
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,][0-9]{3})+")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(_[0-9]{3})+(\.[0-9]*)?")


def is_numeral(text: str) -> bool:
    return _NUMERAL.fullmatch(text.translate(_TIDY)) is not None


def parse_numbers(
    table: TextTable, texts: Sequence[str], lines: Sequence[int], delimiter: str
) -> Floats:
    """One value for each text, NaN where it says that the value is missing."""
    decimal_mark = _decimal_mark(table, texts, lines, delimiter)
    marks = str.maketrans({" ": "_", ".": "_", ",": "_"} | {decimal_mark: "."})
    values = np.empty(len(texts))
    for index, text in enumerate(texts):
        plain = (
            text.translate(_TIDY).translate(marks) if _needs_tidying(text, decimal_mark) else text
        )
        try:
            value = float(plain)
        except ValueError:
            value = math.inf
        if not math.isfinite(value) or ("_" in plain and not _GROUPED.fullmatch(plain)):
            if text.casefold() not in _MISSING:
                raise table.error(lines[index], f"{text!r} is not a finite number")
            value = math.nan
        values[index] = value
    return values


def _needs_tidying(text: str, decimal_mark: str) -> bool:
    return decimal_mark == "," or "," in text or " " in text or "'" in text or not text.isascii()


def _decimal_mark(
    table: TextTable, texts: Sequence[str], lines: Sequence[int], delimiter: str
) -> str:
    """Decided by the first value that can be read one way only."""
    doubtful = None
    for index, text in enumerate(texts):
        marks = [character for character in text if character in ".,"]
        if not marks or not is_numeral(text.replace(" ", "")):
            continue
        if len(set(marks)) == 2 or not _COULD_BE_THOUSANDS.fullmatch(text.translate(_TIDY)):
            return marks[-1]
        if len(marks) > 1:
            return "," if marks[0] == "." else "."
        if doubtful is None and marks[0] != ("," if delimiter == ";" else "."):
            doubtful = index
    if doubtful is not None:
        raise table.error(
            lines[doubtful],
            f"{texts[doubtful]!r} is ambiguous: its mark may be decimal or for thousands; "
            "write numbers without thousands marks, or with a fourth decimal",
        )
    return "," if delimiter == ";" else "."
