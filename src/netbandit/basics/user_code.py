"""Runs a user's Python file, and knows the files that it depends on."""

import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib import invalidate_caches
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from netbandit.basics.files import read_bytes
from netbandit.basics.imports import (
    content_digest,
    declared_files,
    imported_late,
    module_files,
    modules_behind,
)
from netbandit.basics.locations import PACKAGE, shown
from netbandit.errors import InputError


@dataclass
class UserCode:
    path: Path
    modules: list[ModuleType]  # the file's own, then those of the user's that loading it imported
    sources: set[Path]  # their files, and any that they may import later
    digest_when_run: str = ""

    def files(self) -> set[Path]:
        return self.sources | {file for each in self.modules for file in declared_files(each)}

    def digest(self) -> str:
        return content_digest(self.files(), self.path.parent)

    def is_current(self) -> bool:
        try:
            return self.digest() == self.digest_when_run
        except InputError:  # a file is gone, and perhaps no longer needed
            return False

    @cached_property
    def late_imports(self) -> set[str]:
        return imported_late(file for file in self.sources if file.suffix == ".py")


_loaded: dict[Path, UserCode] = {}
_users_files: set[Path] = set()
_added_folders: list[Path] = []  # that users' files put on the path themselves


def user_code(path: Path) -> UserCode:
    """Run again after an edit, which a notebook would otherwise never see."""
    if path not in _loaded or not _loaded[path].is_current():
        _loaded[path] = _run(path)
    _put_first(path, _loaded[path].files)
    return _loaded[path]


class _ByPath(MetaPathFinder, Loader):
    """A user's module is named after its path, so that `pickle` finds it in any process."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name.rpartition(".")[0] == __name__ else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        path = os.fsdecode(bytes.fromhex(spec.name.rpartition(".")[2]))
        return user_code(Path(path)).modules[0]

    def exec_module(self, module: ModuleType) -> None:
        """`user_code` has run it."""


__path__: list[str] = []  # lets this module be the parent of those
sys.meta_path.append(_ByPath())


def require_own_helpers(one: UserCode, other: UserCode) -> None:
    """Of two files that run together, the first cannot import late what both have by one name."""
    folders = {one.path.parent, other.path.parent}
    for name in sorted(one.late_imports if len(folders) > 1 else ()):
        if all(module_files(name, folder) for folder in folders):
            raise InputError(
                f"{shown(one.path)}: imports {name} inside a function, and {shown(other.path)} has "
                "a module of that name too; import it at the top of the file, or rename one"
            )


@contextmanager
def new_user_modules(homes: Iterable[Path]) -> Iterator[dict[Path, ModuleType]]:
    """Filled at the end, with those imported from these folders or from any put on the path."""
    found: dict[Path, ModuleType] = {}
    modules, entries = set(sys.modules), set(sys.path)
    yield found
    _added_folders.extend(Path(each).resolve() for each in sys.path if each not in entries)
    folders = {*homes, *_added_folders}
    for name in set(sys.modules) - modules:
        file = _file_of(sys.modules[name]).resolve()
        is_users = any(file in map(Path.resolve, module_files(name, each)) for each in folders)
        if is_users and not file.is_relative_to(PACKAGE):
            found[file] = sys.modules[name]


@contextmanager
def naming_users_line() -> Iterator[None]:
    """An error in a user's file becomes one message with the file and the line."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        places = [(at.filename, at.lineno) for at in traceback.extract_tb(error.__traceback__)]
        cause = str(error)
        if isinstance(error, SyntaxError):
            places, cause = [*places, (str(error.filename), error.lineno)], error.msg
        for file, line in reversed(places):
            if Path(file).resolve() in _users_files:
                where = f"{shown(Path(file))}, line {line}"
                raise InputError(f"{where}: {type(error).__name__}: {cause}") from error
        raise


def _run(path: Path) -> UserCode:
    source = read_bytes(shown(path))
    _users_files.update(_sources([path], path.parent))
    # Also another user's file's modules, which may have the same names as this one's.
    _forget(name for name in sys.modules if name != "__main__")
    module = ModuleType(f"{__name__}.{os.fsencode(path).hex()}")
    sys.modules[module.__name__], module.__file__ = module, str(path)
    _put_first(path, set)
    invalidate_caches()
    # Cached bytecode misses an edit that keeps a file's size within the same second.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with new_user_modules([path.parent]) as imported, naming_users_line():
            exec(compile(source, path, "exec"), vars(module))
    finally:
        sys.dont_write_bytecode = before
    code = UserCode(path, [module, *imported.values()], _sources([path, *imported], path.parent))
    code.digest_when_run = code.digest()
    _users_files.update(code.files())
    return code


def _sources(files: list[Path], home: Path) -> set[Path]:
    found = (each.resolve() for each in modules_behind(files, [home, *_added_folders]))
    return {file for file in found if file in files or not file.is_relative_to(PACKAGE)}


def _put_first(path: Path, own_files: Callable[[], set[Path]]) -> None:
    """So that an import inside one of its methods finds its own modules, and no namesakes."""
    if sys.path[0] != str(path.parent):
        sys.path[:] = [str(path.parent), *(each for each in sys.path if each != str(path.parent))]
        own = own_files()
        namesakes = (name for name in sys.modules if module_files(name, path.parent))
        _forget(name for name in namesakes if _file_of(sys.modules[name]).resolve() not in own)


def _forget(names: Iterable[str]) -> None:
    """Those of these modules that are a user's."""
    for name in list(names):
        if _file_of(sys.modules[name]).resolve() in _users_files:
            del sys.modules[name]


def _file_of(module: Any) -> Path:
    return Path(getattr(module, "__dict__", {}).get("__file__") or "")
