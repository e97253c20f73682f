"""Notice when a user's module changes in a process that lives on, such as a notebook."""

import re
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from netbandit.basics.files import read_bytes
from netbandit.basics.imports import content_digest
from netbandit.basics.user_modules import declared_files
from netbandit.errors import InputError


class _Snapshot(NamedTuple):
    digest: str  # of its file, and of those that it declares
    names: dict[str, Any]


_snapshots: dict[ModuleType, _Snapshot] = {}


def watch(modules: Iterable[ModuleType]) -> None:
    """Remember the present state of these modules, unless it is remembered already."""
    for module in modules:
        if module not in _snapshots:
            _take_snapshot(module)


def is_edited(module: ModuleType) -> bool:
    return _digest(module) != _snapshots[module].digest


def rerun_edited(modules: list[ModuleType]) -> bool:
    """Run the edited modules again, and tell whether any module has changed in any way.

    Each must come after those that it imports. One that names an edited module runs again too,
    since it may have taken values from it. All others keep what the user has set in them.
    """
    watched = [module for module in modules if module in _snapshots and _source(module).is_file()]
    if not any(map(_is_edited_or_assigned_to, watched)):
        return False
    renewed_names: set[bytes] = set()
    for module in watched:
        source = read_bytes(_source(module))
        was_reloaded = module.__spec__ is not _snapshots[module].names["__spec__"]
        is_stale = is_edited(module) and not was_reloaded
        if is_stale or renewed_names.intersection(re.findall(rb"\w+", source)):
            _run_again(module, source)
            renewed_names.add(module.__name__.rpartition(".")[2].encode())
    for module in watched:
        _take_snapshot(module)
    return True


def _run_again(module: ModuleType, source: bytes) -> None:
    """Do as `importlib.reload` does, but without bytecode, which can miss a quick edit."""
    file = _source(module)
    if file.suffix == ".py":
        exec(compile(source, file, "exec"), vars(module))
    elif is_edited(module):
        raise InputError(f"{file}: has changed since it was imported; start Python again")


def _is_edited_or_assigned_to(module: ModuleType) -> bool:
    names = _snapshots[module].names
    return is_edited(module) or any(vars(module).get(name) is not names[name] for name in names)


def _take_snapshot(module: ModuleType) -> None:
    _snapshots[module] = _Snapshot(_digest(module), dict(vars(module)))


def _source(module: ModuleType) -> Path:
    return Path(str(module.__file__))


def _digest(module: ModuleType) -> str:
    """Hash the module's source and the files that it lists under READS."""
    try:
        return content_digest([_source(module), *declared_files(module)])
    except InputError:  # a file is gone; whatever still needs it will say so
        return ""
