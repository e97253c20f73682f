"""Random networks by name. Each takes the number of people and a generator, then its options."""

from inspect import signature
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge, Le
from scipy.sparse import csr_array

from netbandit.arrays import Integers
from netbandit.basics.loading import load
from netbandit.errors import InputError
from netbandit.networks.network import as_network

NETWORK_MODELS = {
    name: f"netbandit.networks.models:{name}"
    for name in ("small_world", "preferential_attachment", "communities")
}
Share = Annotated[float, Ge(0), Le(1)]


def small_world(size: int, rng: np.random.Generator, sparsity: float, rewired: Share = 0.1) -> Any:
    """Watts and Strogatz: a ring of neighbours, with a share of the links moved at random."""
    import networkx

    return networkx.watts_strogatz_graph(size, 2 * round(sparsity / 2), rewired, _seed(rng))


def preferential_attachment(size: int, rng: np.random.Generator, sparsity: float) -> Any:
    """Barabasi and Albert: newcomers link to the well linked, which makes hubs."""
    import networkx

    links = min(round(sparsity / 2), size - 1)
    if not links:
        return networkx.empty_graph(size)
    return networkx.barabasi_albert_graph(size, links, _seed(rng))


def communities(
    size: int, rng: np.random.Generator, sparsity: float,
    count: Annotated[int, Ge(1)] = 4, mixing: Share = 0.1,
) -> Any:  # fmt: skip
    """Equal blocks. `mixing` is the share of a person's links that leave their own."""
    import networkx

    sizes = [len(block) for block in np.array_split(np.arange(size), min(count, size))]
    inside = min(1.0, (1 - mixing) * sparsity / max(size / len(sizes) - 1, 1))
    across = min(1.0, mixing * sparsity / max(size - size / len(sizes), 1))
    return networkx.random_partition_graph(sizes, inside, across, _seed(rng))


def draw_support(
    address: str, size: int, sparsity: float, options: dict[str, Any], rng: np.random.Generator
) -> csr_array:
    """A function with a parameter `sparsity` is given the point's."""
    function = load(address)
    wanted = {"sparsity": sparsity} if "sparsity" in signature(function).parameters else {}
    links = function(size, rng, **wanted, **options)
    try:
        network = as_network(links, directed=hasattr(links, "is_directed") and links.is_directed())
    except InputError as error:
        raise InputError(f"{address}: {error}") from None
    if network.size != size:
        raise InputError(f"{address}: gave {network.size} people, but the size is {size}")
    return network.support


def find_communities(support: csr_array, count: int) -> Integers:
    """A group for each person, by greedy modularity."""
    import networkx

    graph, size = networkx.from_scipy_sparse_array(support), support.shape[0]
    graph.remove_edges_from(list(networkx.selfloop_edges(graph)))
    groups = np.arange(size) % count  # for those without links
    graph.remove_nodes_from(list(networkx.isolates(graph)))
    if not len(graph):
        return groups
    wanted = min(count, len(graph))
    found = networkx.community.greedy_modularity_communities(graph, cutoff=wanted, best_n=wanted)
    for number, members in enumerate(found):
        groups[list(members)] = number % count
    return groups


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**32))
