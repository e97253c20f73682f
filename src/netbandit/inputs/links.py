"""Every network file is read into Links."""

import re
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Self

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.arrays import Flags, Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.inputs.source import Source, counted, quoted
from netbandit.inputs.ties import are_links, in_relation
from netbandit.inputs.words import (
    FLAGS,
)


@dataclass(frozen=True)
class Links:
    """In Links, `matrix[a, b]` is the file's row a and column b, or its link from a to b."""

    labels: list[str] | None  # None if people are known by position
    matrix: csr_array
    is_list: bool = False
    columns: tuple[str, ...] = ()  # those that were used

    @classmethod
    def sorted(cls, labels: list[str], matrix: coo_array, is_list: bool = False) -> Self:
        """Return links with the people in natural order, whatever the order of the rows."""
        order = sorted(range(len(labels)), key=lambda index: _natural_order(labels[index]))
        rank = np.argsort(order)
        moved = csr_array((matrix.data, (rank[matrix.row], rank[matrix.col])), shape=matrix.shape)
        return cls([labels[index] for index in order], moved, is_list)

    @classmethod
    def from_list(
        cls, source: Source, labels: list[str], starts: Integers, ends: Integers, values: Floats
    ) -> Self:
        """Return the links from `starts` to `ends`. A repeated one keeps its first value."""
        require_at_most("people", len(labels), source.path)
        require_at_most("links", len(starts), source.path)
        _, first = np.unique(starts.astype(np.int64) * len(labels) + ends, return_index=True)
        matrix = coo_array((values[first], (starts[first], ends[first])), shape=(len(labels),) * 2)
        return cls.sorted(labels, matrix, is_list=True)

    def using(self, *columns: str) -> Self:
        """Return a copy that records which columns were read."""
        return replace(self, columns=columns)


def linked_cells(source: Source, matrix: coo_array) -> coo_array:
    """Return a 1 for each cell that is a link. The diagonal says nothing, so it is left out."""
    values = np.where(matrix.row == matrix.col, np.nan, matrix.data)
    return coo_array((are_links(source, values) * 1.0, matrix.coords), shape=matrix.shape)


_WEIGHTS = ("effect", "weight", "value")
Edge = tuple[Any, Any, dict[str, Any]]


def links_of_graph(
    source: Source, nodes: dict[Any, Any], edges: list[Edge], with_values: bool
) -> Links:
    """Return a parsed graph's links.

    `nodes` gives each id its name, or None. An undirected edge must be listed both ways.
    """
    labels = _node_labels(source, nodes)
    attributes = {str(name) for *_, data in edges for name in data} - {"id"}
    weight, values = _weights(source, edges, attributes, with_values)
    is_wanted = _edges_in_relation(source, edges, attributes - {weight})
    edges = list(compress(edges, is_wanted))
    values = values[is_wanted]

    index_of = {node: index for index, node in enumerate(nodes)}
    pairs = np.array([(index_of[a], index_of[b]) for a, b, _ in edges], np.int64).reshape(-1, 2)
    if with_values:
        if len({*map(tuple, pairs)}) < len({*zip(*pairs.T, values, strict=True)}):
            raise source.error("parallel edges give one link different effects")
        kept = values != 0
    else:
        kept = are_links(source, values)
        if zeros := len(set(map(frozenset, pairs[values == 0].tolist()))):
            source.warn(f"left out {counted(zeros, 'edge')} whose {weight} is zero")
        values = np.ones(len(values))
    return Links.from_list(source, labels, pairs[kept, 0], pairs[kept, 1], values[kept])


def _node_labels(source: Source, nodes: dict[Any, Any]) -> list[str]:
    """Return the nodes' names, or their ids unless each has a name of its own."""
    if not nodes:
        raise source.error("the graph has no nodes")
    names = [str(name).strip() for name in nodes.values() if name is not None]
    if len(set(names) - {""}) == len(nodes):
        return names
    if names:
        source.warn("names are missing or repeated, so the nodes' ids are used instead")
    return [str(node).strip() for node in nodes]


def _edges_in_relation(source: Source, edges: list[Edge], unused: set[str]) -> Flags:
    """Flag the edges that --relation asks for, or else all, and name the unused attributes."""
    spare = {name: [str(data.get(name, "")) for *_, data in edges] for name in sorted(unused)}
    if spare and source.relation is None:
        source.warn(f"left out what the edges say of {quoted(spare)}")
    return np.broadcast_to(in_relation(source, spare), len(edges))


def _natural_order(label: str) -> tuple[list[str | int], str]:
    """Return a sort key that puts 2 before 10, and that no file's layout affects."""
    parts = re.split(r"([0-9]{1,18})", label.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], label


def _weights(
    source: Source, edges: list[Edge], attributes: set[str], are_effects: bool
) -> tuple[str | None, Floats]:
    """Return the name of the attribute that holds the weights, if any, and each edge's weight."""
    names = (name for usual in _WEIGHTS for name in sorted(attributes) if name.casefold() == usual)
    weight = next(names, None)
    if are_effects and any(weight not in data for *_, data in edges):
        raise source.error("every edge needs an attribute named effect or weight")
    given = [data.get(weight or "", 1) for *_, data in edges]
    try:
        return weight, np.array([float(FLAGS.get(str(value).lower(), value)) for value in given])
    except (TypeError, ValueError):
        if are_effects:
            raise source.error(f"an edge's {weight} is not a number") from None
        return None, np.ones(len(edges))
