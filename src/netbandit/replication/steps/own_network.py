"""Stores a user's network or effects for the simulation jobs."""

from netbandit.networks.network_files import read_effects, read_network
from netbandit.replication.storage import write_matrices


def store_network(path: str, holds_effects: bool, directed: bool, output: str) -> None:
    matrix = read_effects(path) if holds_effects else read_network(path, directed).support
    write_matrices(output, {0: matrix})
