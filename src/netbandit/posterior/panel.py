"""A panel is the history that a fit is made from: who was treated when, with what outcomes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from netbandit.arrays import Floats, Integers

_ROOM_TO_GROW = 1.5


@dataclass(frozen=True, eq=False)
class Panel:
    """A Panel holds a history's treatments and outcomes, both as rounds by people."""

    support: csr_array | None  # row i marks those who can affect i; None if that is not known
    actions: Integers  # +1 or -1
    outcomes: Floats  # NaN where missing
    times: Integers  # 0, 1, 2, ..., but with a gap where rounds were skipped

    @property
    def count(self) -> int:
        return len(self.times)

    @property
    def size(self) -> int:
        return int(self.actions.shape[1])

    def rounds_after_gaps(self) -> list[int]:
        return (np.flatnonzero(np.diff(self.times) > 1) + 1).tolist()


class PanelRecorder:
    """A recorder collects rounds. Its panels share one buffer, so a new round copies little."""

    def __init__(self, size: int, support: csr_array | None) -> None:
        self._actions: Integers = np.empty((0, size), dtype=np.int8)
        self._outcomes: Floats = np.empty((0, size))
        self.panel = Panel(support, self._actions, self._outcomes, np.empty(0, dtype=np.int64))

    def add(self, actions: Floats, outcomes: Floats) -> None:
        """Append rounds that follow the last one without a gap."""
        panel = self.panel
        start = panel.count
        end = panel.count + len(actions)
        if end > len(self._actions):
            capacity = max(end, int(_ROOM_TO_GROW * start))
            self._actions = _with_room(panel.actions, capacity)
            self._outcomes = _with_room(panel.outcomes, capacity)
        self._actions[start:end] = actions
        self._outcomes[start:end] = outcomes
        next_time = panel.times[-1] + 1 if start else 0
        times = np.concatenate([panel.times, next_time + np.arange(len(actions))])
        self.panel = Panel(panel.support, self._actions[:end], self._outcomes[:end], times)

    def set_latest_steps(self, steps: Integers) -> None:
        """Say how far apart the latest rounds are: 1, or more where some were skipped."""
        times = self.panel.times.copy()
        anchor = len(times) - len(steps) - 1
        times[anchor + 1 :] = times[anchor] + steps.cumsum()
        self.panel = replace(self.panel, times=times)


def _with_room(rows: Any, capacity: int) -> Any:
    """Return a buffer of `capacity` rows that starts with a copy of these."""
    buffer = np.empty((capacity, rows.shape[1]), dtype=rows.dtype)
    buffer[: len(rows)] = rows
    return buffer


def lagged(values: Any, times: Integers, lag: int, fill: int = 0) -> Any:
    """Give each round the row from `lag` steps before it, or `fill` where there is no such row."""
    rows = np.searchsorted(times, times - lag).clip(max=len(times) - 1)
    shifted = values[rows]
    shifted[times[rows] != times - lag] = fill
    return shifted


def evenly_spaced(count: int, most: int) -> list[int]:
    """Choose at most `most` of the indices below `count`, as a sample that needs no seed."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()
