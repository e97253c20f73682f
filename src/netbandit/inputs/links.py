"""What every network file is read into."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Self

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.arrays import Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.inputs.source import Source, counted, quoted
from netbandit.inputs.text_table import natural_order
from netbandit.inputs.ties import are_links, in_relation


@dataclass(frozen=True)
class Links:
    """`matrix[a, b]` is the file's row a and column b, or its link from a to b."""

    labels: list[str] | None  # None if people are known by position
    matrix: csr_array
    is_list: bool = False
    columns: tuple[str, ...] = ()  # those that were used

    @classmethod
    def sorted(cls, labels: list[str], matrix: coo_array, is_list: bool = False) -> Self:
        """People in natural order, so that the order of a file's rows changes nothing."""
        order = sorted(range(len(labels)), key=lambda index: natural_order(labels[index]))
        place = np.argsort(order)
        moved = csr_array((matrix.data, (place[matrix.row], place[matrix.col])), shape=matrix.shape)
        return cls([labels[index] for index in order], moved, is_list)

    @classmethod
    def from_list(
        cls, source: Source, labels: list[str], starts: Integers, ends: Integers, values: Floats
    ) -> Self:
        """A repeated link counts once, with its first value."""
        require_at_most("people", len(labels), source.path)
        require_at_most("links", len(starts), source.path)
        _, first = np.unique(starts.astype(np.int64) * len(labels) + ends, return_index=True)
        matrix = coo_array((values[first], (starts[first], ends[first])), shape=(len(labels),) * 2)
        return cls.sorted(labels, matrix, is_list=True)

    def using(self, *columns: str) -> Self:
        return replace(self, columns=columns)


def linked_cells(source: Source, matrix: coo_array) -> coo_array:
    """A matrix's diagonal says nothing, since everybody may affect themselves."""
    values = np.where(matrix.row == matrix.col, np.nan, matrix.data)
    return coo_array((are_links(source, values) * 1.0, matrix.coords), shape=matrix.shape)


Edge = tuple[Any, Any, dict[str, Any]]


def links_of_graph(
    source: Source, nodes: dict[Any, Any], edges: list[Edge], with_values: bool
) -> Links:
    """`nodes` gives each id its name, or None. An undirected edge must be listed both ways."""
    if not nodes:
        raise source.error("the graph has no nodes")
    labels = [str(name).strip() for name in nodes.values() if name is not None]
    if len(set(labels) - {""}) < len(nodes):
        if labels:
            source.warn("names are missing or repeated, so the nodes' ids are used instead")
        labels = [str(node).strip() for node in nodes]
    attributes = {str(name) for *_, data in edges for name in data} - {"id"}
    weights = sorted(
        name for name in attributes if name.casefold() in ("effect", "weight", "value")
    )
    weight = min(weights, key=lambda name: "ewv".index(name[0].lower()), default=None)
    if with_values and any(weight not in data for *_, data in edges):
        raise source.error("every edge needs an attribute named effect or weight")
    try:
        values = np.array([float(data.get(weight or "", 1)) for *_, data in edges])
    except (TypeError, ValueError):
        if with_values:
            raise source.error(f"an edge's {weight} is not a number") from None
        weight, values = None, np.ones(len(edges))
    spare = {
        k: [str(data.get(k, "")) for *_, data in edges] for k in sorted(attributes) if k != weight
    }
    if spare and source.relation is None:
        source.warn(f"left out what the edges say of {quoted(spare)}")
    chosen = np.broadcast_to(in_relation(source, spare), len(edges))
    edges, values = list(compress(edges, chosen)), values[chosen]
    index = {node: place for place, node in enumerate(nodes)}
    pairs = np.array([(index[a], index[b]) for a, b, _ in edges], dtype=np.int64).reshape(-1, 2)
    if with_values and len({*map(tuple, pairs)}) < len({*zip(*pairs.T, values, strict=True)}):
        raise source.error("parallel edges give one link different effects")
    kept = values != 0 if with_values else are_links(source, values)
    if zeros := len(set(map(frozenset, pairs[values == 0].tolist()))) * (not with_values):
        source.warn(f"left out {counted(zeros, 'edge')} whose {weight} is zero")
    values = values if with_values else np.ones(len(values))
    return Links.from_list(source, labels, pairs[kept, 0], pairs[kept, 1], values[kept])


def links_of_networkx(source: Source, graph: Any, with_values: bool) -> Links:
    nodes = {node: data.get("label", data.get("name")) for node, data in graph.nodes(data=True)}
    edges = list(graph.edges(data=True))
    edges += [] if graph.is_directed() else [(b, a, data) for a, b, data in edges]
    return links_of_graph(source, nodes, edges, with_values)
