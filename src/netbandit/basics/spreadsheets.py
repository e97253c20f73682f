"""Keeps users' text from being run by a spreadsheet."""

import re

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def as_text(label: str) -> str:
    """An apostrophe stops a spreadsheet from taking a label for a formula."""
    risky = label.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{label}" if risky and not _PLAIN_NUMBER.fullmatch(label) else label


def from_text(cell: str) -> str:
    """The label that `as_text` was given."""
    return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell
