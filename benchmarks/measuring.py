"""Clocks and memory gauges that the benchmarks share."""

import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from typing import Any

Rows = Iterator[dict[str, Any]]


def seconds(call: Callable[..., Any], *arguments: Any) -> float:
    started = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - started


def side_by_side(calls: Sequence[Callable[[int], Any]], repeats: int) -> list[float]:
    """Median seconds of each call. They take turns, so a slow spell hits all alike."""
    times = [[seconds(call, repeat) for call in calls] for repeat in range(repeats)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def peak_megabytes(call: Callable[..., Any], *arguments: Any) -> float:
    tracemalloc.start()
    call(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
