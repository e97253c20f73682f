"""Refuse an input that is too large before it is built."""

import math

from netbandit.errors import InputError

LIMITS = {
    "people": 1_000_000,
    "links": 50_000_000,
    "rows": 50_000_000,
    "rounds": 100_000_000,
    "runs": 1_000_000,
    "points": 2_500,  # of one experiment
    "bytes": 2_000_000_000,
}


def require_at_most(unit: str, count: int, location: object) -> None:
    """Refuse a count above the limit for that unit. The message starts with `location`."""
    if count > LIMITS[unit]:
        raise InputError(
            f"{location}: is too large, with {count:,} {unit}; the limit is {LIMITS[unit]:,}"
        )


def require_finite(value: float, name: str) -> None:
    if not math.isfinite(value):
        raise InputError(f"{name}: must be a finite number, not {value}")
