"""What every network file is read into."""

import re
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Self

import numpy as np
from scipy.sparse import coo_array, csr_array

from netbandit.arrays import Floats, Integers
from netbandit.basics.limits import require_at_most
from netbandit.inputs.source import Source, counted, quoted
from netbandit.inputs.ties import are_links, in_relation
from netbandit.inputs.words import (
    FLAGS,
)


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
        order = sorted(range(len(labels)), key=lambda index: _natural_order(labels[index]))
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


_WEIGHTS = ("effect", "weight", "value")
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
    weight, values = _weights(source, edges, attributes, with_values)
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


def _natural_order(label: str) -> tuple[list[str | int], str]:
    """Sorts 2 before 10, and gives labels an order that no file's layout affects."""
    parts = re.split(r"([0-9]{1,18})", label.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], label


def _weights(
    source: Source, edges: list[Edge], attributes: set[str], are_effects: bool
) -> tuple[str | None, Floats]:
    """The attribute that holds them, and each edge's."""
    names = (k for each in _WEIGHTS for k in sorted(attributes) if k.casefold() == each)
    weight = next(names, None)
    if are_effects and any(weight not in data for *_, data in edges):
        raise source.error("every edge needs an attribute named effect or weight")
    given = [data.get(weight or "", 1) for *_, data in edges]
    try:
        return weight, np.array([float(FLAGS.get(str(each).lower(), each)) for each in given])
    except (TypeError, ValueError):
        if are_effects:
            raise source.error(f"an edge's {weight} is not a number") from None
        return None, np.ones(len(edges))
