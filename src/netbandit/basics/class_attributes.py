"""Keep one run from seeing what another put into the lists and arrays of a class."""

from collections.abc import Iterable, Iterator, MutableMapping, MutableSequence, MutableSet
from contextlib import contextmanager
from copy import copy, deepcopy
from typing import Any

import numpy as np


@contextmanager
def fresh_containers(classes: Iterable[type]) -> Iterator[None]:
    """Replace the classes' lists, dictionaries, sets and arrays by copies until the block ends."""
    bases = dict.fromkeys(base for cls in classes for base in cls.__mro__)
    originals = {base: _containers(base) for base in bases}
    try:
        for base, containers in originals.items():
            for name, value in _copied(containers).items():
                setattr(base, name, value)
        yield
    finally:
        for base, containers in originals.items():
            for name, value in containers.items():
                setattr(base, name, value)


def with_own_containers(cls: type, *arguments: Any) -> Any:
    """Make an object that has its own copy of each list, dictionary, set and array of its class."""
    with fresh_containers([cls]):
        instance = cls(*arguments)
        for name in {name for base in cls.__mro__ for name in _containers(base)}:
            if _is_container(getattr(cls, name)):
                vars(instance).setdefault(name, getattr(cls, name))
    return instance


def _containers(cls: type) -> dict[str, Any]:
    """Return the mutable attributes that this very class defines, by name."""
    attributes = vars(cls).items()
    return {name: value for name, value in attributes if name[:2] != "__" and _is_container(value)}


def _is_container(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.flags.writeable)
    return isinstance(value, MutableSequence | MutableMapping | MutableSet)


def _copied(containers: dict[str, Any]) -> dict[str, Any]:
    """Copy the containers deeply, or shallowly if one holds something that cannot be copied."""
    try:
        return deepcopy(containers)
    except TypeError:  # one holds a module, an open file or the like
        return {name: copy(value) for name, value in containers.items()}
