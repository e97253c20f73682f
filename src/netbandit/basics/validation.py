"""Turns pydantic's findings into one message that names each key."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import MISSING, field, fields, is_dataclass, make_dataclass
from difflib import get_close_matches
from functools import cache
from inspect import Parameter, signature
from numbers import Number
from typing import Any, get_type_hints

from pydantic import TypeAdapter, ValidationError

from netbandit.basics.options import Options
from netbandit.errors import InputError

_UNKNOWN_KEY = {"extra_forbidden", "unexpected_keyword_argument"}


def validated(model: Any, values: Any, place: str) -> Any:
    """`values` as an instance of `model`. `place` starts each key's name in the message."""
    try:
        result = _adapter(model).validate_python(values)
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
    _require_no_flag_as_number(values, result, place)
    return result


def _require_no_flag_as_number(given: Any, made: Any, place: str) -> None:
    """Pydantic takes true for 1, in a user's own options as in ours."""
    if isinstance(given, bool) and isinstance(made, Number) and not isinstance(made, bool):
        raise InputError(f"{place.rstrip('.')}: should be a number, not {str(given).lower()}")
    if isinstance(given, Mapping):
        parts = made if isinstance(made, Mapping) else getattr(made, "__dict__", {})
        by_name = {str(key): each for key, each in parts.items()}
        for key, each in given.items():
            _require_no_flag_as_number(each, by_name.get(str(key)), f"{place}{key}.")
    elif isinstance(given, list | tuple) and isinstance(made, Collection):
        for each, part in zip(given, made, strict=False):
            _require_no_flag_as_number(each, part, place)


def option_names(options: Any, owner: str) -> list[str]:
    if not is_dataclass(options):
        raise InputError(f"{owner}: its Options must be a dataclass")
    return [each.name for each in fields(options)]


def validated_options(options: Any, values: Mapping[str, Any], owner: str) -> Any:
    """A user's own dataclass need not forbid unknown keys, so that is checked here."""
    known = option_names(options, owner)
    if unknown := [key for key in values if key not in known]:
        choice = f"choose from {', '.join(known)}" if known else "it has no options"
        raise InputError(f"{owner}.{unknown[0]}: unknown key ({choice})")
    plain = {
        key: each.tolist() if hasattr(each, "tolist") else each for key, each in values.items()
    }
    return validated(options, plain, f"{owner}.")


@cache
def keyword_options(function: Callable[..., Any], skipped: int) -> type:
    """A function's parameters after the first few, as options."""
    hints = get_type_hints(function, include_extras=True)
    described = [
        (
            name,
            hints.get(name, Any if each.default in (each.empty, None) else type(each.default)),
            field(default=MISSING if each.default is each.empty else each.default),
        )
        for name, each in list(signature(function).parameters.items())[skipped:]
        if each.kind not in (Parameter.VAR_KEYWORD, Parameter.VAR_POSITIONAL)
    ]
    return make_dataclass("Keywords", described, bases=(Options,), frozen=True, kw_only=True)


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
