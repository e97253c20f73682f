"""Reads Gephi's GEXF, through NetworkX."""

import io
from xml.etree import ElementTree

from netbandit.inputs.graphml import parse_xml
from netbandit.inputs.links import Links, links_of_networkx
from netbandit.inputs.source import Source


def read_gexf(source: Source, with_values: bool) -> Links:
    import networkx

    root = parse_xml(source, "GEXF")
    root.attrib = {"xmlns": "http://www.gexf.net/1.2draft"}  # whichever version it names
    if len(graphs := root.findall("graph")) > 1:
        source.warn(f"holds {len(graphs)} graphs: read the first, and left out the rest")
    if any(graph.get("mode") == "dynamic" for graph in graphs):
        source.warn("left out the times of its links: all count throughout")
    for graph in graphs[:1]:
        _make_directed(graph)
    try:
        parsed = networkx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
    except (networkx.NetworkXError, KeyError, ValueError, TypeError, AttributeError) as error:
        raise source.error(f"is not valid GEXF: {error}") from None
    return links_of_networkx(source, parsed, with_values)


def _make_directed(graph: ElementTree.Element) -> None:
    """NetworkX refuses a mix of directed and undirected edges, but takes mutual ones."""
    usual = graph.get("defaultedgetype", "undirected")
    graph.set("defaultedgetype", "directed")
    for edge in graph.iter("edge"):
        edge.set("type", "directed" if edge.get("type", usual) == "directed" else "mutual")
