"""The largest inputs that are taken. Anything larger is refused before it is built."""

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


def require_at_most(kind: str, count: int, place: object) -> None:
    if count > LIMITS[kind]:
        raise InputError(
            f"{place}: is too large, with {count:,} {kind}; the limit is {LIMITS[kind]:,}"
        )


def require_finite(value: float, name: str) -> None:
    if not math.isfinite(value):
        raise InputError(f"{name}: must be a finite number, not {value}")
