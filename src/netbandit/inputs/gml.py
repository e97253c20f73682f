"""Reads GML, through NetworkX."""

import re

from netbandit.inputs.links import Links, links_of_networkx
from netbandit.inputs.source import Source


def read_gml(source: Source, with_values: bool) -> Links:
    import networkx

    # NetworkX takes ASCII only, and repeated edges only in what calls itself a multigraph.
    text = source.text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(r"\bmultigraph\s+[01]\b", "", text)
    text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    try:
        graph = networkx.parse_gml(text, label=None)
    except (networkx.NetworkXError, ValueError, TypeError, AttributeError, RecursionError) as error:
        cause = str(error).replace("more than one graph", "several graphs")
        raise source.error(
            f"cannot be read as GML: {cause}. Save it as GraphML or as an edge list, from the "
            "program that wrote it"
        ) from None
    return links_of_networkx(source, graph, with_values)
