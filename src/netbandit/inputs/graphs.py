"""Read GraphML, GEXF and GML through NetworkX, once they are in a form that it reads whole."""

import io
import re
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from netbandit.inputs.links import Links, links_of_graph
from netbandit.inputs.source import Source, counted, quoted


def read_graphml(source: Source, with_values: bool) -> Links:
    import networkx

    root = _xml(source, "GraphML")
    graph = _flattened(source, _first_graph(source, root))
    keys = root.findall("key")
    for key in keys:  # all as text, since files often lack a name or misstate a type
        key.attrib |= {
            "attr.name": key.get("attr.name") or key.get("id", ""),
            "attr.type": "string",
        }
    root[:] = [*keys, graph]
    root.attrib = {"xmlns": "http://graphml.graphdrawing.org/xmlns"}
    parsed = _parsed(
        source, "GraphML", networkx.parse_graphml, ElementTree.tostring(root), force_multigraph=True
    )
    for *_, data in parsed.edges(data=True):
        data |= parsed.graph["edge_default"] | data
    # igraph numbers the nodes and keeps the labels in an attribute.
    numbered = set(parsed) == {f"n{index}" for index in range(len(parsed))}
    names = {node: name if numbered else None for node, name in parsed.nodes(data="name")}
    return links_of_graph(source, names, list(parsed.edges(data=True)), with_values)


def _flattened(source: Source, graph: Element) -> Element:
    """Merge nested graphs into one directed graph.

    NetworkX would skip nested ones, and refuse a mix of directions.
    """
    if hyperedges := len(graph.findall(".//hyperedge")):
        source.warn(f"left out {counted(hyperedges, 'hyperedge')}")
    flat = Element("graph", edgedefault="directed")
    for part in graph.iter("graph"):
        for edge in part.findall("edge"):
            start = edge.get("source")
            end = edge.get("target")
            if start is None or end is None:
                raise source.error("is not valid GraphML: an edge lacks its source or target")
            one_way = edge.get("directed", str(part.get("edgedefault") == "directed")).lower()
            arcs = [(start, end)] if one_way in ("true", "1") else [(start, end), (end, start)]
            for a, b in arcs:
                ElementTree.SubElement(flat, "edge", source=a, target=b).extend(_plain_data(edge))
    for node in graph.iterfind(".//node"):
        if "id" not in node.attrib:
            raise source.error("is not valid GraphML: a node has no id")
        if node.find("graph") is None:
            ElementTree.SubElement(flat, "node", id=node.attrib["id"]).extend(_plain_data(node))
    if groups := [node.get("id") for node in graph.iterfind(".//node[graph]")]:
        source.warn(
            f"read the graphs nested in {quoted(groups)} as one; "
            "such a node is no person unless it has links"
        )
    return flat


def _plain_data(element: Element) -> list[Element]:
    """Return an element's data that is text, and not a drawing."""
    return [data for data in element.findall("data") if (data.text or "").strip()]


def read_gexf(source: Source, with_values: bool) -> Links:
    import networkx

    root = _xml(source, "GEXF")
    graph = _first_graph(source, root)
    if graph.get("mode") == "dynamic":
        source.warn("left out the times of its links: all count throughout")
    # NetworkX refuses a mix of directed and undirected edges, but takes mutual ones.
    usual = graph.get("defaultedgetype", "undirected")
    graph.set("defaultedgetype", "directed")
    for edge in graph.iter("edge"):
        edge.set("type", "directed" if edge.get("type", usual) == "directed" else "mutual")
    root.attrib = {"xmlns": "http://www.gexf.net/1.2draft"}  # whichever version it names
    file = io.BytesIO(ElementTree.tostring(root))
    return _links(source, _parsed(source, "GEXF", networkx.read_gexf, file), with_values)


def read_gml(source: Source, with_values: bool) -> Links:
    import networkx

    # NetworkX takes ASCII only, and repeated edges only in what calls itself a multigraph.
    text = source.content.decode().encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(r"\bmultigraph\s+[01]\b", "", text)
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    return _links(source, _parsed(source, "GML", networkx.parse_gml, text, label=None), with_values)


def _xml(source: Source, kind: str) -> Element:
    """Parse the document, and return its root with every namespace removed."""
    if b"<!ENTITY" in source.content:  # a few of these can expand to any size
        raise source.error(f"declares XML entities, which {kind} has no use for; save it again")
    text = re.sub(r"<\?xml.*?\?>", "", source.content.decode(), count=1).strip()
    root: Element = _parsed(source, kind, ElementTree.fromstring, text)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _first_graph(source: Source, root: Element) -> Element:
    first, *others = root.findall("graph") or [root]
    if others:
        names = [graph.get("id", number) for number, graph in enumerate(others, start=2)]
        source.warn(f"holds {len(others) + 1} graphs: read the first, and left out {quoted(names)}")
    return first


def _parsed(source: Source, kind: str, parse: Callable[..., Any], text: Any, **options: Any) -> Any:
    """Call a parser, and turn whatever it raises into a message that names the format."""
    try:
        return parse(text, **options)
    except Exception as error:  # NetworkX raises whatever its parsers meet
        cause = str(error).replace("more than one graph", "several graphs")
        raise source.error(
            f"is not valid {kind}: {cause}. Save it as GraphML or as an edge list, from the "
            "program that wrote it"
        ) from None


def _links(source: Source, graph: Any, with_values: bool) -> Links:
    names = {node: data.get("label", data.get("name")) for node, data in graph.nodes(data=True)}
    return links_of_graph(source, names, list(graph.to_directed().edges(data=True)), with_values)
