"""A public import path for `simulate` and what it returns."""

from netbandit.simulation.api import PreparedSimulation, Simulation, prepare_simulation, simulate

__all__ = ["PreparedSimulation", "Simulation", "prepare_simulation", "simulate"]
