"""Plans an experiment under some changes to the shipped config."""

from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import plan


def planned(name="main", **overrides):
    """An experiment's cases, by policy."""
    return plan.cases(load_config(overrides), name)


def main(**changes):
    return {"experiments": {"main": changes}}


OWN_POLICY = """
from dataclasses import dataclass
import numpy as np
import netbandit

class Mine(netbandit.Policy):
    @dataclass(frozen=True)
    class Options(netbandit.Options):
        rounds: int = 10
        sparsity: int = 1

    def propose(self):
        return np.ones(self.size)

    def observe(self, actions, outcomes):
        pass
"""
