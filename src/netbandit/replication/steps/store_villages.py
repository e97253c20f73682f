"""Store the verified village networks."""

from pathlib import Path

from netbandit.errors import InputError
from netbandit.networks.network import as_network
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import write_matrices
from netbandit.replication.villages.files import adjacency, read_villages


def store_villages(location: str, output: Output) -> None:
    """Store the support of each village in the folder or zip at `location`."""
    if not location:
        raise InputError("the village data could not be downloaded, and this target needs it")
    texts = read_villages(Path(location))
    write_matrices(output, {n: as_network(adjacency(text)).support for n, text in texts.items()})


if __name__ == "__main__":
    run_step(store_villages)
