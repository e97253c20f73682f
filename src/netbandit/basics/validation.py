"""Validate values with pydantic, and turn its errors into one message that names each key."""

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


def validated(model: Any, values: Any, key_prefix: str) -> Any:
    """Return `values` as an instance of `model`. Each key in an error starts with `key_prefix`."""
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
            findings.setdefault(key_prefix + ".".join(path), cause)
        parts = [f"{key}: {cause}" if key else cause for key, cause in findings.items()]
        raise InputError("; ".join(parts)) from None
    _require_no_flag_as_number(values, result, key_prefix)
    return result


def _require_no_flag_as_number(given: Any, parsed: Any, key_prefix: str) -> None:
    """Refuse true or false where a number belongs, which pydantic would take for 1 or 0."""
    if isinstance(given, bool) and isinstance(parsed, Number) and not isinstance(parsed, bool):
        raise InputError(f"{key_prefix.rstrip('.')}: should be a number, not {str(given).lower()}")
    if isinstance(given, Mapping):
        parts = parsed if isinstance(parsed, Mapping) else getattr(parsed, "__dict__", {})
        by_name = {str(key): part for key, part in parts.items()}
        for key, value in given.items():
            _require_no_flag_as_number(value, by_name.get(str(key)), f"{key_prefix}{key}.")
    elif isinstance(given, list | tuple) and isinstance(parsed, Collection):
        for item, parsed_item in zip(given, parsed, strict=False):
            _require_no_flag_as_number(item, parsed_item, key_prefix)


def option_names(options_class: Any, owner: str) -> list[str]:
    """Return the field names of an `Options` class. `owner` names its policy or world."""
    if not is_dataclass(options_class):
        raise InputError(f"{owner}: its Options must be a dataclass")
    return [option.name for option in fields(options_class)]


def validated_options(options_class: Any, values: Mapping[str, Any], owner: str) -> Any:
    """Return `values` as an instance of a policy's or a world's `Options` class.

    Unknown keys are refused here, since a user's own dataclass need not forbid them.
    """
    known = option_names(options_class, owner)
    if unknown := [key for key in values if key not in known]:
        choice = f"choose from {', '.join(known)}" if known else "it has no options"
        raise InputError(f"{owner}.{unknown[0]}: unknown key ({choice})")
    plain = {
        key: value.tolist() if hasattr(value, "tolist") else value for key, value in values.items()
    }
    return validated(options_class, plain, f"{owner}.")


@cache
def keyword_options(function: Callable[..., Any], skipped: int) -> type:
    """Make an `Options` class from a function's parameters, without the first `skipped` of them."""
    hints = get_type_hints(function, include_extras=True)
    option_fields = []
    for name, parameter in list(signature(function).parameters.items())[skipped:]:
        if parameter.kind in (Parameter.VAR_KEYWORD, Parameter.VAR_POSITIONAL):
            continue
        default = MISSING if parameter.default is Parameter.empty else parameter.default
        default_type = Any if default in (MISSING, None) else type(default)
        option_fields.append((name, hints.get(name, default_type), field(default=default)))
    return make_dataclass("Keywords", option_fields, bases=(Options,), frozen=True, kw_only=True)


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Return the message for an unknown name, with the closest known one and all the choices."""
    names = list(known)
    close = get_close_matches(name, names, n=1)
    hint = f"did you mean {close[0]!r}? " if close else ""
    return f"unknown {kind} {name!r} ({hint}choose from {', '.join(names)})"


@cache
def _adapter(model: Any) -> TypeAdapter[Any]:
    return TypeAdapter(model)


def _names_a_type(part: str) -> bool:
    """Tell whether a part of an error's location is pydantic's own, and no key of the user's."""
    return part.startswith(("constrained-", "literal[", "function-")) or part == "[key]"
