"""Imports an object from its address, so that a job loads only the code that it runs.

An address is `package.module:name`, or `FILE.py:Name` for a user's own file. In Python, a class
is its own address.
"""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from netbandit.basics.boundary import require_signatures
from netbandit.basics.user_code import user_code
from netbandit.errors import InputError

_OUTSIDE = re.compile(r".+\.py(:[^:/\\]*)?", re.IGNORECASE)


Address = str | type


def is_outside(address: Address) -> bool:
    """Whether it names a user's file."""
    return isinstance(address, str) and bool(_OUTSIDE.fullmatch(address))


def is_users_own(address: Address) -> bool:
    return isinstance(address, type) or is_outside(address)


def name_of(address: Address) -> str:
    return address.__name__ if isinstance(address, type) else address


def load(address: Address) -> Any:
    if isinstance(address, type):
        return address
    place, name = _split(address)
    if not is_outside(address):
        return getattr(import_module(place), name)
    module = user_code(file_at(address)).module
    if not hasattr(module, name):
        own = [
            key
            for key, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__
        ]
        raise InputError(f"{place}: defines no {name!r}; it has {', '.join(own) or 'nothing'}")
    return getattr(module, name)


def load_subclass(address: Address, base: type, name: str) -> Any:
    """A class that can be used as `base`. `name` is what the user called it."""
    kind, word = load(address), base.__name__
    if not (isinstance(kind, type) and issubclass(kind, base)):
        raise InputError(f"{name}: is not a {word.lower()}: subclass netbandit.{word}")
    if lacking := getattr(kind, "__abstractmethods__", ()):
        raise InputError(f"{name}: lacks the method {min(lacking)}")
    if is_users_own(address):
        require_signatures(kind)
    return kind


def file_at(address: str) -> Path:
    """Return the user's file that FILE.py:Name names."""
    return Path(_split(address)[0]).expanduser().resolve()


def _split(address: str) -> tuple[str, str]:
    place, _, name = address.rpartition(":")
    if not place or not name.isidentifier():
        raise InputError(f"{address}: say what to take from the file, as FILE.py:Name")
    return place, name
