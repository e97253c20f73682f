"""Which files a module can run or read, and a digest of them."""

import ast
import glob
import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from modulefinder import ModuleFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from netbandit.basics.files import read_bytes
from netbandit.basics.locations import PACKAGE, shown
from netbandit.errors import InputError

_QUOTED = re.compile(rb"[\"'](\w{1,99}(?:[./]\w{1,99})*?)(?:\.py)?[\"']")


def content_digest(files: Iterable[Path], root: Path = PACKAGE) -> str:
    """Of each file's path from `root`, and its content. So a moved or cloned checkout agrees."""
    hashes = []
    for file in set(files):
        content = read_bytes(file)
        if file.suffix == ".py":  # git may change the line endings
            content = content.replace(b"\r\n", b"\n")
        hashes.append(hashlib.sha256(os.fsencode(os.path.relpath(file, root)) + b"\0" + content))
    return hashlib.sha256(b"".join(sorted(each.digest() for each in hashes))).hexdigest()[:16]


def files_at(path: Path) -> list[Path]:
    """The file, or those in the folder."""
    inside = glob.glob("**", root_dir=path, recursive=True, include_hidden=True)  # noqa: PTH207
    files = [path, *(path / name for name in inside if "__pycache__" not in name)]
    return sorted(file for file in files if file.is_file())


def package_files() -> list[Path]:
    """All of them, but not what an editor leaves beside them."""
    return [file for file in files_at(PACKAGE) if re.fullmatch(r"\w[\w.-]*", file.name)]


@cache
def package_files_behind(module: str) -> set[Path]:
    """A module of ours, those that it imports, and the data files beside them that they name."""
    names = {module} | _import_graph().find_upstream_modules(module)
    sources = {file for name in names for file in module_files(name, PACKAGE.parent)}
    return sources | {file for source in sources for file in _data_named_in(source)}


@cache
def _import_graph() -> Any:
    import grimp  # only the workflow needs it

    try:
        return grimp.build_graph(PACKAGE.name, cache_dir=None)
    except grimp.exceptions.SourceSyntaxError as error:
        raise InputError(str(error)) from None


@cache
def _data_named_in(source: Path) -> list[Path]:
    text = read_bytes(source)
    others = (file for file in source.parent.iterdir() if file.suffix not in ("", ".py", ".pyi"))
    return [file for file in others if os.fsencode(file.name) in text]


def module_files(name: str, folder: Path) -> list[Path]:
    """What `import name` runs from that folder: each `__init__`, and the module."""
    candidates = []
    for part in filter(None, name.split(".")):
        folder = folder / part
        candidates += [folder / "__init__.py", folder.with_name(f"{part}.py")]
    return [file for file in candidates if file.is_file()]


def modules_behind(sources: list[Path], folders: list[Path]) -> set[Path]:
    """The modules in these folders that a user's files may import, by a statement or in quotes."""
    # ModuleFinder fails on a folder without __init__.py. Loading the file reveals those modules.
    bare = [
        each.name
        for folder in folders
        for each in folder.glob("*/")
        if each.is_dir() and not module_files(each.name, folder)
    ]
    found, waiting = set(sources), list(sources)
    while waiting:
        file, finder = (
            waiting.pop(),
            ModuleFinder(list(map(str, folders)), 0, [PACKAGE.name, *bare]),
        )
        with suppress(AttributeError, ImportError, RuntimeError, SyntaxError, ValueError):
            finder.run_script(str(file))  # if it is broken, running it will say where
        imported = {Path(each.__file__) for each in finder.modules.values() if each.__file__}  # type: ignore[attr-defined]
        new = (imported | set(_quoted_modules(file, folders))) - found
        found |= new
        waiting += [each for each in new if each.suffix == ".py"]
    return found


def _quoted_modules(source: Path, folders: list[Path]) -> Iterator[Path]:
    names = {name.decode().replace("/", ".") for name in _QUOTED.findall(read_bytes(source))}
    for folder in folders:
        yield from (file for name in names for file in module_files(name, folder))


def declared_files(module: ModuleType) -> Iterator[Path]:
    """Those that its READS lists, from its own folder."""
    source, listed = Path(str(module.__file__)), vars(module).get("READS", [])
    patterns = list(listed) if isinstance(listed, list | tuple | set | frozenset) else [listed]
    for pattern in patterns:
        if not isinstance(pattern, str | os.PathLike):
            raise InputError(f'{shown(source)}: READS: must list names, such as ["data/*.csv"]')
        name = os.path.expanduser(pattern)  # noqa: PTH111
        found = glob.glob(name, root_dir=source.parent, recursive=True)  # noqa: PTH207
        found += [name] if (source.parent / name).exists() else []  # it may have brackets
        if not found:
            raise InputError(f"{shown(source)}: READS: no file matches {str(pattern)!r}")
        yield from (file.resolve() for each in found for file in files_at(source.parent / each))


def imported_late(files: Iterable[Path]) -> set[str]:
    """The modules that these files import inside a function."""
    names = set()
    for file in files:
        with suppress(SyntaxError, ValueError):
            nodes = ast.walk(ast.parse(read_bytes(file)))
            functions = (node for node in nodes if isinstance(node, ast.FunctionDef))
            for node in (node for function in functions for node in ast.walk(function)):
                if isinstance(node, ast.Import):
                    names |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and node.module:
                    names.add(node.module)
    return {name for name in names if name.partition(".")[0] != PACKAGE.name}
