"""Whom to treat, round after round, when treating one person affects others."""

from importlib import import_module
from typing import Any

# Loaded on first use, so that a workflow job imports only what it runs.
_HOME_OF = {
    "InputError": "netbandit.errors",
    "InputWarning": "netbandit.errors",
    "Network": "netbandit.networks.network",
    "as_network": "netbandit.networks.network",
    "read_network": "netbandit.inputs.network_files",
    "read_history": "netbandit.inputs.history",
    "make_policy": "netbandit.policies.registry",
    "simulate": "netbandit.simulation.api",
    "Options": "netbandit.basics.options",
    "Policy": "netbandit.policies.base",
    "World": "netbandit.worlds.base",
}
__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'netbandit' has no attribute {name!r}")
    return getattr(import_module(_HOME_OF[name]), name)
