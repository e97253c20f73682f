"""Write cells so that a spreadsheet runs no user's text, and no whole number is rounded."""

import re

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def as_text(label: str) -> str:
    """Put an apostrophe before a label that a spreadsheet would take for a formula."""
    risky = label.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{label}" if risky and not _PLAIN_NUMBER.fullmatch(label) else label


def from_text(cell: str) -> str:
    """Undo `as_text`, and return the original label."""
    return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell


def number_text(number: float, digits: int, thousands: str = "") -> str:
    """Round to so many significant digits, but keep all those of a whole number, such as a seed."""
    if float(number).is_integer() and abs(number) <= 2**53:
        return f"{number:{thousands}.0f}"
    return f"{number:{thousands}.{digits}g}"
