"""Shortens a job's start, since most jobs spend longer importing libraries than working."""

import atexit
import gc
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec


def calm_collector() -> None:
    """The cycle collector would spend a third of a short job on the libraries' own objects."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def defer_unused_numpy() -> None:
    """SciPy looks up every name in NumPy, which would import these. Now their first use does."""
    import numpy

    for part in ("f2py", "testing", "polynomial"):
        spec = find_spec(f"numpy.{part}")
        if spec and spec.loader and spec.name not in sys.modules:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[spec.name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)
