"""Reads and writes YAML 1.2, in which `010` is ten, `2e4` a number and `yes` text."""

import io
from typing import Any, NoReturn

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from netbandit.basics.mappings import as_json, as_mapping
from netbandit.errors import InputError

_TAG = "tag:yaml.org,2002:"
_MOST_VALUES = 200_000  # with every alias written out


def config_values(text: str | bytes, place: object) -> dict[str, Any]:
    """Keys become text, so that a size of 200 is one key in a file and on a command line."""
    return as_json(as_mapping(parse_yaml(text, place), str(place)))


def parse_yaml(text: str | bytes, place: object) -> Any:
    """A key with nothing after it is left out, and an empty text is an empty mapping."""
    yaml = YAML(typ="safe", pure=True)
    try:
        root = yaml.compose(text)
        if root is None or not _tidy(root, {}):
            return {}
        return yaml.constructor.construct_document(root)
    except MarkedYAMLError as error:
        began = (
            error.context_mark and f" ({error.context}, from line {error.context_mark.line + 1})"
        )
        where = f"{place}, line {error.problem_mark.line + 1}"
        raise InputError(f"{where}: {error.problem}{began or ''}") from None
    except (YAMLError, ValueError, TypeError, KeyError, RecursionError) as error:
        raise InputError(f"{place}: is not valid YAML: {' '.join(str(error).split())}") from None


def as_yaml(values: Any) -> str:
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.default_flow_style = None
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.dump(values, text)
    return text.getvalue()


def _tidy(node: Node, counts: dict[int, int | None]) -> int:
    """Checks the node, drops its empty keys, and counts its values. `counts` has those seen."""
    if id(node) in counts:
        if (count := counts[id(node)]) is None:
            _refuse(node, "an alias stands inside its own anchor")
        return count
    counts[id(node)] = None
    if isinstance(node, MappingNode):
        _require_distinct_keys(node)
        # A written {} is a value, but a mapping with only empty keys is none.
        count = sum(_tidy(value, counts) for _, value in node.value) if node.value else 1
        node.value = _with_one_merge([pair for pair in node.value if counts[id(pair[1])]])
    elif isinstance(node, SequenceNode):
        count = 1 + sum(max(1, _tidy(each, counts)) for each in node.value)
    else:
        count = int(node.tag != f"{_TAG}null" or node.value != "")
        if node.tag in (f"{_TAG}timestamp", f"{_TAG}value"):  # relics of YAML 1.1
            node.tag = f"{_TAG}str"
    if count > _MOST_VALUES:
        _refuse(node, f"with its aliases written out, this has over {_MOST_VALUES:,} values")
    counts[id(node)] = count
    return count


def _with_one_merge(pairs: list[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
    """Several `<<` keys, of which the last wins, as one with a list, of which the first wins."""
    merges = [pair for pair in pairs if pair[0].tag == f"{_TAG}merge"]
    if len(merges) < 2:
        return pairs
    sources = SequenceNode(f"{_TAG}seq", [source for _, source in reversed(merges)])
    return [(merges[0][0], sources), *(pair for pair in pairs if pair not in merges)]


def _require_distinct_keys(node: MappingNode) -> None:
    lines: dict[str, int] = {}
    for key, _ in node.value:
        if not isinstance(key, ScalarNode):
            _refuse(key, "a key must be a word; put text with braces or brackets in quotes")
        if key.value in lines and key.tag != f"{_TAG}merge":
            _refuse(
                key,
                f"the key {key.value!r} is given twice (first on line {lines[key.value]}), "
                "so one would be lost; merge the two",
            )
        lines[key.value] = key.start_mark.line + 1


def _refuse(node: Node, cause: str) -> NoReturn:
    raise MarkedYAMLError(problem=cause, problem_mark=node.start_mark)
