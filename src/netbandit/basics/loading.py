"""Imports an object from its address, so that a job loads only the code that it runs."""

from importlib import import_module
from typing import Any


def load(address: str) -> Any:
    """`address` is `package.module:name`."""
    module, name = address.split(":")
    return getattr(import_module(module), name)
