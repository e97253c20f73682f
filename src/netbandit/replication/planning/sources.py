"""Which source files a job can run, found by following imports without running them."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from netbandit.replication.locations import PACKAGE


def source_digests(*addresses: str) -> dict[str, str]:
    """A content hash for each file of the package that the addressed modules depend on."""
    waiting = [path for address in addresses if (path := _file_of(address.split(":")[0]))]
    seen: set[Path] = set()
    while waiting:
        path = waiting.pop()
        if path not in seen:
            seen.add(path)
            waiting += _uses(path)
    return {path.relative_to(PACKAGE).as_posix(): _digest(path) for path in sorted(seen)}


@cache
def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def _file_of(module: str) -> Path | None:
    top, *rest = module.split(".")
    if top != PACKAGE.name or not rest:
        return None
    path = PACKAGE.joinpath(*rest).with_suffix(".py")
    return path if path.is_file() else None


@cache
def _uses(path: Path) -> list[Path]:
    """Imported modules, and the data files beside this one that it names."""
    if path.suffix != ".py":
        return []
    data_files = {each.name for each in path.parent.glob("*.*") if each.suffix != ".py"}
    package = path.relative_to(PACKAGE.parent).parts[:-1]
    modules, files = [], []
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = package[: len(package) - node.level + 1] if node.level else ()
            base = ".".join([*parents, *filter(None, [node.module])])
            modules += [base, *(f"{base}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Constant) and node.value in data_files:
            files.append(path.with_name(str(node.value)))
    return files + [file for module in modules if (file := _file_of(module))]
