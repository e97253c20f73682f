"""Numba compilation with a cache that is safe to share and never stale."""

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import wraps
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from platformdirs import user_cache_path

# Sums may be reordered so that they vectorise. No kernel is ever handed a NaN.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz", "nnan"},
    "error_model": "numpy",
}


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only kernels call."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function at its first call, one process at a time, and cache the result."""
    dispatcher = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal dispatcher
        if dispatcher is None:
            fresh, lock = _cached_dispatcher(function)
            with lock:
                fresh.compile(tuple(numba.typeof(argument) for argument in arguments))
            dispatcher = fresh
        return dispatcher(*arguments)

    return call


def _cached_dispatcher(function: Callable[..., Any]) -> tuple[Any, AbstractContextManager[Any]]:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("netbandit"))
    folder = root / f"{function.__name__}-{_source_digest(function)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "lock").touch()
    except OSError:
        return numba.njit(**_OPTIONS)(function), nullcontext()
    settings: Any = numba.config
    previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function), FileLock(folder / "lock")
    finally:
        settings.CACHE_DIR = previous


def _source_digest(function: Callable[..., Any]) -> str:
    """Numba watches a kernel's own file only, so the helpers' files go into the folder name."""
    modules = {__name__, function.__module__} | {
        value.__module__
        for value in function.__globals__.values()
        if type(value).__module__.startswith("numba.core") and hasattr(value, "__wrapped__")
    }
    sources = (Path(str(sys.modules[name].__file__)).read_bytes() for name in sorted(modules))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:16]
