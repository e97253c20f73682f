"""A network in memory, and the Python objects that can become one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, issparse

from netbandit.basics.limits import require_at_most
from netbandit.errors import InputError
from netbandit.networks.alignment import Positions, square


@dataclass(frozen=True)
class Network:
    """People's labels, and the support S: entry (i, j) is set if treating j can affect i.

    The diagonal is always set.
    """

    labels: Sequence[Any]
    support: csr_array

    @property
    def size(self) -> int:
        return len(self.labels)


def as_network(links: Any, *, directed: bool = False, labels: Sequence[Any] = ()) -> Network:
    """From a NetworkX graph, or a square array or DataFrame whose non-zero entries are links.

    If `directed`, a link from j to i (row j, column i) means that treating j affects i.
    """
    if isinstance(links, Network):
        return links
    if hasattr(links, "adj") and hasattr(links, "nodes"):
        import networkx

        labels = list(links.nodes)
        links = networkx.to_scipy_sparse_array(links, weight=None) if labels else np.empty((0, 0))
    links, own = square(links, "a network")
    labels = labels if len(labels) else own
    present = square_matrix(links, "a network") != 0
    size = present.shape[0]
    affects = present.T if directed else present + present.T
    support = csr_array(affects + eye_array(size, dtype=bool), dtype=bool)
    support.sum_duplicates()
    return Network(list(labels) if len(labels) else Positions(range(size)), support)


def square_matrix(values: Any, what: str) -> csr_array:
    """A checked copy with sorted entries and no stored zeros."""
    values, _ = square(values, what)
    try:
        source = values if issparse(values) else np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a matrix of numbers, not {type(values)}") from None
    if source.ndim != 2 or source.shape[0] != source.shape[1] or source.shape[0] == 0:
        raise InputError(f"{what} must be a square, non-empty matrix, not of shape {source.shape}")
    require_at_most("people", source.shape[0], what)
    matrix = csr_array(source, dtype=float, copy=True)
    if not np.isfinite(matrix.data).all():
        raise InputError(f"{what} must hold finite numbers only")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
