"""Stores the verified village networks, and draws one fixed X for each."""

import json
from pathlib import Path

from netbandit.files import read_bytes
from netbandit.networks.network import as_network
from netbandit.networks.villages import adjacency, read_villages
from netbandit.replication.storage import read_matrices, write_matrices
from netbandit.simulation.scenario import Scenario


def ingest_villages(place_file: str, output: str) -> None:
    texts = read_villages(Path(json.loads(read_bytes(place_file))))
    supports = {number: as_network(adjacency(text)).support for number, text in texts.items()}
    write_matrices(output, supports)


def draw_village_effects(
    villages: str, signal: float, weak_factor: float, seed: int, output: str
) -> None:
    effects = {}
    for number, support in read_matrices(villages).items():
        model = Scenario(
            "support", support.shape[0], horizon=1, seed=seed,
            signal=signal, weak_factor=weak_factor, network_number=number,
        )  # fmt: skip
        effects[number] = model.effects(run=0, matrix=support)
    write_matrices(output, effects)
