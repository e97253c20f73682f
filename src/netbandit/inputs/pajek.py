"""Reads Pajek's .net. NetworkX would skip sections, and knows nothing of its relations."""

import io
import re
from collections.abc import Iterator

from netbandit.basics.limits import require_at_most
from netbandit.inputs.links import Edge, Links, links_of_graph
from netbandit.inputs.source import Source, quoted

_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_HEADING = re.compile(r'\s*(\*[a-zA-Z]*)\s*(?::\s*(\d+)\s*"?([^"]*))?')


def read_pajek(source: Source, with_values: bool) -> Links:
    size, names, section, relation, row = 0, {}, "", "", 0
    titles, arcs = dict[str, str](), list[tuple[int, int, float, str]]()
    for number, line in enumerate(map(bytes.decode, io.BytesIO(source.content)), start=1):
        words = line.split()
        if not words or words[0].startswith("%"):
            continue
        try:
            if heading := _HEADING.match(line):
                section, relation, row = heading[1].lower(), heading[2] or "", 0
                titles[relation] = (heading[3] or "").strip() or titles.get(relation, "")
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
                own, row = words.pop(0)[:-1] if words[0].endswith(":") else relation, row + 1
                for start, end, weight in _arcs(section, words, row):
                    if not (1 <= start <= size and 1 <= end <= size):
                        raise IndexError
                    arcs.append((start, end, weight, own))
        except (ValueError, IndexError):
            cause = f"is not valid Pajek for {size:,} vertices: {line.strip()[:60]!r}"
            raise source.error(cause, number) from None
        require_at_most("people", size, source.path)
    relations = {own: titles.get(own) or own or "unnamed" for *_, own in arcs}
    if source.relation is None and len(relations) > 1:
        source.warn(f"merged the relations {quoted(relations.values(), 12)}; --relation keeps one")
    source.relation = relations.get(source.relation or "?", source.relation)  # by its number
    edges: list[Edge] = [
        (start, end, {"weight": weight} | ({"relation": relations[own]} if source.relation else {}))
        for start, end, weight, own in arcs
    ]
    return links_of_graph(source, {k: names.get(k) for k in range(1, size + 1)}, edges, with_values)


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
