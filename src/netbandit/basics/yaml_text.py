"""Read and write YAML 1.2, in which `010` is ten, `2e4` a number and `yes` text."""

import io
from dataclasses import dataclass
from typing import Any, NoReturn

from ruamel.yaml import YAML
from ruamel.yaml.constructor import SafeConstructor
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from netbandit.basics.mappings import as_mapping
from netbandit.errors import InputError

QUOTING_HINT = "in double quotes a backslash starts an escape, so use single quotes"
_TAG = "tag:yaml.org,2002:"
_MOST_VALUES = 200_000  # with every alias written out


@dataclass(frozen=True)
class Blank:
    """A Blank stands where nothing was written, which YAML itself does not tell from `null`."""

    location: str  # the file and line, for a message
    comment: str = ""  # on the same line


def parse_mapping(text: str | bytes, location: object) -> dict[Any, Any]:
    return as_mapping(parse_yaml(text, location), str(location))


def parse_yaml(text: str | bytes, location: object) -> Any:
    """Return the values, with a `Blank` for each empty one. An empty text is an empty mapping."""
    lines = (text if isinstance(text, str) else text.decode(errors="replace")).splitlines()

    def null_or_blank(constructor: SafeConstructor, node: ScalarNode) -> Blank | None:
        if node.value:
            return None
        number = min(node.start_mark.line, len(lines) - 1)
        _, sign, comment = lines[number].partition(" #")
        return Blank(f"{location}, line {number + 1}", sign.strip() + comment.rstrip())

    class Constructor(SafeConstructor):
        """A subclass, since a constructor is registered for a whole class."""

    Constructor.add_constructor(f"{_TAG}null", null_or_blank)
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = Constructor
    try:
        root = yaml.compose(text)
        if root is None or _is_empty(root):
            return {}
        _tidy(root, {})
        return yaml.constructor.construct_document(root)
    except MarkedYAMLError as error:
        began = ""
        if error.context_mark:
            began = f" ({error.context}, from line {error.context_mark.line + 1})"
        hint = f"; {QUOTING_HINT}" if "escape" in str(error.problem) else ""
        where = f"{location}, line {error.problem_mark.line + 1}"
        raise InputError(f"{where}: {error.problem}{began}{hint}") from None
    except (YAMLError, ValueError, TypeError, KeyError, RecursionError) as error:
        raise InputError(f"{location}: is not valid YAML: {' '.join(str(error).split())}") from None


def as_yaml(values: Any) -> str:
    """Write in block style, since in braces a `?` would be left unquoted, which PyYAML refuses."""
    yaml = YAML(typ="safe", pure=True)
    text = io.StringIO()
    yaml.default_flow_style = False
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.dump(values, text)
    return text.getvalue()


def _is_empty(node: Node) -> bool:
    return node.tag == f"{_TAG}null" and node.value == ""


def _tidy(node: Node, counts: dict[int, int | None]) -> int:
    """Check the node, and return how many values it holds. `counts` has the nodes seen so far."""
    if id(node) in counts:
        if (count := counts[id(node)]) is None:
            _refuse(node, "an alias stands inside its own anchor")
        return count
    counts[id(node)] = None
    count = 1
    if isinstance(node, MappingNode):
        _require_distinct_keys(node)
        for key, value in node.value:
            count += _tidy(value, counts)
            if _is_empty(value):  # the parser places it at the next key
                value.start_mark = key.start_mark
        node.value = _with_one_merge(node.value)
    elif isinstance(node, SequenceNode):
        count += sum(_tidy(item, counts) for item in node.value)
    elif node.tag in (f"{_TAG}timestamp", f"{_TAG}value"):  # relics of YAML 1.1
        node.tag = f"{_TAG}str"
    if count > _MOST_VALUES:
        _refuse(node, f"with its aliases written out, this has over {_MOST_VALUES:,} values")
    counts[id(node)] = count
    return count


def _with_one_merge(pairs: list[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
    """Combine several `<<` keys, where the last wins, into one list, where the first wins."""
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
    """Raise the parser's own kind of error, so that the message gets the node's line."""
    raise MarkedYAMLError(problem=cause, problem_mark=node.start_mark)
