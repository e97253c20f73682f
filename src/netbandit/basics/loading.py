"""Import an object from its address, so that a job loads only the code that it runs.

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

_USER_FILE = re.compile(r".+\.py(:[^:/\\]*)?", re.IGNORECASE)


Address = str | type


def is_user_file(address: Address) -> bool:
    """Tell whether the address has the form FILE.py:Name."""
    return isinstance(address, str) and bool(_USER_FILE.fullmatch(address))


def is_user_code(address: Address) -> bool:
    """Tell whether the address is a user's file, or a class that they passed in Python."""
    return isinstance(address, type) or is_user_file(address)


def name_of(address: Address) -> str:
    return address.__name__ if isinstance(address, type) else address


def load(address: Address) -> Any:
    """Return the class or function that the address names."""
    if isinstance(address, type):
        return address
    source, name = _split(address)
    if not is_user_file(address):
        return getattr(import_module(source), name)
    module = user_code(file_at(address)).module
    if not hasattr(module, name):
        defined = [
            key
            for key, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__
        ]
        raise InputError(f"{source}: defines no {name!r}; it has {', '.join(defined) or 'nothing'}")
    return getattr(module, name)


def load_subclass(address: Address, base: type, name: str) -> Any:
    """Return the class at the address, and refuse it unless it is a complete subclass of `base`.

    `name` is what the user called it.
    """
    loaded = load(address)
    base_name = base.__name__
    if not (isinstance(loaded, type) and issubclass(loaded, base)):
        raise InputError(f"{name}: is not a {base_name.lower()}: subclass netbandit.{base_name}")
    if lacking := getattr(loaded, "__abstractmethods__", ()):
        raise InputError(f"{name}: lacks the method {min(lacking)}")
    if is_user_code(address):
        require_signatures(loaded)
    return loaded


def file_at(address: str) -> Path:
    """Return the user's file that FILE.py:Name names."""
    return Path(_split(address)[0]).expanduser().resolve()


def _split(address: str) -> tuple[str, str]:
    """Split an address into its module or file, and the name in it."""
    source, _, name = address.rpartition(":")
    if not source or not name.isidentifier():
        raise InputError(f"{address}: say what to take from the file, as FILE.py:Name")
    return source, name
