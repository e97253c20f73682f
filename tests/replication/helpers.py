"""Plans an experiment under some changes to the shipped config."""

from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import about as about_module
from netbandit.replication.planning import plan, searches


def cases(config, name):
    """An experiment's cases, by policy."""
    return plan.cases(config, name, searches.of_experiment(config, name))


def planned(name="main", **overrides):
    return cases(load_config(overrides), name)


def about(config, name):
    """What is stored beside its runs."""
    searched = searches.of_experiment(config, name)
    return about_module.about(config, name, plan.cases(config, name, searched), searched)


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
