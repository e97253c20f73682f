"""Refuse what YAML reads otherwise than its writer meant: empty values and stray escapes."""

import re
import unicodedata
from collections.abc import Mapping
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from netbandit.basics.mappings import as_json
from netbandit.basics.validation import unknown_name
from netbandit.basics.yaml_text import QUOTING_HINT, Blank
from netbandit.errors import InputError

_CONTROL_CATEGORIES = ("Cc", "Zl", "Zp")
_MATHEMATICS = re.compile(r"(?<!\\)\$.*?(?<!\\)\$", re.DOTALL)

KeyPath = tuple[str, ...]


def checked_values(values: Mapping[Any, Any], schema: type[BaseModel]) -> dict[str, Any]:
    """Return one layer of a config as plain JSON, in which an empty section changes nothing.

    Keys become text, so that a size of 200 is one key in a file and on a command line.
    """
    return as_json(_checked(values, schema, ()))


def _checked(value: Any, schema: Any, path: KeyPath) -> Any:
    """Return the value without its empty sections, and refuse blanks and control characters."""
    if isinstance(value, Blank):
        raise _no_value(value, path)
    if isinstance(value, Mapping):
        return _checked_mapping(value, schema, path)
    if isinstance(value, list):
        return [_checked(item, Any, path) for item in value]
    if isinstance(value, str):
        _require_no_control_character(value, path)
    return value


def _checked_mapping(values: Mapping[Any, Any], schema: Any, path: KeyPath) -> dict[Any, Any]:
    """Check each entry of a mapping, in which only a section may be left without a value."""
    checked: dict[Any, Any] = {}
    for key, value in values.items():
        if isinstance(key, Blank):
            raise InputError(f"{key.location}: a key is missing before the colon")
        _require_no_control_character(str(key), path)
        inner_schema = _schema_under(schema, key)
        inner_path = (*path, str(key))
        if not isinstance(value, Blank):
            checked[key] = _checked(value, inner_schema, inner_path)
        elif _is_model(schema) and key not in schema.model_fields and not _lacks_space(str(key)):
            unknown = unknown_name("key", str(key), schema.model_fields)
            raise InputError(f"{value.location}: {'.'.join(inner_path)}: {unknown}")
        elif not _is_section(inner_schema):
            raise _no_value(value, inner_path)
        elif not _is_model(schema):
            checked[key] = {}  # a name, such as a policy's, which only the whole config can check
    return checked


def _schema_under(schema: Any, key: Any) -> Any:
    """Return the type of the value under a key, or Any where the schema does not say."""
    if _is_model(schema) and key in schema.model_fields:
        return _bare(schema.model_fields[key].annotation)
    if get_origin(schema) is dict:
        return _bare(get_args(schema)[1])
    return Any


def _bare(annotation: Any) -> Any:
    """Strip a type of its constraints and of `| None`."""
    if get_origin(annotation) in (Annotated, Union, UnionType):
        return _bare(get_args(annotation)[0])
    return annotation


def _is_model(schema: Any) -> bool:
    return isinstance(schema, type) and issubclass(schema, BaseModel)


def _is_section(schema: Any) -> bool:
    return _is_model(schema) or get_origin(schema) is dict


def _lacks_space(key: str) -> bool:
    """Tell whether a key holds a colon that is not the one in FILE.py:Name."""
    return ":" in re.sub(r"\.py:", "", key, count=1, flags=re.IGNORECASE)


def _no_value(blank: Blank, path: KeyPath) -> InputError:
    return InputError(f"{blank.location}: {'.'.join(path)} has no value; {_advice(blank, path)}")


def _advice(blank: Blank, path: KeyPath) -> str:
    """Guess why a key has no value, and say what to write instead."""
    if _lacks_space(path[-1]):
        return "put a space after the colon"
    if re.match(r"#\S", blank.comment):
        return f"# starts a comment, so write '{blank.comment}' in quotes"
    if path[-3:-1] == ("vary", "point"):
        return "write {} for a point that changes nothing"
    return "give one, write null for the default, or remove the key"


def _require_no_control_character(text: str, path: KeyPath) -> None:
    r"""Refuse any but a line break, and that too in mathematics, where it is left over from \nu."""
    suspects = text.replace("\n", "") + "".join(_MATHEMATICS.findall(text))
    if any(unicodedata.category(letter) in _CONTROL_CATEGORIES for letter in suspects):
        where = ".".join(path) or "a key"
        raise InputError(f"{where}: {text!r} holds a control character; {QUOTING_HINT}")
