"""Store a user's network or effects for the simulation jobs."""

from pathlib import Path
from typing import Any

from netbandit.errors import InputError
from netbandit.inputs.network_files import read_for_workflow
from netbandit.replication.planning.case_files import user_matrix_file
from netbandit.replication.steps.running import Output, run_step
from netbandit.replication.storage import write_matrices


def store_network(file: str, reading: dict[str, Any], output: Output) -> None:
    """Read the user's file and store its matrix, unless it has changed since planning."""
    matrix = read_for_workflow(file, **reading)
    if user_matrix_file(matrix) != Path(output).name:
        raise InputError(f"{file}: changed after this run was planned; run again")
    write_matrices(output, {0: matrix})


if __name__ == "__main__":
    run_step(store_network)
