"""Compile functions with Numba, using a cache that is safe to share and never stale.

Numba itself is imported at a kernel's first call, so that planning a run does not wait for it.
"""

import errno
import fcntl
import hashlib
import os
import shutil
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

import numpy as np
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise. No kernel may use or test a NaN.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz", "nnan"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,  # nothing calls a kernel from C
}
_LONGEST_WAIT = 60.0  # seconds, for another process that compiles the same kernel
_BYTES_FOR_A_KERNEL = 2**19  # bytes, more than any one kernel takes
_CHECKSUM = "checksum"
_WARNED = "NETBANDIT_CACHE_IS_FULL"  # in the environment, so that a workflow warns once in all
_helpers: list[Callable[..., Any]] = []
_unregistered: list[tuple[Callable[..., Any], Any]] = []
_compiling_seconds: list[float] = []


def working_seconds() -> float:
    """Return the processor time so far, without that spent compiling or loading kernels."""
    return time.process_time() - sum(_compiling_seconds)


def helper(function: Function, instruction: Any = None) -> Function:
    """Let kernels call a function. `instruction` is a Numba intrinsic to run in its place."""
    _helpers.append(function)
    _unregistered.append((function, instruction))
    return function


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function at its first call with each kind of arguments, and cache the result."""
    dispatchers: dict[Any, Any] = {}

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if (kinds := _type_key(arguments)) not in dispatchers:
            started = time.process_time()
            dispatchers[kinds] = _compiled(function, arguments)
            _compiling_seconds.append(time.process_time() - started)
        return dispatchers[kinds](*arguments)

    return call


def _type_key(value: Any) -> Any:
    """Return a key that differs wherever Numba's types do, and is quicker to find than those."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable
    return tuple(map(_type_key, value)) if isinstance(value, tuple) else type(value)


def _compiled(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Return the function compiled for these arguments, from the cache if one can be used."""
    import numba

    settings: Any = numba.config
    if settings.DISABLE_JIT:
        return function
    while _unregistered:
        _register(*_unregistered.pop())
    signature = tuple(map(numba.typeof, arguments))
    source = Path(function.__code__.co_filename)
    stamp = source.resolve(), source.stat().st_mtime_ns  # Numba's own files depend on both
    content = repr(
        [sorted(set(_sources_compiled_into(function))), signature, stamp, _machine_description()]
    )
    name = f"{function.__name__}-{hashlib.sha256(content.encode()).hexdigest()[:16]}"
    if (root := _writable_root(name)) is not None:
        try:
            with _optional_lock(root / f"{name}.lock"):
                return _load_or_build(function, signature, root / name)
        except (OSError, RuntimeError):
            _warn_of_full_disk(root)
    return numba.njit(**_OPTIONS)(function)


def _machine_description() -> list[Any]:
    """List what machine code depends on besides its source. A cluster's nodes may differ."""
    import numba
    from llvmlite import binding

    settings: Any = numba.config
    processor = [binding.get_process_triple(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # where LLVM cannot list them
        processor.append(binding.get_host_cpu_features().flatten())
    chosen = [settings.CPU_NAME, settings.CPU_FEATURES, settings.BOUNDSCHECK]
    return [*processor, *chosen, numba.__version__, np.__version__, sys.version_info[:2]]


def _load_or_build(function: Callable[..., Any], signature: Any, folder: Path) -> Any:
    """Load a kernel from its cache folder, or compile it there if that is absent or damaged.

    An entry is built aside, appears whole and never changes, so it is safe without a lock. It has a
    checksum, because Numba would run a damaged one.
    """
    with suppress(OSError, ValueError):
        if (folder / _CHECKSUM).read_text(encoding="ascii") == _checksum(folder):
            return _with_cache_in(folder, function, signature)
    shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".") as aside:
        built = Path(aside, folder.name)
        dispatcher = _with_cache_in(built, function, signature)
        (built / _CHECKSUM).write_text(_checksum(built), encoding="ascii")
        with suppress(OSError):  # another process was first
            built.rename(folder)
    return dispatcher


def _with_cache_in(folder: Path, function: Callable[..., Any], signature: Any) -> Any:
    """Compile the function for one signature, with Numba's own cache pointed at the folder."""
    import numba

    settings: Any = numba.config
    previous = settings.CACHE_DIR
    settings.CACHE_DIR = str(folder)
    try:
        dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
        dispatcher.compile(signature)
    finally:
        settings.CACHE_DIR = previous
    return dispatcher


def _checksum(folder: Path) -> str:
    files = sorted(folder.glob("*/*.nb[ic]"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _register(function: Callable[..., Any], instruction: Any) -> None:
    """Make a helper callable from kernels, which always inline it."""
    from numba.extending import intrinsic, overload, register_jitable

    if instruction is None:
        register_jitable(forceinline=True, **_OPTIONS)(function)
    else:
        lowered = intrinsic(instruction)
        overload(function, jit_options={"forceinline": True})(lambda x: lambda x: lowered(x))


def _sources_compiled_into(function: Callable[..., Any]) -> Iterator[str]:
    """Yield the source and constants of a kernel and of all its helpers.

    Numba itself watches only a kernel's own file.
    """
    for module in (__name__, function.__module__):
        yield Path(str(sys.modules[module].__file__)).read_text(encoding="utf-8")
    names = function.__code__.co_names
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    modules = [vars(value) for value in used if isinstance(value, ModuleType)]
    for value in [
        *used,
        *(namespace[name] for namespace in modules for name in names if name in namespace),
    ]:
        if any(value is known for known in _helpers) and value is not function:
            yield from _sources_compiled_into(value)
    constants = [value for value in used if isinstance(value, int | float | tuple)]
    yield f"{function.__name__}: {constants}"


def check_cache() -> None:
    """Warn now if the cache has no room, so that the processes started from here need not."""
    _writable_root("room")


def _writable_root(name: str) -> Path | None:
    """Return the first cache folder that has the entry `name` or room for it, or else None."""
    roots = [Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("netbandit"))]
    if Path(".snakemake").is_dir():  # with a read-only home, a workflow's jobs still share one
        roots.append(Path(".snakemake", "kernels").resolve())
    for root in roots:
        try:
            root.mkdir(parents=True, exist_ok=True)
            (root / f"{name}.lock").touch()
            if not (root / name).exists():
                with tempfile.TemporaryFile(dir=root) as probe:
                    probe.write(bytes(_BYTES_FOR_A_KERNEL))
            return root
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
def _optional_lock(path: Path) -> Iterator[None]:
    """Hold a file lock if it can be had in time. It only saves compiling a kernel twice."""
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
