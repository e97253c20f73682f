"""Hold a network in memory, and convert other libraries' objects to one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, issparse

from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.networks.alignment import Positions, aligned_square, chosen_order
from netbandit.networks.labelled import as_numbers


@dataclass(frozen=True)
class Network:
    """A Network says who the people are, and whose treatment can affect whom.

    Make one with `netbandit.as_network` or `netbandit.read_network`.

    Attributes
    ----------
    labels : sequence
        The people's names, in the order that actions and outcomes have.
    support : scipy.sparse.csr_array of bool, people by people
        The paper's S. Entry (i, j) is set if treating j can affect i. The diagonal is always set.
    size : int
        The number of people.
    """

    labels: Sequence[Any]
    support: csr_array

    @property
    def size(self) -> int:
        return len(self.labels)


def as_network(links: Any, *, directed: bool = False, labels: Sequence[Any] = ()) -> Network:
    """Convert a graph or an adjacency matrix to a `Network`.

    Parameters
    ----------
    links : NetworkX graph, array, sparse array, DataFrame or Network
        A matrix must be square. Its non-zero entries are links, as are a graph's edges unless
        their weight is zero.
    directed : bool
        If true, a link from j to i (row j, column i) means that treating j affects i, but not the
        other way round.
    labels : sequence, optional
        The people's names. If they have names already, the same names set their order.

    Returns
    -------
    Network

    Examples
    --------
    >>> import netbandit
    >>> network = netbandit.as_network([[0, 1], [0, 0]], directed=True, labels=["ann", "bo"])
    >>> network.support.toarray()  # treating ann affects bo
    array([[ True, False],
           [ True,  True]])
    """
    if not isinstance(links, Network):
        links = _to_network(links, directed)
    if not len(labels):
        return links
    labels = list(labels)
    order = chosen_order(links.labels, labels)
    support = links.support if order is None else links.support[order][:, order].sorted_indices()
    return Network(labels, support)


def _to_network(links: Any, directed: bool) -> Network:
    """Convert a graph or a matrix to a Network, with the labels that it comes with."""
    if hasattr(links, "adj") and hasattr(links, "nodes"):
        labels = list(links.nodes)
        links = _links_of_graph(links)
    else:
        links, labels = aligned_square(links, "a network")
    present = square_matrix(links, "a network") != 0
    size = present.shape[0]
    affects = present.T if directed else present + present.T
    support = csr_array(affects + eye_array(size, dtype=bool), dtype=bool)
    support.sum_duplicates()
    return Network(labels or Positions(range(size)), support)


def _links_of_graph(graph: Any) -> Any:
    """Return a graph's adjacency matrix, without its edges of weight zero."""
    import networkx

    if any(weight == 0 for *_, weight in graph.edges(data="weight")):
        linked = networkx.create_empty_copy(graph)
        linked.add_edges_from((a, b) for a, b, weight in graph.edges(data="weight") if weight != 0)
        graph = linked
    return networkx.to_scipy_sparse_array(graph, weight=None) if len(graph) else np.empty((0, 0))


def square_matrix(values: Any, what: str) -> csr_array:
    """Return a checked sparse copy of a square matrix, with sorted entries and no stored zeros."""
    values, _ = aligned_square(values, what)
    source: Any = values if issparse(values) else as_numbers(values, what)
    if source.ndim != 2 or source.shape[0] != source.shape[1] or source.shape[0] == 0:
        raise InputError(f"{what} must be a square, non-empty matrix, not of shape {source.shape}")
    require_at_most("people", source.shape[0], what)
    matrix = csr_array(source, dtype=float, copy=True)
    if not np.isfinite(matrix.data).all():
        raise InputError(f"{what} must hold finite numbers only")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
