"""Numba compilation with a cache that is safe to share and never stale.

Numba itself is imported at a kernel's first call, so that planning a run does not wait for it.
"""

import fcntl
import hashlib
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise. No kernel is ever handed a NaN.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz", "nnan"},
    "error_model": "numpy",
}
_LONGEST_WAIT = 60.0  # seconds, for another process that compiles the same kernel
_helpers: list[Callable[..., Any]] = []
_unregistered: list[tuple[Callable[..., Any], Any]] = []


def helper(function: Function, instruction: Any = None) -> Function:
    """Lets kernels call a function. `instruction` is a Numba intrinsic to run in its place."""
    _helpers.append(function)
    _unregistered.append((function, instruction))
    return function


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function at its first call, and cache the result."""
    dispatcher = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal dispatcher
        if dispatcher is None:
            dispatcher = _compiled(function, arguments)
        return dispatcher(*arguments)

    return call


def _compiled(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    import numba

    while _unregistered:
        _register(*_unregistered.pop())
    signature = tuple(map(numba.typeof, arguments))
    content = "".join([*sorted(set(_ingredients(function))), repr(signature)])
    digest = hashlib.sha256(content.encode()).hexdigest()[:16]
    folder = _writable_folder(f"{function.__name__}-{digest}")
    if folder is None:
        return numba.njit(**_OPTIONS)(function)
    settings: Any = numba.config
    previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        settings.CACHE_DIR = previous
    with _taking_turns(folder / "lock"):
        dispatcher.compile(signature)
    return dispatcher


def _register(function: Callable[..., Any], instruction: Any) -> None:
    from numba.extending import intrinsic, overload, register_jitable

    if instruction is None:
        register_jitable(forceinline=True, **_OPTIONS)(function)
    else:
        lowered = intrinsic(instruction)
        overload(function, jit_options={"forceinline": True})(lambda x: lambda x: lowered(x))


def _ingredients(function: Callable[..., Any]) -> Iterator[str]:
    """All that goes into the compiled code. Numba itself watches a kernel's own file only."""
    for module in (__name__, function.__module__):
        yield Path(str(sys.modules[module].__file__)).read_text(encoding="utf-8")
    names = function.__code__.co_names
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [vars(value) for value in used if isinstance(value, ModuleType)]
    for value in [*used, *(each[name] for each in modules for name in names if name in each)]:
        if any(value is each for each in _helpers) and value is not function:
            yield from _ingredients(value)
    constants = [value for value in used if isinstance(value, int | float | tuple)]
    yield f"{function.__name__}: {constants}"


def _writable_folder(name: str) -> Path | None:
    roots = [Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("netbandit"))]
    if Path(".snakemake").is_dir():  # with a read-only home, a workflow's jobs still share one
        roots.append(Path(".snakemake", "kernels").resolve())
    for root in roots:
        with suppress(OSError):
            (root / name).mkdir(parents=True, exist_ok=True)
            (root / name / "lock").touch()
            return root / name
    return None


@contextmanager
def _taking_turns(path: Path) -> Iterator[None]:
    """The lock only saves compiling twice, so go on without it if it cannot be had."""
    deadline = time.monotonic() + _LONGEST_WAIT
    with path.open("a") as file:
        while time.monotonic() < deadline:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.02)
                continue
            except OSError:  # a file system without locks
                pass
            break
        yield
