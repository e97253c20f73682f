"""Reads GraphML. NetworkX would skip nested graphs, defaults and other namespaces in silence."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from netbandit.inputs.links import Edge, Links, links_of_graph
from netbandit.inputs.source import Source, counted, quoted


def parse_xml(source: Source, kind: str) -> Element:
    """The document's root, with every namespace removed."""
    if b"<!ENTITY" in source.utf8:  # a few of these can expand to any size
        raise source.error(f"declares XML entities, which {kind} has no use for; save it again")
    try:
        root = ElementTree.fromstring(re.sub(r"<\?xml.*?\?>", "", source.text, count=1).strip())
    except ElementTree.ParseError as error:
        raise source.error(f"is not valid {kind}: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def read_graphml(source: Source, with_values: bool) -> Links:
    root = parse_xml(source, "GraphML")
    graph, *others = root.findall("graph") or [root]
    if others:
        names = [each.get("id", number) for number, each in enumerate(others, start=2)]
        source.warn(f"holds {len(others) + 1} graphs: read the first, and left out {quoted(names)}")
    if hyperedges := len(graph.findall(".//hyperedge")):
        source.warn(f"left out {counted(hyperedges, 'hyperedge')}")
    edges = [edge for each in graph.iter("graph") for edge in _edges(source, root, each)]
    ends = dict.fromkeys(end for *pair, _ in edges for end in pair)
    nodes, groups = {}, []
    for node in graph.iter("node"):
        if node.find("graph") is not None:
            groups.append(node.get("id"))
        if node.find("graph") is None or node.get("id") in ends:
            nodes[node.get("id")] = _data(root, node).get("name")
    if None in nodes:
        raise source.error("is not valid GraphML: a node has no id")
    if groups:
        source.warn(
            f"read the graphs nested in {quoted(groups)} as one; "
            "such a node is no person unless it has links"
        )
    nodes = ends | nodes
    # igraph numbers the nodes and keeps the labels in an attribute.
    numbered = set(nodes) == {f"n{index}" for index in range(len(nodes))}
    return links_of_graph(source, nodes if numbered else dict.fromkeys(nodes), edges, with_values)


def _edges(source: Source, root: Element, graph: Element) -> list[Edge]:
    edges: list[Edge] = []
    usual = str(graph.get("edgedefault") == "directed")
    for edge in graph.findall("edge"):
        start, end, data = edge.get("source"), edge.get("target"), _data(root, edge)
        if start is None or end is None:
            raise source.error("is not valid GraphML: an edge lacks its source or target")
        one_way = edge.get("directed", usual).lower() in ("true", "1")
        edges += [(start, end, data)] if one_way else [(start, end, data), (end, start, data)]
    return edges


def _data(root: Element, element: Element) -> dict[str, str]:
    """By attribute name, with defaults filled in."""
    own = {data.get("key"): data.text for data in element.findall("data")}
    values = {}
    for key in root.findall("key"):
        if key.get("for", "all") in ("all", element.tag) and not key.get("yfiles.type"):
            text = (own.get(key.get("id")) or key.findtext("default") or "").strip()
            if text:
                name = key.get("attr.name") or key.get("id", "")
                values[name] = {"true": "1", "false": "0"}.get(text.lower(), text)
    return values
