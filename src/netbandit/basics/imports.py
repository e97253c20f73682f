"""Find which of our files a module can run or read, and make digests of files."""

import glob
import hashlib
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from netbandit.basics.files import read_bytes
from netbandit.basics.locations import PACKAGE
from netbandit.errors import InputError


def content_digest(files: Iterable[Path], root: Path = PACKAGE) -> str:
    """Hash the files' content and their paths from `root`, so that a moved checkout agrees."""
    hashes = []
    for file in set(files):
        content = read_bytes(file)
        if file.suffix == ".py":  # git may change the line endings
            content = content.replace(b"\r\n", b"\n")
        hashes.append(hashlib.sha256(os.fsencode(os.path.relpath(file, root)) + b"\0" + content))
    in_order = sorted(file_hash.digest() for file_hash in hashes)
    return hashlib.sha256(b"".join(in_order)).hexdigest()[:16]


def files_at(path: Path) -> list[Path]:
    """Return the file itself, or all files under the folder."""
    inside = glob.glob("**", root_dir=path, recursive=True, include_hidden=True)  # noqa: PTH207
    files = [path, *(path / name for name in inside if "__pycache__" not in name)]
    return sorted(file for file in files if file.is_file())


def package_files() -> list[Path]:
    """Return all files of this package, without the backups that editors leave."""
    return [file for file in files_at(PACKAGE) if re.fullmatch(r"\w[\w.-]*", file.name)]


@cache
def package_files_behind(module: str) -> set[Path]:
    """Return the files of a module of ours and of all that it imports, with their data files."""
    names = {module} | _import_graph().find_upstream_modules(module)
    sources = {file for name in names for file in _module_files(name)}
    return sources | {file for source in sources for file in _data_named_in(source)}


@cache
def _import_graph() -> Any:
    """Return grimp's graph of which of our modules imports which."""
    import grimp  # only the workflow needs it

    try:
        return grimp.build_graph(PACKAGE.name, *_packages_without_init(), cache_dir=None)
    except grimp.exceptions.SourceSyntaxError as error:
        raise InputError(str(error)) from None


def _packages_without_init() -> list[str]:
    """Name our folders that lack `__init__.py`. Python imports from them, but grimp skips them."""
    folders = {file.parent for file in package_files() if file.suffix == ".py"}
    folders -= {folder for folder in folders if folder.is_relative_to(PACKAGE / "_workflow")}
    names = []
    for folder in sorted(folders):
        parts = folder.relative_to(PACKAGE.parent).parts
        is_skipped = not all((path / "__init__.py").exists() for path in (folder, folder.parent))
        if folder != PACKAGE and is_skipped and all(map(str.isidentifier, parts)):
            names.append(".".join(parts))
    return names


@cache
def _data_named_in(source: Path) -> list[Path]:
    """Return the data files beside a source file whose names occur in its text."""
    text = read_bytes(source)
    others = (file for file in source.parent.iterdir() if file.suffix not in ("", ".py", ".pyi"))
    return [file for file in others if os.fsencode(file.name) in text]


def _module_files(name: str) -> list[Path]:
    """Return what `import name` runs: each `__init__`, and the module."""
    candidates = []
    folder = PACKAGE.parent
    for part in name.split("."):
        folder = folder / part
        candidates += [folder / "__init__.py", folder.with_name(f"{part}.py")]
    return [file for file in candidates if file.is_file()]
