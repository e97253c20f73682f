"""Draw random networks by name. Each model takes the size and a generator, then its options."""

from inspect import signature
from typing import Annotated, Any

import numpy as np
from annotated_types import Ge
from scipy.sparse import csr_array

from netbandit.arrays import Integers
from netbandit.basics.loading import load
from netbandit.basics.options import Share
from netbandit.basics.validation import keyword_options, option_names, validated_options
from netbandit.errors import InputError
from netbandit.networks.network import as_network

_MOST_FOR_GREEDY = 400  # people; its time grows faster than their square
_SWEEPS = 60
NETWORK_MODELS = {
    name: f"netbandit.networks.models:{name}"
    for name in ("small_world", "preferential_attachment", "communities", "ring")
}


def small_world(size: int, rng: np.random.Generator, sparsity: float, rewired: Share = 0.1) -> Any:
    """Draw a Watts-Strogatz graph: a ring of neighbours, with a share of its links rewired."""
    import networkx

    return networkx.watts_strogatz_graph(size, 2 * round(sparsity / 2), rewired, _seed(rng))


def preferential_attachment(size: int, rng: np.random.Generator, sparsity: float) -> Any:
    """Draw a Barabasi-Albert graph, in which newcomers link to the well linked and hubs arise."""
    import networkx

    links = min(round(sparsity / 2), size - 1)
    if not links:
        return networkx.empty_graph(size)
    return networkx.barabasi_albert_graph(size, links, _seed(rng))


def communities(
    size: int,
    rng: np.random.Generator,
    sparsity: float,
    count: Annotated[int, Ge(1)] = 4,
    mixing: Share = 0.1,
) -> Any:
    """Draw a graph of equal blocks, where the share `mixing` of a person's links leave theirs."""
    import networkx

    sizes = [len(block) for block in np.array_split(np.arange(size), min(count, size))]
    inside = min(1.0, (1 - mixing) * sparsity / max(size / len(sizes) - 1, 1))
    across = min(1.0, mixing * sparsity / max(size - size / len(sizes), 1))
    return networkx.random_partition_graph(sizes, inside, across, _seed(rng))


def ring(size: int, rng: np.random.Generator, sparsity: float) -> Any:
    """Return the ring in which each person is affected by the next few. Nothing is random."""
    import networkx

    graph = networkx.empty_graph(size, create_using=networkx.DiGraph)
    steps = range(1, round(sparsity) + 1)
    graph.add_edges_from(((person + step) % size, person) for person in graph for step in steps)
    return graph


def _model_options(address: str) -> type:
    """Return an `Options` class made from the network model's keyword parameters."""
    function = load(address)
    if not callable(function) or len(signature(function).parameters) < 2:
        raise InputError(f"{address}: must be a function of (size, rng)")
    return keyword_options(function, skipped=2)


def takes_sparsity(address: str) -> bool:
    return "sparsity" in option_names(_model_options(address), address)


def typed_model_options(address: str, sparsity: float, options: dict[str, Any]) -> dict[str, Any]:
    """Return a network model's checked options, with its defaults filled in.

    A function that has a parameter `sparsity` is given the point's.
    """
    given = options | ({"sparsity": sparsity} if takes_sparsity(address) else {})
    return vars(validated_options(_model_options(address), given, "network_options"))


def draw_support(
    address: str, size: int, sparsity: float, options: dict[str, Any], rng: np.random.Generator
) -> csr_array:
    """Call the network model at the address, and return the support of its network."""
    typed = typed_model_options(address, sparsity, options)
    given = {key: typed[key] for key in [*options, "sparsity"] if key in typed}
    links = load(address)(size, rng, **given)
    try:
        network = as_network(links, directed=hasattr(links, "is_directed") and links.is_directed())
    except InputError as error:
        raise InputError(f"{address}: {error}") from None
    if network.size != size:
        raise InputError(f"{address}: gave {network.size} people, but the size is {size}")
    return network.support


def find_communities(support: csr_array, count: int) -> Integers:
    """Split the people into `count` groups of high modularity, and return each person's group."""
    if support.shape[0] > _MOST_FOR_GREEDY:
        return _by_local_moves(support, count)
    import networkx

    graph = networkx.from_scipy_sparse_array(support)
    size = support.shape[0]
    graph.remove_edges_from(list(networkx.selfloop_edges(graph)))
    groups = np.arange(size) % count  # for those without links
    graph.remove_nodes_from(list(networkx.isolates(graph)))
    if not len(graph):
        return groups
    wanted = min(count, len(graph))
    blocks = networkx.community.greedy_modularity_communities(graph, cutoff=wanted, best_n=wanted)
    for number, members in enumerate(blocks):
        groups[list(members)] = number % count
    return groups


def _by_local_moves(support: csr_array, count: int) -> Integers:
    """Find groups in a large network by sweeps of local moves.

    In each sweep, half the people join the group where they have most links beyond chance.
    """
    links = csr_array(support + support.T != 0, dtype=float)
    links.setdiag(0)
    rng = np.random.default_rng(0)
    degrees = links.sum(axis=1)
    groups = rng.integers(count, size=len(degrees))
    for _ in range(_SWEEPS):
        shares = np.bincount(groups, degrees, count) / max(degrees.sum(), 1)
        excess = links @ np.eye(count)[groups] - np.outer(degrees, shares)
        moves = (rng.random(len(groups)) < 0.5) & (degrees > 0)
        groups[moves] = excess[moves].argmax(axis=1)
    return groups


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**32))
