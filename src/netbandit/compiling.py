"""Numba compilation with a cache that is safe to share and never stale.

Numba itself is imported at a kernel's first call, so that planning a run does not wait for it.
"""

import errno
import fcntl
import hashlib
import os
import pickle
import sys
import tempfile
import time
import warnings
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
    "no_cfunc_wrapper": True,  # nothing calls a kernel from C
}
_LONGEST_WAIT = 60.0  # seconds, for another process that compiles the same kernel
_ROOM = 2**19  # bytes, more than any one kernel takes
_WARNED = "NETBANDIT_CACHE_IS_FULL"  # in the environment, so that a workflow warns once in all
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
        try:
            return dispatcher(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError):  # the cache, for further types
            dispatcher = _compiled(function, arguments)
            return dispatcher(*arguments)

    return call


def _compiled(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    import numba

    settings: Any = numba.config
    if settings.DISABLE_JIT:
        return function
    while _unregistered:
        _register(*_unregistered.pop())
    signature = tuple(map(numba.typeof, arguments))
    content = "".join([*sorted(set(_ingredients(function))), repr(signature)])
    digest = hashlib.sha256(content.encode()).hexdigest()[:16]
    folder = _writable_folder(f"{function.__name__}-{digest}")
    if folder is not None:
        previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            with _taking_turns(folder / "lock"):
                return _cached(function, signature, folder)
        except (OSError, RuntimeError):
            _warn_of_full_disk(folder.parent)
        finally:
            settings.CACHE_DIR = previous
    return numba.njit(**_OPTIONS)(function)


def _cached(function: Callable[..., Any], signature: Any, folder: Path) -> Any:
    import numba

    dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
    _load_without_compiler(dispatcher, signature)
    try:
        dispatcher.compile(signature)
    except (OSError, numba.core.errors.NumbaError):
        raise
    except Exception:  # unpickling a damaged file can raise anything
        for file in folder.glob("*/*.nb[ic]"):
            file.unlink(missing_ok=True)
        dispatcher.compile(signature)
    return dispatcher


def _load_without_compiler(dispatcher: Any, signature: Any) -> None:
    """Numba sets up its whole compiler even to read its cache: a quarter of a short job's time.

    This takes its private names, so on any failure `compile` still does it the usual way.
    """
    with suppress(Exception):
        from numba.core.runtime import rtsys

        rtsys.initialize(dispatcher.targetctx)
        if stored := dispatcher._cache._load_overload(signature, dispatcher.targetctx):
            dispatcher.add_overload(stored)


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


def check_cache() -> None:
    """Warns now if there is no room, so that the processes started from here need not."""
    _writable_folder("room")


def _writable_folder(name: str) -> Path | None:
    roots = [Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("netbandit"))]
    if Path(".snakemake").is_dir():  # with a read-only home, a workflow's jobs still share one
        roots.append(Path(".snakemake", "kernels").resolve())
    for root in roots:
        try:
            (root / name).mkdir(parents=True, exist_ok=True)
            (root / name / "lock").touch()
            if not any((root / name).glob("*/*.nbc")):
                with tempfile.TemporaryFile(dir=root / name) as probe:
                    probe.write(bytes(_ROOM))
            return root / name
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                _warn_of_full_disk(root)
    return None


def _warn_of_full_disk(root: Path) -> None:
    if not os.environ.get(_WARNED):
        os.environ[_WARNED] = "1"
        message = f"{root}: has no room for compiled code, so this run goes on without that cache"
        warnings.warn(message, RuntimeWarning, stacklevel=1)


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
