"""Which files a module can run, found by following its imports without running them."""

import ast
import glob
import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path

from netbandit.basics.files import read_bytes
from netbandit.basics.locations import PACKAGE
from netbandit.basics.public_names import HOME_OF
from netbandit.errors import InputError

_MODULE_NAME = re.compile(r"\w{1,99}([./]\w{1,99})*")
_NOT_DATA = ("", ".py", ".pyc", ".pyi")


def files_behind(files: Iterable[Path], home: Path | None = None) -> list[Path]:
    """These files, the modules that they import, and the package's data files that they name.

    `home` is the folder of a user's file, in which its own modules lie.
    """
    waiting, found = list(files), set[Path]()
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _used_by(path, home) if path.suffix == ".py" else []
    return sorted(found)


def content_digest(files: Iterable[Path]) -> str:
    """Neither the folder nor the line endings count, so a moved or cloned checkout agrees."""
    contents = (file.name.encode() + read_bytes(file).replace(b"\r\n", b"\n") for file in files)
    hashes = sorted(hashlib.sha256(content).digest() for content in contents)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:16]


def module_files(name: str, home: Path | None = None) -> list[Path]:
    """What `import name` runs of this package or of `home`: each `__init__`, and the module."""
    parts = name.split(".")
    folder = PACKAGE.parent if parts[0] == PACKAGE.name else home
    return list(_along(folder, parts)) if folder else []


def imported_late(files: Iterable[Path]) -> set[str]:
    """The modules that these files import inside a function."""
    names = set()
    for tree in (_parsed(file) for file in files if file.suffix == ".py"):
        functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
        for node in (node for function in functions for node in ast.walk(function)):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module:
                names.add(node.module)
    return {name for name in names if name.partition(".")[0] != PACKAGE.name}


def _along(folder: Path, parts: list[str]) -> Iterator[Path]:
    for part in filter(None, parts):
        folder = folder / part
        candidates = (folder / "__init__.py", folder.with_name(f"{part}.py"))
        yield from (file for file in candidates if file.is_file())


def _used_by(path: Path, home: Path | None) -> list[Path]:
    if path.is_relative_to(PACKAGE):
        return _used_in_package(path, path.stat().st_mtime_ns)
    tree = _parsed(path)
    return [*_imported_by(path, tree, home), *_named_by(path, tree, home)]


def _named_by(path: Path, tree: ast.AST, home: Path | None) -> Iterator[Path]:
    """What a user's file declares in READS, and the modules beside it that it names in a text."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and _MODULE_NAME.fullmatch(str(node.value)):
            if isinstance(node.value, str) and node.value.split(".")[0] != PACKAGE.name:
                yield from module_files(node.value.removesuffix(".py").replace("/", "."), home)
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "READS":
            yield from _declared(path, node)


def _declared(path: Path, assignment: ast.Assign) -> Iterator[Path]:
    place = f"{path.name}, line {assignment.lineno}: READS"
    try:
        listed = ast.literal_eval(assignment.value)
    except ValueError:
        listed = None
    if not isinstance(listed, list | tuple) or not all(isinstance(each, str) for each in listed):
        raise InputError(f'{place}: must be a plain list of names, such as ["data/*.csv"]')
    for pattern in listed:
        found = glob.glob(pattern, root_dir=path.parent, recursive=True)  # noqa: PTH207
        if not found:
            raise InputError(f"{place}: no file matches {pattern!r}")
        yield from (file for name in found for file in files_at(path.parent / name))


def files_at(path: Path) -> list[Path]:
    """The file, or those in the folder."""
    inside = (file for file in path.rglob("*") if "__pycache__" not in file.parts)
    return sorted(file for file in [path, *inside] if file.is_file())


@lru_cache(maxsize=1024)
def _used_in_package(path: Path, modified: int) -> list[Path]:
    text = path.read_text(encoding="utf-8")
    data = [
        file for file in path.parent.iterdir() if file.suffix not in _NOT_DATA and file.name in text
    ]
    packages = module_files(".".join(path.relative_to(PACKAGE.parent).parts[:-1]))
    return [*data, *packages, *_imported_by(path, _parsed(path), None)]


def _parsed(path: Path) -> ast.AST:
    try:
        return ast.parse(read_bytes(path))
    except (SyntaxError, ValueError):  # running it will say where
        return ast.Module([], [])


def _imported_by(path: Path, tree: ast.AST, home: Path | None) -> Iterator[Path]:
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            inner = [f"{node.module or ''}.{alias.name}" for alias in node.names]
            if node.level:
                for name in inner:
                    yield from _along(path.parents[node.level - 1], name.split("."))
            else:
                names.update(inner)
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == PACKAGE.name:
            names.add(f"{PACKAGE.name}.{node.attr}")
    for name in names:
        top, _, rest = name.partition(".")
        yield from module_files(HOME_OF.get(rest, name) if top == PACKAGE.name else name, home)
