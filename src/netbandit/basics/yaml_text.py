"""Parses YAML, and refuses a key that is given twice, of which one would be dropped."""

from typing import Any

import yaml

from netbandit.basics.mappings import as_mapping
from netbandit.errors import InputError

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def parse_yaml(text: str | bytes, place: object) -> dict[str, Any]:
    try:
        require_distinct_keys(text, place)
        return as_mapping(yaml.load(text, _LOADER), str(place))
    except yaml.YAMLError as error:
        raise InputError(f"{place}: is not valid YAML: {' '.join(str(error).split())}") from None


def require_distinct_keys(text: str | bytes, place: object) -> None:
    """Text that is not YAML is left to its own reader."""
    try:
        waiting, visited = [yaml.compose(text, _LOADER)], set()
    except yaml.YAMLError:
        return
    while waiting:
        if id(node := waiting.pop()) in visited:  # an alias
            continue
        visited.add(id(node))
        if isinstance(node, yaml.SequenceNode):
            waiting += node.value
        elif isinstance(node, yaml.MappingNode):
            lines: dict[str, int] = {}
            for key, value in node.value:
                name, line = str(key.value), key.start_mark.line + 1
                if name in lines and name != "<<":
                    raise InputError(
                        f"{place}, line {line}: the key {name!r} is given twice (first on line "
                        f"{lines[name]}), so one would be lost; merge the two"
                    )
                lines[name] = line
                waiting.append(value)
