"""Stores the verified village networks."""

from pathlib import Path

from scipy.sparse import csr_array

from netbandit.networks.network import as_network
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import write_matrices
from netbandit.replication.villages.files import adjacency, read_villages


def village_supports(place: str) -> dict[int, csr_array]:
    texts = read_villages(Path(place))
    return {number: as_network(adjacency(text)).support for number, text in texts.items()}


def store_villages(place: str, output: Output) -> None:
    write_matrices(output, village_supports(place))


if __name__ == "__main__":
    run_step(store_villages)
