"""Shortens a job, since Python's cycle collector would keep going over the libraries' objects."""

import atexit
import gc


def calm_collector() -> None:
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
