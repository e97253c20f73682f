"""Nested mappings, as configs are."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from netbandit.errors import InputError

_ANYTHING: TypeAdapter[Any] = TypeAdapter(Any)


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Later layers win. Mappings merge key by key. Anything else, and `vary`, is replaced."""
    result: dict[str, Any] = {}
    for key, value in (item for layer in layers for item in layer.items()):
        if value == {} and key in result and result[key] is None and key != "vary":
            continue  # an empty section does not bring back an entry that was dropped
        nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if nested and key != "vary" else value
    return result


def at(values: Any, *path: str) -> dict[str, Any]:
    """The mapping under these keys, or an empty one."""
    for key in path:
        values = values.get(key) if isinstance(values, Mapping) else None
    return dict(values) if isinstance(values, Mapping) else {}


def without_nulls(values: Any) -> Any:
    """Anything but a mapping is left for its own check."""
    if not isinstance(values, Mapping):
        return values
    return {key: value for key, value in values.items() if value is not None}


def as_json(value: Any) -> Any:
    """With text for keys, and each set in one order, whichever process asks."""
    return to_jsonable_python(_sets_sorted(_ANYTHING.dump_python(value)), fallback=repr)


def _sets_sorted(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _sets_sorted(each) for key, each in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_sets_sorted, value), key=repr)
    return list(map(_sets_sorted, value)) if isinstance(value, list | tuple) else value


def as_mapping(value: Any, place: str) -> dict[str, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise InputError(f"{place}: should hold keys and values, not {value!r}")
    return dict(value or {})


def digest(value: Any) -> str:
    """Of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
