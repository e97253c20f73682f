"""Run a user's Python file. What it imports is left to Python."""

import os
import sys
import traceback
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import invalidate_caches
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from netbandit.basics import edits
from netbandit.basics.files import read_bytes
from netbandit.basics.locations import short_path
from netbandit.basics.user_modules import (
    as_user_file,
    recording_files_run,
    require_imported_from,
    user_modules,
)
from netbandit.errors import InputError


class UserCode(NamedTuple):
    path: Path
    module: ModuleType
    sources: set[Path]  # the user's files that ran when it was loaded, itself among them
    folders: list[str]  # its own, and any that it put on the path


_loaded: dict[Path, UserCode] = {}
_ever_run: set[Path] = set()
_run_numbers = count()


def user_code(path: Path) -> UserCode:
    """Return a user's file as a module, which is run the first time that it is asked for.

    Its folder goes first on the import path, and the current folder last.
    """
    folder = str(path.parent)
    current = str(Path.cwd())
    sys.path[:] = [folder, *(entry for entry in sys.path if entry != folder)]
    if current not in sys.path:
        sys.path.append(current)
    if path not in _loaded:
        code = _run(path)
        _require_own_helpers(code, user_modules())
        _loaded[path] = code
    return _loaded[path]


def check_late_imports(paths: list[Path]) -> None:
    """Watch the helpers that these files imported during a run, and refuse any namesakes."""
    if not paths:
        return
    modules = user_modules()
    edits.watch(modules.values())
    for path in paths:
        _require_own_helpers(user_code(path), modules)


def follow_edits() -> None:
    """Forget each user's file that has changed or whose helpers have, so that it is run again."""
    helpers = [module for name, module in user_modules().items() if not _is_by_path(name)]
    with naming_users_line(in_any_file=True):
        helpers_changed = edits.rerun_edited(helpers)
    for path, code in list(_loaded.items()):
        if helpers_changed or edits.is_edited(code.module):
            del _loaded[path]


@contextmanager
def naming_users_line(in_any_file: bool = False) -> Iterator[None]:
    """Turn an error in a file that we ran, or in its helpers, into one message with the line."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [(frame.filename, frame.lineno) for frame in frames]
        cause = str(error)
        if isinstance(error, SyntaxError):
            lines.append((str(error.filename), error.lineno))
            cause = error.msg
        users_lines = [
            (Path(name).resolve(), line)
            for name, line in lines
            if Path(name) in _ever_run or as_user_file(name)
        ]
        if not any(in_any_file or file in _ever_run for file, _ in users_lines):
            raise
        file, line = users_lines[-1]
        raise InputError(
            f"{short_path(file)}, line {line}: {type(error).__name__}: {cause}"
        ) from error


def _run(path: Path) -> UserCode:
    """Execute the file as a new module, and record which of the user's files ran with it."""
    source = read_bytes(short_path(path))
    _ever_run.add(path)
    # The number keeps the classes of an earlier run fit to be pickled.
    module = ModuleType(f"{__name__}.{os.fsencode(path).hex()}_{next(_run_numbers)}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    invalidate_caches()
    entries_before = Counter(sys.path)
    try:
        with recording_files_run() as sources, naming_users_line():
            exec(compile(source, path, "exec"), vars(module))
    finally:
        edits.watch([module, *user_modules().values()])
    added = Counter(sys.path) - entries_before
    folders = [entry for entry in sys.path if entry in added or entry == str(path.parent)]
    return UserCode(path, module, {path, *sources}, folders)


def _require_own_helpers(code: UserCode, module_names: Iterable[str]) -> None:
    """Refuse a file if one of these modules hides a namesake in its own folders."""
    for name in module_names:
        spec = None if "." in name else PathFinder.find_spec(name, code.folders)
        if spec and spec.origin:
            require_imported_from(name, Path(spec.origin), code.path)


def _is_by_path(name: str) -> bool:
    """Tell whether a module's name is one that `_run` made from a file's path."""
    return name.rpartition(".")[0] == __name__


class _ByPath(MetaPathFinder, Loader):
    """The importer lets `pickle` find a user's module in any process, by the path in its name."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        """Claim the import of any module whose name `_run` made from a user's path."""
        return ModuleSpec(name, self) if _is_by_path(name) else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        """Return the user's module, whose path is spelled in hexadecimal in the name."""
        path_in_hex = spec.name.rpartition(".")[2].partition("_")[0]
        return user_code(Path(os.fsdecode(bytes.fromhex(path_in_hex)))).module

    def exec_module(self, module: ModuleType) -> None:
        """Do nothing, since `user_code` has run it."""


__path__: list[str] = []  # lets this module be the parent of those
sys.meta_path.append(_ByPath())
