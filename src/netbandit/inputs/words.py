"""Tell what a cell's text may stand for, however it was typed."""

import re
import unicodedata

_WORDS = "na n/a n.a. #n/a <na> nan null none missing refused unknown dk"
_SIGNS = ". .. - -- \u2013 \u2014 ? .a .b .c .d .r"
MISSING = {"", "don't know", *_WORDS.split(), *_SIGNS.split()}
FLAGS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0, "y": 1.0, "n": 0.0, "t": 1.0, "f": 0.0}
TOTAL = re.compile(r"(grand|row|col(umn)?|sub)?[ _.]?(totals?|sums?)\W*|all", re.IGNORECASE)
_WHOLE = re.compile(r"-?[0-9]{1,18}(\.0+)?")
EXPONENT = re.compile(r"[1-9](\.[0-9]+)?[eE]\+[01][0-9]")  # as R writes round numbers

_SCIENTIFIC = re.compile(r"[1-9](?:[.,]([0-9]+))?[eE]\+([0-9]{2})")
_SPREADSHEET_EXPONENT = 11  # from which a spreadsheet shortens every number


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING


def are_flags(cells: list[str]) -> bool:
    """Tell whether all cells say yes or no, in words or as 1 and 0."""
    return all(cell.casefold() in FLAGS or cell in ("0", "1", "0.0", "1.0") for cell in cells)


def number_of(label: str) -> int | None:
    """Return the whole number that a label spells, as 7, 007, 7.0 and 7e+00 do, or else None."""
    if EXPONENT.fullmatch(label) and float(label).is_integer():
        return int(float(label))
    return int(label.partition(".")[0]) if _WHOLE.fullmatch(label) else None


def is_rounded(label: str) -> bool:
    """Tell whether an id has lost digits, as 2.54712E+11 has. R's 2e+05 is just a round number."""
    if not (parts := _SCIENTIFIC.fullmatch(label)):
        return False
    decimals = len(parts[1] or "")
    exponent = int(parts[2])
    return decimals < exponent and (decimals > 1 or exponent >= _SPREADSHEET_EXPONENT)


def plain(text: str) -> str:
    """Return the text without differences of letter case, spacing and character width."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def category(text: str) -> str:
    """Return the form in which the names of arms, groups and relations are compared."""
    return plain(text).removesuffix(".0").removesuffix(".")


def heading(cell: str) -> str:
    """Return a column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", cell.casefold())


def is_count(names: list[str]) -> bool:
    """Tell whether the names count up from 0 or 1, as 1, 2, 3 and V0, V1, V2 do."""
    stem = names[0].rstrip("0123456789")
    return any(names == [f"{stem}{k + start}" for k in range(len(names))] for start in (0, 1))
