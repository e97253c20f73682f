"""Merge, query and hash nested mappings, such as configs."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from netbandit.errors import InputError

_ANYTHING: TypeAdapter[Any] = TypeAdapter(Any)


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Merge mappings key by key, with later ones winning.

    A value that is no mapping is replaced whole, and so is the mapping under the key `vary`.
    """
    result: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            was_dropped = key in result and result[key] is None
            if key == "vary":
                result[key] = value
            elif was_dropped and value == {}:
                continue  # an empty section does not bring back an entry that was dropped
            elif isinstance(value, Mapping) and isinstance(result.get(key), Mapping):
                result[key] = merged(result[key], value)
            else:
                result[key] = value
    return result


def section_at(values: Any, *path: str) -> dict[str, Any]:
    """Return the mapping under this path of keys, or an empty one if there is none."""
    for key in path:
        values = values.get(key) if isinstance(values, Mapping) else None
    return dict(values) if isinstance(values, Mapping) else {}


def without_nulls(values: Any) -> Any:
    """Drop a mapping's keys whose value is None. Anything else is returned as it is."""
    if not isinstance(values, Mapping):
        return values
    return {key: value for key, value in values.items() if value is not None}


def as_json(value: Any) -> Any:
    """Convert a value to plain JSON types, with sets sorted so that all processes agree."""
    return to_jsonable_python(_sets_sorted(_ANYTHING.dump_python(value)), fallback=repr)


def _sets_sorted(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _sets_sorted(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_sets_sorted, value), key=repr)
    return list(map(_sets_sorted, value)) if isinstance(value, list | tuple) else value


def as_mapping(value: Any, location: str) -> dict[str, Any]:
    """Return the value as a dictionary, with None as an empty one, and refuse anything else."""
    if value is not None and not isinstance(value, Mapping):
        raise InputError(f"{location}: should hold keys and values, not {value!r}")
    return dict(value or {})


def digest(value: Any) -> str:
    """Return a short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
