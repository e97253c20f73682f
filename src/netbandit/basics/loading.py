"""Imports an object from its address, so that a job loads only the code that it runs.

An address is `package.module:name`, or `FILE.py:Name` for a user's own file.
"""

import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType
from typing import Any

from netbandit.basics.boundary import require_signatures
from netbandit.basics.files import read_bytes
from netbandit.basics.imports import content_digest, files_behind, imported_late, module_files
from netbandit.basics.locations import PACKAGE, shown
from netbandit.errors import InputError

_OUTSIDE = re.compile(r".+\.py(:[^:/\\]*)?", re.IGNORECASE)
# For each user's file: it and the local modules that it imports, their digest, and the module.
_loaded: dict[Path, tuple[list[Path], str, ModuleType]] = {}
_users_files: set[Path] = set()


def is_outside(address: str) -> bool:
    return bool(_OUTSIDE.fullmatch(address))


def load(address: str) -> Any:
    place, name = _split(address)
    if not is_outside(address):
        return getattr(import_module(place), name)
    module = _users_module(Path(place).expanduser().resolve())
    if not hasattr(module, name):
        own = [
            key for key, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__
        ]  # fmt: skip
        raise InputError(f"{place}: defines no {name!r}; it has {', '.join(own) or 'nothing'}")
    return getattr(module, name)


def load_subclass(address: str, base: type, name: str) -> Any:
    """A class that can be used as `base`. `name` is what the user called it."""
    kind, word = load(address), base.__name__
    if not (isinstance(kind, type) and issubclass(kind, base)):
        raise InputError(f"{name}: is not a {word.lower()}: subclass netbandit.{word}")
    if lacking := getattr(kind, "__abstractmethods__", ()):
        raise InputError(f"{name}: lacks the method {min(lacking)}")
    if is_outside(address):
        require_signatures(kind)
    return kind


def files_of(address: str) -> list[Path]:
    """All the source that loading it can run."""
    place, _ = _split(address)
    if not is_outside(address):
        return files_behind(module_files(place))
    path = Path(place).expanduser().resolve()
    return files_behind([path], path.parent)


def unforeseen_modules() -> list[Path]:
    """Those beside a user's file that have been imported, though nothing in it names them."""
    return [
        shown(file)
        for name, module in list(sys.modules.items())
        if (file := _file_of(module)) not in _users_files and not file.is_relative_to(PACKAGE)
        if name != "__main__" and any(file in module_files(name, path.parent) for path in _loaded)
    ]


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
            if Path(file) in _users_files:
                where = f"{shown(Path(file))}, line {line}"
                raise InputError(f"{where}: {type(error).__name__}: {cause}") from error
        raise


def _split(address: str) -> tuple[str, str]:
    place, _, name = address.rpartition(":")
    if not place or not name.isidentifier():
        raise InputError(f"{address}: say what to take from the file, as FILE.py:Name")
    return place, name


def _file_of(module: Any) -> Path:
    return Path(getattr(module, "__dict__", {}).get("__file__") or "")


def require_own_helpers(first: str, second: str) -> None:
    """Of two files that run together, the first cannot import late what both have by one name."""
    if not (is_outside(first) and is_outside(second)):
        return
    one, other = (Path(_split(each)[0]).expanduser().resolve() for each in (first, second))
    for name in sorted(imported_late(_loaded[one][0]) if one.parent != other.parent else ()):
        if module_files(name, one.parent) and module_files(name, other.parent):
            raise InputError(
                f"{shown(one)}: imports {name} inside a function, and {shown(other)} has a module "
                "of that name too; import it at the top of the file, or rename one"
            )


def _put_first(path: Path, files: list[Path]) -> None:
    """So that an import inside one of its methods finds its own modules, and no namesakes."""
    if sys.path[0] == str(path.parent):
        return
    sys.path[:] = [str(path.parent), *(each for each in sys.path if each != str(path.parent))]
    for name, each in list(sys.modules.items()):
        is_anothers = _file_of(each) in _users_files and _file_of(each) not in files
        if is_anothers and module_files(name, path.parent):
            del sys.modules[name]


def _users_module(path: Path) -> ModuleType:
    """Run again after an edit, which a notebook would otherwise never see."""
    if path in _loaded:
        files, digest, module = _loaded[path]
        if all(file.exists() for file in files) and content_digest(files) == digest:
            _put_first(path, files)
            return module
    source = read_bytes(shown(path))
    behind = files_behind([path], path.parent)
    files = [file for file in behind if file == path or not file.is_relative_to(PACKAGE)]
    _users_files.update(files)
    for name, each in list(sys.modules.items()):
        # Also another user's file's modules, which may have the same names as this one's.
        if name != "__main__" and _file_of(each) in _users_files:
            del sys.modules[name]
    digest = content_digest(files)
    module = ModuleType(f"{path.stem}_{digest}".replace(".", "_"))
    sys.modules[module.__name__], module.__file__ = module, str(path)
    _put_first(path, files)
    invalidate_caches()
    # Cached bytecode misses an edit that keeps a file's size within the same second.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with naming_users_line():
            exec(compile(source, path, "exec"), vars(module))
    finally:
        sys.dont_write_bytecode = before
    _loaded[path] = files, digest, module
    return module
