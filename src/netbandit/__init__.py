"""Whom to treat, round after round, when treating one person affects others."""

from importlib import import_module
from typing import Any

from netbandit.basics.public_names import HOME_OF

# Loaded on first use, so that a job imports only what it runs. Editors read __init__.pyi.
__all__ = list(HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in HOME_OF:
        raise AttributeError(f"module 'netbandit' has no attribute {name!r}")
    return getattr(import_module(HOME_OF[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
