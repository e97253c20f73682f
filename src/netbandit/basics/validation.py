"""Turns pydantic's findings into one message that names each key."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from netbandit.errors import InputError

_UNKNOWN_KEY = {"extra_forbidden", "unexpected_keyword_argument"}


def validated(model: Any, values: Any, place: str) -> Any:
    """`values` as an instance of `model`. `place` starts each key's name in the message."""
    try:
        return _adapter(model).validate_python(values)
    except ValidationError as error:
        findings: dict[str, str] = {}
        for finding in error.errors():
            # Pydantic reports each branch of a union under the name of its type.
            path = [str(part) for part in finding["loc"] if not _names_a_type(str(part))]
            cause = finding["msg"].removeprefix("Value error, ")
            if finding["type"] in _UNKNOWN_KEY:
                cause = "unknown key"
            elif not isinstance(finding["input"], dict):
                cause += f", not {finding['input']!r}"
            findings.setdefault(place + ".".join(path), cause)
        parts = [f"{key}: {cause}" if key else cause for key, cause in findings.items()]
        raise InputError("; ".join(parts)) from None


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    names = list(known)
    close = get_close_matches(name, names, n=1)
    hint = f"did you mean {close[0]!r}? " if close else ""
    return f"unknown {kind} {name!r} ({hint}choose from {', '.join(names)})"


@cache
def _adapter(model: Any) -> TypeAdapter[Any]:
    return TypeAdapter(model)


def _names_a_type(part: str) -> bool:
    return part.startswith(("constrained-", "literal[", "function-")) or part == "[key]"
