"""Plans an experiment under some changes to the shipped config."""

from netbandit.replication.config.loading import load_config
from netbandit.replication.planning import plan


def planned(name="main", **overrides):
    """An experiment's cases, by policy."""
    return plan.cases(load_config(overrides), name)


def main(**changes):
    return {"experiments": {"main": changes}}
