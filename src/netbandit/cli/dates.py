"""Resets dates that lie in the future, as after unpacking a zip from another time zone.

Snakemake takes such an output for newer than any edit, and aborts a job that has such an input.
"""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from netbandit.basics.locations import PACKAGE

_CLOCK_DRIFT = 2.0  # seconds


def reset_future_dates(folder: Path) -> int:
    """Sources become new and outputs old, so that nothing doubtful passes as up to date."""
    now, sources = time.time(), dict(_dates(PACKAGE))
    outputs = dict(_dates(folder / "results")) | dict(_dates(folder / "paper_figs"))
    count = 0
    for files, date in [(sources, now), (outputs, min(now, *sources.values()) - _CLOCK_DRIFT)]:
        for file in (file for file, dated in files.items() if dated > now + _CLOCK_DRIFT):
            with suppress(OSError):
                os.utime(file, (date, date))
                count += 1
    return count


def _dates(folder: Path) -> Iterator[tuple[Path, float]]:
    for place, subfolders, names in os.walk(folder):
        subfolders[:] = [name for name in subfolders if name != "__pycache__"]
        for file in (Path(place, name) for name in names):
            with suppress(OSError):
                yield file, file.stat().st_mtime
