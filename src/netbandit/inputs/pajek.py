"""Read Pajek's .net files. NetworkX would skip sections, and knows nothing of relations."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from netbandit.basics.limits import require_at_most
from netbandit.inputs.links import Edge, Links, links_of_graph
from netbandit.inputs.source import Source, quoted

_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_HEADING = re.compile(r'\s*(\*[a-zA-Z]*)\s*(?::\s*(\d+)\s*"?([^"]*))?')


class _Arc(NamedTuple):
    start: int
    end: int
    weight: float
    relation: str  # its number, or empty


@dataclass
class _Parser:
    """A _Parser collects the vertices and arcs of a file, one line at a time."""

    size: int = 0
    names: dict[int, str | None] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)  # of the relations, by their number
    arcs: list[_Arc] = field(default_factory=list)
    section: str = ""
    relation: str = ""
    row: int = 0  # within the section

    def read(self, line: str) -> bool:
        """Take in a line, and tell whether it still belongs to the first graph."""
        words = line.split()
        if heading := _HEADING.match(line):
            self.section = heading[1].lower()
            self.relation = heading[2] or ""
            self.row = 0
            title = (heading[3] or "").strip()
            self.titles[self.relation] = title or self.titles.get(self.relation, "")
            if self.size and self.section not in _LINK_SECTIONS:
                return False
            if self.section == "*vertices":
                self.size = int(words[1])
        elif self.section == "*vertices":
            label = re.match(r'\s*\S+\s+(?:"([^"]*)"|(\S+))', line)
            self.names[int(words[0])] = (label[1] or label[2]) if label else None
        else:
            self._read_arcs(words)
        return True

    def _read_arcs(self, words: list[str]) -> None:
        relation = words.pop(0)[:-1] if words[0].endswith(":") else self.relation
        self.row += 1
        for start, end, weight in _arcs(self.section, words, self.row):
            if not (1 <= start <= self.size and 1 <= end <= self.size):
                raise IndexError
            self.arcs.append(_Arc(start, end, weight, relation))


def read_pajek(source: Source, with_values: bool) -> Links:
    """Return the links of the file's first graph, in all its relations or the one asked for."""
    graph = _parse(source)
    relations = {
        arc.relation: graph.titles.get(arc.relation) or arc.relation or "unnamed"
        for arc in graph.arcs
    }
    if source.relation is None and len(relations) > 1:
        source.warn(f"merged the relations {quoted(relations.values(), 12)}; --relation keeps one")
    source.relation = relations.get(source.relation or "?", source.relation)  # by its number
    edges: list[Edge] = []
    for arc in graph.arcs:
        relation = {"relation": relations[arc.relation]} if source.relation else {}
        edges.append((arc.start, arc.end, {"weight": arc.weight, **relation}))
    nodes = {number: graph.names.get(number) for number in range(1, graph.size + 1)}
    return links_of_graph(source, nodes, edges, with_values)


def _parse(source: Source) -> _Parser:
    parser = _Parser()
    for number, line in enumerate(map(bytes.decode, io.BytesIO(source.content)), start=1):
        words = line.split()
        if not words or words[0].startswith("%"):
            continue
        try:
            goes_on = parser.read(line)
        except (ValueError, IndexError):
            cause = f"is not valid Pajek for {parser.size:,} vertices: {line.strip()[:60]!r}"
            raise source.error(cause, number) from None
        if not goes_on:
            source.warn(f"left out {words[0]} and all after it, such as further graphs", number)
            break
        require_at_most("people", parser.size, source.path)
    return parser


def _arcs(section: str, words: list[str], row: int) -> Iterator[tuple[int, int, float]]:
    """Yield the start, end and weight of each arc on one line. An edge goes both ways."""
    if section == "*matrix":
        arcs = [(row, end, float(word)) for end, word in enumerate(words, start=1) if float(word)]
    elif section.endswith("list"):
        arcs = [(abs(int(words[0])), abs(int(word)), 1.0) for word in words[1:]]
    else:
        weighted = len(words) > 2 and not words[2][0].isalpha()
        arcs = [(int(words[0]), int(words[1]), float(words[2]) if weighted else 1.0)]
    yield from arcs
    if section.startswith("*edges"):
        yield from ((end, start, weight) for start, end, weight in arcs)
