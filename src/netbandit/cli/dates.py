"""Resets dates that lie in the future, as after unpacking a zip from another time zone.

Snakemake takes such an output for newer than any change, and aborts a job that has it as an input.
"""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_CLOCK_DRIFT = 2.0  # seconds
_LONG_AGO = 1e9


def reset_future_dates(folder: Path) -> int:
    """The outputs become old, so that nothing doubtful passes as up to date."""
    count, now = 0, time.time()
    for file, dated in [*_dates(folder / "results"), *_dates(folder / "paper_figs")]:
        if dated > now + _CLOCK_DRIFT:
            with suppress(OSError):
                os.utime(file, (_LONG_AGO, _LONG_AGO))
                count += 1
    return count


def _dates(folder: Path) -> Iterator[tuple[Path, float]]:
    for place, _, names in os.walk(folder):
        for file in (Path(place, name) for name in names):
            with suppress(OSError):
                yield file, file.stat().st_mtime
