"""Tell a user's Python modules from libraries, and record which of them really run."""

import glob
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import distributions
from pathlib import Path
from types import ModuleType
from typing import Any

from netbandit.basics.imports import files_at
from netbandit.basics.locations import PACKAGE, short_path
from netbandit.errors import InputError

_NEVER_A_USERS = (PACKAGE, Path(sysconfig.get_path("stdlib")).resolve())
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_recordings: list[list[str]] = []  # of the `recording_files_run` blocks that are open


@cache
def as_user_file(name: str) -> Path | None:
    """Return the file, unless it is of the standard library, an installed package or ours."""
    if not name or name.startswith("<") or _LIBRARY_FOLDERS.intersection(Path(name).parts):
        return None
    file = Path(name).resolve()
    if any(map(file.is_relative_to, _NEVER_A_USERS)):
        return None
    if any(file in _installed_in(folder) for folder in sys.path):
        return None
    # The path of a module in a zip archive leads through that archive.
    return next((path for path in (file, *file.parents) if path.is_file()), None)


@cache
def _installed_in(folder: str) -> set[Path]:
    """List the files that pip installed in a folder. An editable install has no such record."""
    if _LIBRARY_FOLDERS.intersection(Path(folder).parts):
        return set()
    recorded = (package for package in distributions(path=[folder]) if package.read_text("RECORD"))
    root = Path(folder).resolve()
    return {root / file for package in recorded for file in package.files or ()}


def user_file_of(module: Any) -> Path | None:
    """Return the module's file if it is a user's."""
    name = vars(module).get("__file__") if type(module) is ModuleType else None
    return as_user_file(name) if isinstance(name, str) else None


def user_modules() -> dict[str, ModuleType]:
    """Return the user's modules in this process, each after all that it imports."""
    main = sys.modules["__main__"]
    modules = list(sys.modules.items())
    return {name: module for name, module in modules if module is not main and user_file_of(module)}


@contextmanager
def recording_files_run() -> Iterator[set[Path]]:
    """Yield a set that holds, after the block, each of a user's files that ran within it."""
    _listen_to_exec()
    files: set[Path] = set()
    names: list[str] = []
    imported_before = set(sys.modules)
    _recordings.append(names)
    # Cached bytecode would miss a later edit that keeps a file's size within the same second.
    wrote_no_bytecode = sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    try:
        yield files
    finally:
        sys.dont_write_bytecode = wrote_no_bytecode
        _recordings.pop()
    files.update(filter(None, map(as_user_file, names)))
    imported = (sys.modules[name] for name in set(sys.modules) - imported_before)
    files.update(filter(None, map(user_file_of, imported)))


@cache
def _listen_to_exec() -> None:
    """Notice a file that is run by its path, which leaves no trace in `sys.modules`."""

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "exec":
            for names in _recordings:
                names.append(getattr(arguments[0], "co_filename", ""))

    sys.addaudithook(note)


def declared_files(module: ModuleType) -> Iterator[Path]:
    """Yield the files that the module's READS lists, from its own folder."""
    source = Path(str(module.__file__))
    listed = vars(module).get("READS", [])
    patterns = list(listed) if isinstance(listed, list | tuple | set | frozenset) else [listed]
    for pattern in patterns:
        if not isinstance(pattern, str | os.PathLike):
            raise InputError(
                f'{short_path(source)}: READS: must list names, such as ["data/*.csv"]'
            )
        name = os.path.expanduser(pattern)  # noqa: PTH111
        matches = glob.glob(name, root_dir=source.parent, recursive=True)  # noqa: PTH207
        matches += [name] if (source.parent / name).exists() else []  # it may have brackets
        if not matches:
            raise InputError(f"{short_path(source)}: READS: no file matches {str(pattern)!r}")
        yield from (file.resolve() for match in matches for file in files_at(source.parent / match))


def declared_by(files: set[Path]) -> set[Path]:
    """Return what the imported modules with these files list under READS."""
    modules = (module for module in user_modules().values() if user_file_of(module) in files)
    return {file for module in modules for file in declared_files(module)}


def require_imported_from(name: str, expected: Path, importer: Path) -> None:
    """Refuse to go on if Python holds another module of that name, which an import would give."""
    held = getattr(sys.modules.get(name), "__file__", None)
    if held and not Path(held).resolve().is_relative_to(expected.resolve()):
        raise InputError(
            f"{short_path(importer)}: {short_path(expected)} and {short_path(Path(held))} are both "
            f"called {name}, "
            "and Python can hold only one module of a name; rename one"
        )
