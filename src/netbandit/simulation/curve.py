"""Keep cumulative regret on a grid of rounds, so that memory does not grow with the horizon."""

import numpy as np

from netbandit.arrays import Floats, Integers

GRID_POINTS = 200


def grid_rounds(horizon: int) -> Integers:
    """Return up to 200 evenly spaced rounds that end at the horizon."""
    points = min(GRID_POINTS, horizon)
    return np.arange(1, points + 1) * horizon // points


class Curve:
    def __init__(self, horizon: int) -> None:
        self.grid = grid_rounds(horizon)
        self.values: Floats = np.zeros(len(self.grid))
        self._played = 0
        self._filled = 0
        self._total = 0.0

    def stops_within(self, rounds: int) -> Integers:
        """Return the grid points among the next rounds, counted from now, and `rounds` last."""
        last = self.grid.searchsorted(self._played + rounds, side="right")
        return np.append(self.grid[self._filled : last] - self._played, rounds)

    def extend(self, stops: Integers, regret_until_stops: Floats) -> None:
        """Add a stretch of rounds, given its cumulative regret at each of its `stops_within`."""
        last = self._filled + len(stops) - 1
        self.values[self._filled : last] = self._total + regret_until_stops[:-1]
        self._filled = last
        self._total += regret_until_stops[-1]
        self._played += int(stops[-1])

    def extend_by_round(self, regrets: Floats) -> None:
        """Add a stretch of rounds, given the regret of each."""
        stops = self.stops_within(len(regrets))
        self.extend(stops, np.cumsum(regrets)[stops - 1])
