"""Reads Pajek's .net, through NetworkX, once it is in the one layout that NetworkX reads whole."""

import re
from collections.abc import Iterator

from netbandit.basics.limits import require_at_most
from netbandit.inputs.links import Links, links_of_networkx
from netbandit.inputs.source import Source

_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(source: Source, with_values: bool) -> Links:
    import networkx

    size, names, arcs, section, row = 0, {}, [], "", 0
    for number, line in enumerate(source.text.split("\n"), start=1):
        words = line.split()
        if not words or words[0].startswith("%"):
            continue
        try:
            if words[0].startswith("*"):
                section, row = words[0].lower(), 0
                if size and section not in _LINK_SECTIONS:
                    source.warn(
                        f"left out {words[0]} and all after it, such as further graphs", number
                    )
                    break
                if section == "*vertices":
                    size = int(words[1])
            elif section == "*vertices":
                label = re.match(r'\s*\S+\s+(?:"([^"]*)"|(\S+))', line)
                names[int(words[0])] = label and (label[1] or label[2])
            else:
                row += 1
                for start, end, weight in _arcs(section, words, row):
                    if not (1 <= start <= size and 1 <= end <= size):
                        raise IndexError
                    arcs.append(f"{start} {end} {weight!r}")
        except (ValueError, IndexError):
            raise source.error(
                f"is not valid Pajek for {size:,} vertices: {line.strip()[:60]!r}", number
            ) from None
        require_at_most("people", size, source.path)
    vertices = [f"{vertex} {vertex}" for vertex in range(1, size + 1)]
    graph = networkx.parse_pajek([f"*vertices {size}", *vertices, "*arcs", *arcs])
    networkx.set_node_attributes(graph, {str(k): name for k, name in names.items()}, "label")
    return links_of_networkx(source, graph, with_values)


def _arcs(section: str, words: list[str], row: int) -> Iterator[tuple[int, int, float]]:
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
