"""Which source files a job can run, found by following imports without running them."""

import hashlib
import re
from functools import cache
from pathlib import Path

from netbandit.basics.locations import PACKAGE
from netbandit.policies.registry import POLICIES

# Parsing every file in full would take longer than all other planning.
_IMPORT = re.compile(r"^[ \t]*(?:from (\.*)([\w.]*) )?import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def simulation_digest(policy: str) -> str:
    """Of all the source behind a policy's runs, and no other policy's."""
    own = [_file_of(address.split(":")[0]) for address in POLICIES.get(policy, ())]
    steps = ["replication/steps/simulate.py", "replication/villages/effects.py"]
    return hashlib.sha256(repr(source_digests(*steps, *filter(None, own))).encode()).hexdigest()[
        :16
    ]


def source_digests(*files: str | Path) -> dict[str, str]:
    """A content hash for each of these files of the package, and for all that they import."""
    waiting = [PACKAGE / file for file in files]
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


@cache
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
    text, package = path.read_text(encoding="utf-8"), path.relative_to(PACKAGE.parent).parts[:-1]
    modules = []
    for dots, base, names in _IMPORT.findall(text):
        parents = package[: len(package) - len(dots) + 1] if dots else ()
        start = [*parents, *filter(None, [base])]
        modules += [".".join([*start, *name]) for name in [(), *zip(re.findall(r"[\w.]+", names))]]
    data = [each for each in path.parent.glob("*.*") if each.suffix != ".py" and each.name in text]
    return data + [file for module in modules if (file := _file_of(module))]
