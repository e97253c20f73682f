"""Stores a user's network or effects for the simulation jobs."""

from typing import Any

from netbandit.inputs.network_files import read_for_workflow
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import write_matrices


def store_network(file: str, reading: dict[str, Any], output: Output) -> None:
    write_matrices(output, {0: read_for_workflow(file, **reading)})


if __name__ == "__main__":
    run_step(store_network)
